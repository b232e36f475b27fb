// Making elements, and keeping a list of them in step with the server's.

/** An element with some attributes and children. Strings become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

/** Fill `parent` from `build()`, but only if `description` differs from the last one. */
export function refill(parent, description, build) {
  const text = JSON.stringify(description);
  if (parent.described === text) return;
  parent.described = text;
  const focused = [...parent.children].indexOf(document.activeElement);
  parent.replaceChildren(...build());
  parent.children[focused]?.focus();
}

/** Make `wanted` the children of `parent`. Those in place are left alone: moving a slider would end its drag. */
export function arrange(parent, wanted) {
  for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, place) => {
    if (parent.children[place] !== child) parent.insertBefore(child, parent.children[place] ?? null);
  });
}
