// The bar: a link for each page that has no group, and a menu for each group.

import { element } from "./dom.js";

/** Open a `popover` under its button, inside the window. */
export function dropDown(button, popover) {
  popover.popover = "auto";
  button.popoverTargetElement = popover;
  popover.addEventListener("beforetoggle", () => {
    const { left, bottom } = button.getBoundingClientRect();
    popover.style.top = `${bottom + 4}px`;
    popover.style.left = `max(8px, min(${left}px, 100vw - var(--width) - 8px))`;
  });
  return [button, popover];
}

function group(name, pages, link, current) {
  const holdsCurrent = pages.some((page) => page.name === current);
  const button = element("button", { type: "button", "aria-current": holdsCurrent }, name);
  const entries = pages.map((page) => link(page, element("b", {}, page.title), page.question));
  const list = element("div", { class: "dropped", onclick: () => list.hidePopover() }, ...entries);
  return dropDown(button, list);
}

export function bar({ menu, page: current }) {
  const link = ({ name, href, question }, ...label) =>
    element("a", { href, title: question, "aria-current": name === current ? "page" : "false" }, ...label);
  const entries = menu.flatMap(([name, pages]) =>
    name ? group(name, pages, link, current) : pages.map((page) => link(page, page.title)),
  );
  const mark = element("img", { src: new URL("mark.svg", import.meta.url), alt: "" });
  const home = element("a", { class: "brand", href: "gallery", title: "All pages" }, mark, "spdecore");
  return element("nav", { "aria-label": "Pages" }, home, element("div", { class: "entries" }, ...entries));
}
