// An exported slide. It unpacks what ui/slides/packing.py has recorded, and shows the frame that its slider is on.

import { answerList } from "./answers.js";
import { bytesOf } from "./arrays.js";
import { element, refill } from "./dom.js";
import { CONFIGURATION, draw, makeChart } from "./painter.js";

const PLAY_STEP_MS = 180;
/** So long after its last move, the slider is at rest and each chart gets its own axes. */
const REST_MS = 350;

const part = (id) => document.getElementById(id);
const slider = part("slider");
const charts = new Map();
let deck, waiting, player, resting, requested;
let moving = false;
let held = false;

function unpacked(id) {
  const stream = new Blob([bytesOf(part(id).textContent)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).text();
}

function chartOf(key) {
  if (!charts.has(key)) charts.set(key, makeChart(`chart-${key}`, key, () => CONFIGURATION));
  return charts.get(key);
}

function arrange({ rows, charts: recorded }) {
  const height = ({ keys }) => keys.reduce((sum, key) => sum + recorded[key].share, 0);
  const grown = (made, share) => {
    made.style.flexGrow = 100 * share;
    return made;
  };
  const column = ({ weight, keys }) => {
    const stacked = keys.map((key) => grown(chartOf(key).root, recorded[key].share));
    return grown(element("div", { class: "column" }, ...stacked), weight);
  };
  const row = (columns) => grown(element("div", { class: "row" }, ...columns.map(column)), Math.max(...columns.map(height)));
  refill(part("charts"), rows, () => rows.map(row));
}

// ui/slides/markup.py has escaped this HTML.
function write(target, html) {
  if (target.written !== html) target.innerHTML = target.written = html;
}

function show() {
  requested = undefined;
  const frame = waiting ? deck.unanswered : deck.frames[slider.value];
  const value = deck.values[slider.value];
  part("value").textContent = Number(value).toLocaleString("en", { maximumSignificantDigits: 15 }).replace("-", "−");
  slider.setAttribute("aria-valuetext", value);
  write(part("formula"), frame.formula);
  write(part("sentence"), frame.sentence);
  arrange(frame);
  for (const [key, { figure, caption }] of Object.entries(frame.charts)) {
    const whole = figure.replace(/"bdata":"(\d+)"/g, (_, number) => `"bdata":"${deck.arrays[number]}"`);
    chartOf(key).plot.source = { key, figure: whole, caption, dragging: moving };
    draw(chartOf(key));
  }
}

function rest() {
  if (held || player) return;
  moving = false;
  show();
}

function move() {
  moving = true;
  requested ??= requestAnimationFrame(show);
  clearTimeout(resting);
  resting = setTimeout(rest, REST_MS);
}

function setPlaying(playing) {
  clearInterval(player);
  player = playing ? setInterval(advance, PLAY_STEP_MS) : undefined;
  part("play").setAttribute("aria-pressed", playing);
  part("play").setAttribute("aria-label", playing ? "Pause" : "Play");
  if (playing && slider.value === slider.max) slider.value = 0;
  move();
}

function advance() {
  slider.stepUp();
  if (slider.value === slider.max) setPlaying(false);
  else move();
}

/** Give each text the height of its longest form, so that the charts keep their size as it changes. */
function reserveRoom() {
  const reserve = (target, property, texts) => {
    const now = target[property];
    target.style.minHeight = "";
    const longest = [...new Set(texts)].sort((a, b) => b.length - a.length).slice(0, 4);
    const heights = longest.map((text) => Object.assign(target, { [property]: text }).offsetHeight);
    target[property] = now;
    target.style.minHeight = `${Math.max(...heights) + 1}px`;
  };
  for (const id of ["formula", "sentence"]) reserve(part(id), "innerHTML", deck.frames.map((frame) => frame[id]));
  for (const [key, { caption }] of charts) {
    reserve(caption, "textContent", deck.frames.map((frame) => frame.charts[key]?.caption ?? ""));
  }
}

function ask(question) {
  const reply = element("p", { class: "reply", role: "status" });
  const answers = answerList(question, (value) => {
    answers.show(value);
    write(reply, question.replies[value]);
    waiting = false;
    part("control").style.visibility = "";
    show();
  });
  part("question").append(answers, reply);
  part("question").hidden = false;
  part("control").style.visibility = "hidden";
  waiting = true;
}

function listen() {
  slider.addEventListener("input", () => (player ? setPlaying(false) : move()));
  slider.addEventListener("pointerdown", () => (held = true));
  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, () => {
      if (!held) return;
      held = false;
      move();
    });
  }
  part("play").addEventListener("click", () => setPlaying(!player));
  // A slide in a hidden frame, as in a deck that is on another slide, has no size until it is shown.
  new ResizeObserver(() => requestAnimationFrame(reserveRoom)).observe(document.querySelector("header"));
}

async function start() {
  if (part("library")) document.head.append(element("script", {}, await unpacked("library")));
  deck = JSON.parse(await unpacked("deck"));
  Object.assign(slider, { max: deck.frames.length - 1, value: deck.start });
  if (deck.question) ask(deck.question);
  show();
  reserveRoom();
  listen();
}

start().catch((error) => {
  part("sentence").textContent = `This slide could not start: ${error.message}. It needs a browser from 2023 or later.`;
  throw error;
});
