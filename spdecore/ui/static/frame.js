// The frame of a page: the menu, the title, the presets, the views and the panel of controls.
// Its elements are made once for a page and then updated, so that a run of the script does not end a drag.

import * as channel from "./channel.js";
import { KINDS, buttons } from "./controls.js";
import { arrange, element, refill } from "./dom.js";
import { exportButton } from "./export.js";
import { locate, recordVisit } from "./history.js";
import { bar } from "./menu.js";

let frame;
let start;

/** Once the server has answered, go to the top of the page and put the focus on the element with this selector. */
export function startAt(selector) {
  start = selector;
}

function arrive() {
  const target = document.querySelector(start);
  start = undefined;
  for (let outer = frame.root; outer; outer = outer.parentElement) outer.scrollTop = 0;
  target?.setAttribute("tabindex", "-1");
  target?.focus({ preventScroll: true });
}

/** Scroll a row sideways until its chosen entry is in the middle. */
function reveal(row, selector) {
  const chosen = row?.querySelector(selector);
  if (!chosen || chosen === row.revealed) return;
  row.revealed = chosen;
  const [outer, inner] = [row.getBoundingClientRect(), chosen.getBoundingClientRect()];
  row.scrollLeft += inner.left + inner.width / 2 - outer.left - outer.width / 2;
}

function build(data) {
  const button = (name, onclick) => element("button", { type: "button", class: name, onclick });
  const parts = {
    page: data.page,
    controls: new Map(),
    presets: element("div", { class: "presets", role: "group", "aria-label": "Presets" }),
    present: button("present", () => channel.send({ values: { present: frame.data.presenting ? "0" : "1" } })),
    export: exportButton(),
    views: element("div", { class: "views" }),
    list: element("div", { class: "controls" }),
    more: button("more", () => openPanel(!parts.panel.hasAttribute("data-open"))),
    waiting: element("div", { class: "waiting", role: "status" }),
  };
  const openPanel = (open) => {
    parts.panel.toggleAttribute("data-open", open);
    parts.more.setAttribute("aria-expanded", open);
    parts.more.textContent = open ? "Close" : data.presentable ? "All controls" : "Contents";
  };
  parts.panel = element("section", { class: "panel", "aria-label": "Controls" }, parts.more, parts.list);
  openPanel(false);
  const title = element("div", { class: "title" }, element("h1", {}, data.title), parts.presets, parts.export, parts.present);
  const question = element("p", { class: "question" }, data.question);
  const children = [bar(data), title, question, parts.views, parts.panel, parts.waiting];
  parts.root = element("div", { class: "spdecore-frame" }, ...children);
  return parts;
}

function showPresets({ presets, preset }) {
  const button = ([label, values]) => {
    const onclick = () => channel.send({ reset: true, values });
    return element("button", { type: "button", "aria-pressed": label === preset, onclick }, label);
  };
  refill(frame.presets, [presets, preset], () =>
    presets.length ? [element("small", {}, "Presets"), ...presets.map(button)] : [],
  );
}

function kept(control, make) {
  const key = `${control.kind}:${control.name}`;
  if (!frame.controls.has(key)) {
    const made = make(control);
    made.className = control.kind;
    made.dataset.name = control.name;
    frame.controls.set(key, made);
  }
  const found = frame.controls.get(key);
  found.title = control.help ?? "";
  found.toggleAttribute("data-main", control.name === frame.data.main);
  found.update(control);
  return found;
}

// A link to one of our pages goes through the server, which keeps the session and so the settings.
document.addEventListener("click", (event) => {
  const href = event.target.closest?.("a[href]")?.getAttribute("href");
  if (!frame || !href || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const target = href.startsWith("#") ? undefined : locate(href);
  if (!target) return;
  event.preventDefault();
  recordVisit(target);
  channel.send({ go: target.page.name, link: target.link, exact: false });
  startAt(".spdecore-frame h1");
});

export default function ({ data, parentElement, setStateValue }) {
  if (frame?.page !== data.page) {
    frame?.root.remove();
    frame = build(data);
  }
  if (frame.root.parentElement !== parentElement) parentElement.append(frame.root);
  frame.data = data;
  channel.receive(data, setStateValue);

  const root = document.documentElement;
  if (root.dataset.layout !== data.layout) root.dataset.layout = data.layout;
  root.toggleAttribute("data-presenting", data.presenting);
  root.toggleAttribute("data-many-presets", data.presets.length > 5);
  frame.present.hidden = !data.presentable;
  frame.present.textContent = data.presenting ? "Stop presenting" : "Present";
  frame.panel.hidden = !data.controls.length;
  frame.more.hidden = data.controls.length === 1 && Boolean(data.main);
  frame.waiting.textContent = data.deferred ? "What is dimmed waits for you to let go." : "";
  showPresets(data);
  frame.export.update(data);
  arrange(frame.views, data.views ? [kept(data.views, buttons)] : []);
  arrange(frame.list, data.controls.map((control) => kept(control, KINDS[control.kind])));
  reveal(frame.root.querySelector(".entries"), ':scope > :is([aria-current="page"], [aria-current="true"])');
  for (const row of [frame.presets, frame.views.firstElementChild]) reveal(row, '[aria-pressed="true"]');
  if (start && channel.idle()) arrive();
  for (const part of document.querySelectorAll('[class*="st-key-slow-"]')) {
    part.toggleAttribute("data-outdated", data.outdated.some((key) => part.classList.contains(`st-key-${key}`)));
  }
}
