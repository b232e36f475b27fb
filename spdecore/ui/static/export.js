// The Export button, which asks the server for a slide of this view along one of its sliders.

import * as channel from "./channel.js";
import { element, refill } from "./dom.js";
import { dropDown } from "./menu.js";

const LOOK_MS = 200;
let watch;

// The server answers with a download button, or with a refusal. The user has asked already, so press it for them.
function downloadWhenReady() {
  clearInterval(watch);
  watch = setInterval(() => {
    if (!document.documentElement.hasAttribute("data-settled")) return;
    const button = document.querySelector(".st-key-slide button");
    button?.click();
    if (button || !document.querySelector(".st-key-slide")) clearInterval(watch);
  }, LOOK_MS);
}

/** An element with an `update(data)` method. */
export function exportButton() {
  const slider = element("select", { "aria-label": "The slide's slider" });
  const make = () => {
    form.hidePopover();
    channel.send({ slide: slider.value });
    downloadWhenReady();
  };
  const form = element(
    "div",
    { class: "dropped" },
    element("p", {}, "One HTML file of this view, with a slider that needs no server. It takes up to a minute or so."),
    element("label", { class: "choice" }, element("span", {}, "Slider"), slider),
    element("button", { type: "button", class: "primary", onclick: make }, "Make slide"),
  );
  const button = element("button", { type: "button" }, "Export");
  const root = element("div", { class: "export" }, ...dropDown(button, form));
  let sliders = [];
  let main;
  form.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    refill(slider, sliders, () => sliders.map(([name, label]) => element("option", { value: name }, label)));
    slider.value = sliders.some(([name]) => name === channel.lastMoved()) ? channel.lastMoved() : main;
  });
  root.update = (data) => {
    sliders = data.controls.filter(({ kind }) => kind === "slider").map(({ name, label }) => [name, label]);
    main = data.main;
    root.hidden = !sliders.length || data.presenting;
  };
  return root;
}
