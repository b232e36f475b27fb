// A first picture, with no axes, for the seconds that the browser needs to start the chart library.

import { extent, numbers } from "./arrays.js";
import { canvas, coloured } from "./sketch.js";

const MARGIN = 30;

function scale(arrays) {
  const [low, high] = extent(arrays);
  return (value) => (value - low) / (high - low || 1);
}

function curves(traces, width, height) {
  const paths = traces.map((trace) => ({ x: numbers(trace.x), y: numbers(trace.y), colour: trace.line.color }));
  const [across, up] = [scale(paths.map((path) => path.x)), scale(paths.map((path) => path.y))];
  const pen = canvas(width, height);
  for (const { x, y, colour } of paths) {
    pen.beginPath();
    x.forEach((value, i) => pen.lineTo(across(value) * width, (1 - up(y[i])) * height));
    pen.strokeStyle = colour;
    pen.stroke();
  }
  return pen.canvas;
}

/** Put a rough picture of a figure in an empty plot: a field from above, or plain curves. Returns it, if it made one. */
export function preview(plot, { data, layout }) {
  const [first] = data;
  const onePanel = !layout.xaxis2 && !layout.yaxis2 && layout.xaxis?.type !== "log" && layout.yaxis?.type !== "log";
  const lines = data.filter((trace) => trace.mode === "lines");
  const [width, height] = [plot.clientWidth - 2 * MARGIN, plot.clientHeight - 2 * MARGIN];
  let picture;
  if (!onePanel || width < 1 || height < 1) return undefined;
  if (first.z?.bdata && Array.isArray(first.colorscale) && !first.text) {
    const [rows, columns] = first.z.shape.split(",").map(Number);
    picture = coloured(numbers(first.z), columns, rows, first.colorscale, first.zmin ?? first.cmin, first.zmax ?? first.cmax);
  } else if (!first.z && lines.length) {
    picture = curves(lines, width, height);
  } else return undefined;
  picture.className = "preview";
  picture.style.cssText = `width: ${width}px; height: ${height}px; margin: ${MARGIN}px`;
  plot.append(picture);
  return picture;
}
