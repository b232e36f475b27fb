// The answers to a question. An arrow key only moves between them: a click, Space or Enter gives one.

import { element } from "./dom.js";

const ARROWS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** An element with a `show(value)` method, which calls `give` with the value of an answer. */
export function answerList({ label, answers }, give) {
  const buttons = answers.map(([value, text]) =>
    element("button", { type: "button", role: "radio", value, onclick: () => give(value) }, text),
  );
  const onkeydown = (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(event.target) + ARROWS[event.key]) % buttons.length).focus();
  };
  const attributes = { class: "answers", role: "radiogroup", "aria-label": label, onkeydown };
  const root = element("div", attributes, element("b", {}, label), ...buttons);
  root.show = (value) => {
    for (const button of buttons) {
      button.setAttribute("aria-checked", button.value === value);
      button.tabIndex = button.value === (value ?? buttons[0].value) ? 0 : -1;
    }
  };
  root.show(null);
  return root;
}
