// Axes and colours during a drag. They stand still, so that the eye sees the data move and Plotly need not lay the
// chart out again. But they follow data that leave them, or that shrink to a small part of them.

import { extent, numbers } from "./arrays.js";

/** As shares of an axis: how far data may stick out, and how little of it they may fill. */
const OVERHANG = 0.001;
const LEAST_FILL = 0.25;
/** As shares of the data's extent: the room on a side where they have left, and on any other. */
const HEADROOM = 0.6;
const MARGIN = 0.05;
/** Colours that saturate a little still show the picture. */
const COLOUR_OVERHANG = 0.2;

const AXIS = /^[xyz]axis\d*$/;
const COLOUR_ENDS = { heatmap: ["zmin", "zmax"], surface: ["cmin", "cmax"] };

function nameOf(id) {
  return `${id[0]}axis${id.slice(1)}`;
}

/** The ranges of the axes and of each trace's colours that a plot shows now. Plotly writes them into its layout. */
export function rangesOf({ layout, data }) {
  const axes = Object.entries(layout.scene ?? layout).filter(([name, axis]) => AXIS.test(name) && axis.range);
  return {
    axes: Object.fromEntries(axes.map(([name, { range, type }]) => [name, { range: [...range], log: type === "log" }])),
    colours: data.map((trace) => COLOUR_ENDS[trace.type]?.map((end) => trace[end])),
  };
}

/** For each axis, the arrays that are drawn along it. An axis that matches another counts as that. */
function arraysByAxis(data, layout) {
  const found = {};
  for (const trace of data.filter(({ visible }) => visible !== false)) {
    for (const letter of trace.type === "heatmap" ? "xy" : "xyz") {
      if (!trace[letter]) continue;
      const id = trace[`${letter}axis`] ?? letter;
      const axis = (found[nameOf(layout[nameOf(id)]?.matches ?? id)] ??= { arrays: [], tight: false });
      axis.arrays.push(numbers(trace[letter]));
      if (trace.type === "bar" && letter === (trace.orientation === "h" ? "x" : "y")) axis.arrays.push([0]);
      axis.tight ||= trace.type in COLOUR_ENDS && letter !== "z";
    }
  }
  return found;
}

function suits([low, high], held, overhang) {
  const [bottom, top] = [Math.min(...held), Math.max(...held)];
  const slack = overhang * (top - bottom);
  const fills = high === low || high - low >= LEAST_FILL * (top - bottom);
  return low >= bottom - slack && high <= top + slack && fills;
}

/** The range to show, in place of `held`, for an axis with these arrays. Undefined leaves it to Plotly. */
function rangeFor(axis, { arrays, tight }, held) {
  const log = axis.type === "log";
  const ends = axis.range ?? extent(arrays, log).map(log ? Math.log10 : Number);
  if (!ends.every(Number.isFinite)) return undefined;
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  if (held?.log !== log) return axis.range;
  if (suits([low, high], held.range, OVERHANG)) return held.range;
  if (low === high || held.range[0] > held.range[1]) return axis.range;
  if (tight) return [low, high];
  const room = (left) => (high - low) * (left ? HEADROOM : axis.range ? 0 : MARGIN);
  return [low - room(low < held.range[0]), high + room(high > held.range[1])];
}

/** Give a figure the ranges from `rangesOf`, as far as they still suit its data. */
export function hold(figure, held) {
  const layout = figure.layout.scene ?? figure.layout;
  for (const [name, drawn] of Object.entries(arraysByAxis(figure.data, layout))) {
    const range = rangeFor(layout[name] ?? {}, drawn, held.axes[name]);
    if (range) layout[name] = { ...layout[name], range: [...range], autorange: false };
  }
  figure.data.forEach((trace, place) => {
    const [names, ends] = [COLOUR_ENDS[trace.type], held.colours[place]];
    if (!names || !ends || !suits(names.map((name) => trace[name]), ends, COLOUR_OVERHANG)) return;
    if (trace[names[0]] < 0 === ends[0] < 0) [trace[names[0]], trace[names[1]]] = ends;
  });
}
