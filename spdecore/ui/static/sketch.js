// The quick way to draw a frame of a drag. Plotly lays a whole chart out for each figure, which takes ten times as
// long as a frame has. While the axes are held, only the traces and the words move, so this rewrites those
// in Plotly's own picture. Anything else is left to Plotly, which also draws the figure in full on release.

import { numbers } from "./arrays.js";

const MOVING = new Set(["x", "y", "z", "name", "width", "customdata", "error_x", "error_y", "legendgroup"]);

function movable(trace) {
  const upright = trace.type === "bar" && typeof trace.width === "number" && trace.orientation !== "h" && !trace.text;
  return upright || (["heatmap", "scatter"].includes(trace.type) && !trace.text);
}

function words({ data, layout }) {
  const titles = Object.values(layout).map((part) => part?.title?.text);
  return [...data.map((trace) => trace.name), ...(layout.annotations ?? []).map((note) => note.text), ...titles];
}

/** What a figure has that `sketch` cannot move. Take it before Plotly adds to the figure. */
export function outline(figure) {
  const still = (trace) => (movable(trace) ? Object.entries(trace).filter(([key]) => !MOVING.has(key)) : trace);
  const fixed = { data: figure.data.map(still), layout: { ...figure.layout, meta: null } };
  const drawn = (key, value) => ((key === "text" && !Array.isArray(value)) || key.startsWith("_") ? undefined : value);
  return { fixed: JSON.stringify(fixed, drawn), words: words(figure) };
}

function moveErrorBars(group, trace, shown, toX, toY) {
  const [x, y] = [numbers(trace.x), numbers(trace.y)];
  return ["x", "y"].every((letter) => {
    const [error, bars] = [trace[`error_${letter}`], group.querySelectorAll(`.${letter}error`)];
    if (bars.length !== (error ? x.length : 0) || (error && !error.array)) return false;
    bars.forEach((bar, i) => {
      const [more, less] = [numbers(error.array)[i], numbers(error.arrayminus ?? error.array)[i]];
      const cap = shown[`error_${letter}`].width ?? 0;
      const upright = `M${toX(x[i]) - cap},${toY(y[i] + more)}h${2 * cap}m${-cap},0V${toY(y[i] - less)}m${-cap},0h${2 * cap}`;
      const across = `M${toX(x[i] + more)},${toY(y[i]) - cap}v${2 * cap}m0,${-cap}H${toX(x[i] - less)}m0,${-cap}v${2 * cap}`;
      bar.setAttribute("d", letter === "y" ? upright : across);
    });
    return true;
  });
}

function moveBars(group, trace, shown, toX, toY) {
  const [x, y, bars] = [numbers(trace.x), numbers(trace.y), group.querySelectorAll(".point path")];
  if (bars.length !== x.length) return false;
  bars.forEach((bar, i) => {
    const [left, right] = [toX(x[i] - trace.width / 2), toX(x[i] + trace.width / 2)];
    bar.setAttribute("d", `M${left},${toY(0)}V${toY(y[i])}H${right}V${toY(0)}Z`);
  });
  return true;
}

function moveScatter(group, trace, shown, toX, toY) {
  const [x, y] = [numbers(trace.x), numbers(trace.y)];
  const places = Array.from(x, (_, i) => `${toX(x[i]).toFixed(1)},${toY(y[i]).toFixed(1)}`);
  const [lines, points] = [group.querySelectorAll(".js-line"), group.querySelectorAll(".point")];
  if (lines.length !== (shown.mode.includes("lines") ? 1 : 0)) return false;
  if (points.length !== (shown.mode.includes("markers") ? places.length : 0)) return false;
  const path = `M${places.join("L")}`;
  lines[0]?.setAttribute("d", path);
  const floor = trace.fill === "tozeroy" ? `V${toY(0)}H${toX(x[0])}` : "";
  group.querySelector(".js-fill")?.setAttribute("d", `${path}${floor}Z`);
  points.forEach((point, i) => point.setAttribute("transform", `translate(${places[i]})`));
  return moveErrorBars(group, trace, shown, toX, toY);
}

export function canvas(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", { willReadFrequently: true });
}

const palettes = new Map();

function palette(colorscale) {
  const key = String(colorscale);
  if (palettes.has(key)) return palettes.get(key);
  const strip = canvas(256, 1);
  strip.fillStyle = strip.createLinearGradient(0, 0, 256, 0);
  for (const [place, colour] of colorscale) strip.fillStyle.addColorStop(place, colour);
  strip.fillRect(0, 0, 256, 1);
  palettes.set(key, new Uint32Array(strip.getImageData(0, 0, 256, 1).data.buffer));
  return palettes.get(key);
}

/** A canvas with one pixel for each of the values z, whose first row is at the bottom. */
export function coloured(z, columns, rows, colorscale, low, high) {
  const colours = palette(colorscale);
  const picture = canvas(columns, rows);
  const cells = picture.createImageData(columns, rows);
  const pixels = new Uint32Array(cells.data.buffer);
  const scale = 255 / (high - low);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const level = Math.round((z[row * columns + column] - low) * scale);
      pixels[(rows - 1 - row) * columns + column] = colours[Math.max(0, Math.min(255, level))];
    }
  }
  picture.putImageData(cells, 0, 0);
  return picture.canvas;
}

function moveHeatmap(image, trace, shown, toX, toY) {
  const [x, y] = [numbers(trace.x), numbers(trace.y)];
  const picture = coloured(numbers(trace.z), x.length, y.length, shown.colorscale, shown.zmin, shown.zmax);
  const half = (axis) => (axis.at(-1) - axis[0]) / (2 * axis.length - 2);
  const [left, right] = [toX(x[0] - half(x)), toX(x.at(-1) + half(x))];
  const [top, bottom] = [toY(y.at(-1) + half(y)), toY(y[0] - half(y))];
  for (const [name, value] of Object.entries({ x: left, y: top, width: right - left, height: bottom - top })) {
    image.setAttribute(name, value);
  }
  image.style.imageRendering = "pixelated";
  image.setAttributeNS("http://www.w3.org/1999/xlink", "href", picture.toDataURL());
  return true;
}

const MOVES = { scatter: moveScatter, bar: moveBars, heatmap: moveHeatmap };

/** The element that Plotly has drawn a trace in. */
function elementOf(plot, shown) {
  if (shown.type === "scatter") return plot.querySelector(`.trace${shown.uid}`);
  const alike = plot._fullData.filter((each) => ["type", "xaxis", "yaxis"].every((key) => each[key] === shown[key]));
  const drawn = plot.querySelectorAll(`.${shown.xaxis}${shown.yaxis} ${shown.type === "bar" ? ".bars" : ".hm image"}`);
  return drawn[alike.indexOf(shown)];
}

function move(plot, trace, shown) {
  if (!movable(trace) || trace.visible === false) return true;
  const pixelsAlong = (letter) => {
    const axis = plot._fullLayout[shown[`${letter}axis`].replace(letter, `${letter}axis`)];
    return (value) => Math.max(-1e6, Math.min(1e6, axis.c2p(value, true)));
  };
  const [toX, toY] = [pixelsAlong("x"), pixelsAlong("y")];
  const drawn = elementOf(plot, shown);
  return Boolean(drawn) && MOVES[trace.type](drawn, trace, shown, toX, toY);
}

/** Turn a plot with the outline `before` into a figure with the outline `after`. False if Plotly has to do it. */
export function sketch(plot, figure, before, after) {
  if (before?.fixed !== after.fixed) return false;
  try {
    if (!figure.data.every((trace, i) => move(plot, trace, plot._fullData[i]))) return false;
  } catch {
    return false; // Plotly's private parts have changed: see ui/internals.py
  }
  for (const label of plot.querySelectorAll("text[data-unformatted]")) {
    const text = after.words[before.words.indexOf(label.dataset.unformatted)];
    if (text === undefined || text === label.dataset.unformatted) continue;
    label.dataset.unformatted = text;
    (label.querySelector("tspan") ?? label).textContent = text.replace(/<\/?b>/g, "");
  }
  return true;
}
