// The frame of a page: the menu, the title, the presets, the views and the panel of controls.
// Its elements are made once for a page and then updated, so that a run of the script does not end a drag.

import * as channel from "./channel.js";
import { KINDS, buttons } from "./controls.js";
import { arrange, element, refill } from "./dom.js";

let frame;

function menu(data) {
  const link = ({ name, title, href, question }) =>
    element("a", { href, title: question, "aria-current": name === data.page ? "page" : "false" }, title);
  const group = ([name, pages]) =>
    element("div", { role: "group", "aria-label": name }, element("small", {}, name), ...pages.map(link));
  const mark = element("img", { src: new URL("mark.svg", import.meta.url), alt: "" });
  const home = element("a", { class: "brand", href: "gallery", title: "All pages" }, mark, "spdecore");
  return element("nav", { "aria-label": "Pages" }, home, ...data.menu.map(group));
}

function build(data) {
  const button = (name, onclick) => element("button", { type: "button", class: name, onclick });
  const parts = {
    page: data.page,
    controls: new Map(),
    presets: element("div", { class: "presets", role: "group", "aria-label": "Presets" }),
    present: button("present", () => channel.send({ values: { present: frame.data.presenting ? "0" : "1" } })),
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
  const title = element("div", { class: "title" }, element("h1", {}, data.title), parts.presets, parts.present);
  parts.root = element("div", { class: "spdecore-frame" }, menu(data), title, parts.views, parts.panel, parts.waiting);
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
  const [address, query] = href.split("#")[0].split("?");
  const page = frame.data.menu.flatMap(([, pages]) => pages).find((page) => page.href === address);
  if (!page) return;
  event.preventDefault();
  channel.send({ go: page.name, link: Object.fromEntries(new URLSearchParams(query)) });
  document.querySelector('[data-testid="stMain"]').scrollTo(0, 0);
});

export default function ({ data, parentElement, setStateValue }) {
  if (frame?.page !== data.page) {
    frame?.root.remove();
    frame = build(data);
  }
  if (frame.root.parentElement !== parentElement) {
    parentElement.append(frame.root);
    frame.root.querySelector('[aria-current="page"]')?.scrollIntoView({ block: "nearest", inline: "center" });
  }
  frame.data = data;
  channel.receive(data, setStateValue);

  const root = document.documentElement;
  if (root.dataset.layout !== data.layout) root.dataset.layout = data.layout;
  root.toggleAttribute("data-presenting", data.presenting);
  frame.present.hidden = !data.presentable;
  frame.present.textContent = data.presenting ? "Stop presenting" : "Present";
  frame.panel.hidden = !data.controls.length;
  frame.more.hidden = data.controls.length === 1 && Boolean(data.main);
  frame.waiting.textContent = data.deferred ? "What is dimmed waits for you to let go." : "";
  showPresets(data);
  arrange(frame.views, data.views ? [kept(data.views, buttons)] : []);
  arrange(frame.list, data.controls.map((control) => kept(control, KINDS[control.kind])));
  for (const part of document.querySelectorAll('[class*="st-key-slow-"]')) {
    part.toggleAttribute("data-outdated", data.outdated.some((key) => part.classList.contains(`st-key-${key}`)));
  }
}
