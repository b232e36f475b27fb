// One function for each kind of control in ui/widgets.py. Each makes an element with an `update(control)` method.

import * as channel from "./channel.js";
import { element, refill } from "./dom.js";

const PLAY_STEP_MS = 150;

function set(control, value, dragging = false, kind = undefined) {
  channel.send({ values: { ...control.also, [control.name]: String(value) }, dragging }, kind);
}

// A box that sends its text on Enter or when it is left, and that the server does not overwrite meanwhile.
function textBox(current, attributes = {}) {
  const box = element("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  box.addEventListener("input", () => (box.edited = true));
  box.addEventListener("blur", () => (box.edited = false));
  box.addEventListener("change", () => {
    box.edited = false;
    set(current(), box.value);
  });
  box.show = (value) => box.edited || (box.value = value);
  return box;
}

function slider(control) {
  const label = element("span");
  const box = textBox(() => control);
  const track = element("input", { type: "range", role: "slider", min: 0, step: 1 });
  const play = element("button", { class: "play", type: "button" });
  const root = element("div", {}, label, box, element("div", { class: "track" }, track, play));
  let held = false;
  let moved = false;
  let player;
  /** A drag, a sweep or a run of key presses. Each is one step in the browser's history. */
  let gesture;
  const keys = Symbol("keys");

  function show(value) {
    box.show(value);
    track.setAttribute("aria-valuetext", value);
  }

  function move(dragging) {
    const value = control.steps[track.value];
    box.edited = false;
    show(value);
    set(control, value, dragging, gesture);
  }

  function release() {
    for (const type of ["pointerup", "pointercancel", "blur"]) window.removeEventListener(type, release);
    held = false;
    if (moved) move(false);
    moved = false;
  }

  function showPlayer() {
    play.setAttribute("aria-label", `${player ? "Stop sweeping" : "Sweep"} ${control.label}`);
    play.setAttribute("aria-pressed", Boolean(player));
  }

  function stop() {
    clearInterval(player);
    player = undefined;
    showPlayer();
  }

  function start() {
    gesture = Symbol("sweep");
    if (track.value === track.max) track.value = 0;
    move(false);
    let begun = false;
    player = setInterval(() => {
      // Any other control ends the drag, and with it the sweep.
      if (!root.isConnected || (begun && (!channel.dragging || channel.lastMoved() !== control.name))) return stop();
      if (!channel.idle()) return;
      begun = true;
      track.stepUp();
      if (track.value === track.max) stop();
      move(Boolean(player));
    }, PLAY_STEP_MS);
    showPlayer();
  }

  track.addEventListener("pointerdown", () => {
    moved = Boolean(player);
    stop();
    held = true;
    gesture = Symbol("drag");
    for (const type of ["pointerup", "pointercancel", "blur"]) window.addEventListener(type, release);
  });
  track.addEventListener("input", () => {
    moved = held;
    if (!held) gesture = keys;
    move(held);
  });
  play.addEventListener("click", () => {
    if (!player) return start();
    stop();
    move(false);
  });

  root.update = (latest) => {
    control = latest;
    label.textContent = control.label;
    track.max = control.steps.length - 1;
    track.setAttribute("aria-label", control.label);
    box.setAttribute("aria-label", `${control.label}, exact value`);
    play.hidden = !control.playable;
    root.toggleAttribute("data-inactive", Boolean(control.also));
    showPlayer();
    if (held || player || channel.unconfirmed(control.name)) return;
    const distances = control.steps.map((step) => Math.abs(step - Number(control.value)));
    track.value = distances.indexOf(Math.min(...distances));
    show(control.value);
  };
  return root;
}

// A control whose `show(control)` is called whenever the server's value is the one to show.
function confirmed(root, show) {
  root.update = (control) => channel.unconfirmed(control.name) || show(control);
  return root;
}

function choice(first) {
  const menu = element("select", { "aria-label": first.label, onchange: () => set(first, menu.value) });
  return confirmed(element("label", {}, element("span", {}, first.label), menu), ({ options, value }) => {
    refill(menu, options, () => options.map(([name, label]) => element("option", { value: name }, label)));
    menu.value = value;
  });
}

/** A row of buttons of which one is pressed. */
export function buttons(first) {
  const root = element("div", { role: "group", "aria-label": first.label });
  return confirmed(root, ({ options, value }) =>
    refill(root, [options, value], () =>
      options.map(([name, label]) =>
        element("button", { type: "button", "aria-pressed": name === value, onclick: () => set(first, name) }, label),
      ),
    ),
  );
}

function toggle(first) {
  const box = element("input", { type: "checkbox", role: "switch", onchange: () => set(first, Number(box.checked)) });
  return confirmed(element("label", {}, box, first.label), ({ value }) => (box.checked = value === "1"));
}

function text(first) {
  const box = textBox(() => first, { placeholder: first.blank });
  return confirmed(element("label", {}, element("span", {}, first.label), box), ({ value }) => box.show(value));
}

function several(first) {
  const ticked = () => [...list.querySelectorAll(":checked")].map((box) => box.value).join(" ");
  const list = element("div", { role: "group", "aria-label": first.label, onchange: () => set(first, ticked()) });
  return confirmed(element("div", {}, element("span", {}, first.label), list), ({ options, ticked }) => {
    const row = (label, value) => element("label", {}, element("input", { type: "checkbox", value }), label);
    refill(list, options, () => options.map(row));
    list.querySelectorAll("input").forEach((box, place) => (box.checked = ticked.includes(place)));
  });
}

function seed(first) {
  const box = textBox(() => first, { "aria-label": first.label });
  const onclick = () => set(first, Math.floor(Math.random() * 1e6));
  const again = element("button", { type: "button", onclick }, "New sample");
  return confirmed(element("div", {}, element("span", {}, first.label), box, again), ({ value }) => box.show(value));
}

function heading(first) {
  return confirmed(element("h2", {}, first.label), () => {});
}

export const KINDS = { slider, choice, buttons, toggle, text, several, seed, heading };
