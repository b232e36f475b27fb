// A lesson's question, and its button to the next step. `Page.ask` and `Page.next_step` put them among the results.

import { answerList } from "./answers.js";
import * as channel from "./channel.js";
import { element, refill } from "./dom.js";
import { startAt } from "./frame.js";

function nextButton({ label, next }) {
  const onclick = () => {
    channel.send({ values: next });
    startAt(".st-key-finding");
  };
  return element("button", { type: "button", class: "next-step", onclick }, label);
}

export default function ({ data, parentElement }) {
  const give = (value) => channel.send({ values: { [data.name]: value } });
  refill(parentElement, [data.label, data.name], () => [data.next ? nextButton(data) : answerList(data, give)]);
  parentElement.firstElementChild.show?.(data.value);
}
