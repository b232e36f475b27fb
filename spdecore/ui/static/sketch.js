// The quick way to draw a frame of a drag. Plotly lays a whole chart out for each figure, which takes ten times as
// long as a frame has. While the axes are held, only curves, points, heatmaps and words move, so this rewrites those
// in Plotly's own picture. Anything else is left to Plotly, which also draws the figure in full on release.

const ARRAYS = { f8: Float64Array, f4: Float32Array };
const MOVING = new Set(["x", "y", "z", "name"]);

export function numbers(array) {
  if (!array.bdata) return array;
  const text = atob(array.bdata);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAYS[array.dtype](bytes.buffer);
}

function movable(trace) {
  return trace.type === "heatmap" || (trace.type === "scatter" && !trace.error_x && !trace.error_y);
}

function words({ data, layout }) {
  const titles = Object.values(layout).map((part) => part?.title?.text);
  return [...data.map((trace) => trace.name), ...(layout.annotations ?? []).map((note) => note.text), ...titles];
}

/** What a figure has that `sketch` cannot move. Take it before Plotly adds to the figure. */
export function outline(figure) {
  const still = (trace) => (movable(trace) ? Object.entries(trace).filter(([key]) => !MOVING.has(key)) : trace);
  const fixed = { data: figure.data.map(still), layout: { ...figure.layout, meta: null } };
  const drawn = (key, value) => (key === "text" || key.startsWith("_") ? undefined : value);
  return { fixed: figure.frames ? NaN : JSON.stringify(fixed, drawn), words: words(figure) };
}

function moveScatter(group, trace, toX, toY) {
  const [x, y] = [numbers(trace.x), numbers(trace.y)];
  const places = Array.from(x, (_, i) => `${toX(x[i]).toFixed(1)},${toY(y[i]).toFixed(1)}`);
  const [lines, points] = [group.querySelectorAll(".js-line"), group.querySelectorAll(".point")];
  if (lines.length !== (trace.mode.includes("lines") ? 1 : 0)) return false;
  if (points.length !== (trace.mode.includes("markers") ? places.length : 0)) return false;
  const path = `M${places.join("L")}`;
  lines[0]?.setAttribute("d", path);
  const floor = trace.fill === "tozeroy" ? `V${toY(0)}H${toX(x[0])}` : "";
  group.querySelector(".js-fill")?.setAttribute("d", `${path}${floor}Z`);
  points.forEach((point, i) => point.setAttribute("transform", `translate(${places[i]})`));
  return true;
}

export function canvas(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", { willReadFrequently: true });
}

function palette(colorscale) {
  const strip = canvas(256, 1);
  strip.fillStyle = strip.createLinearGradient(0, 0, 256, 0);
  for (const [place, colour] of colorscale) strip.fillStyle.addColorStop(place, colour);
  strip.fillRect(0, 0, 256, 1);
  return new Uint32Array(strip.getImageData(0, 0, 256, 1).data.buffer);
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

function move(plot, trace, shown) {
  if (!movable(trace) || trace.visible === false) return true;
  const pixelsAlong = (letter) => {
    const axis = plot._fullLayout[shown[`${letter}axis`].replace(letter, `${letter}axis`)];
    return (value) => Math.max(-1e6, Math.min(1e6, axis.c2p(value, true)));
  };
  const [toX, toY] = [pixelsAlong("x"), pixelsAlong("y")];
  const drawn = plot.querySelector(trace.type === "heatmap" ? `.${shown.xaxis}${shown.yaxis} .hm image` : `.trace${shown.uid}`);
  if (!drawn) return false;
  return trace.type === "heatmap" ? moveHeatmap(drawn, trace, shown, toX, toY) : moveScatter(drawn, trace, toX, toY);
}

/** Turn a plot with the outline `before` into a figure with the outline `after`. False if Plotly has to do it. */
export function sketch(plot, figure, before, after) {
  if (before?.fixed !== after.fixed) return false;
  if (!figure.data.every((trace, i) => move(plot, trace, plot._fullData[i]))) return false;
  for (const label of plot.querySelectorAll("text[data-unformatted]")) {
    const text = after.words[before.words.indexOf(label.dataset.unformatted)];
    if (text === undefined || text === label.dataset.unformatted) continue;
    label.dataset.unformatted = text;
    (label.querySelector("tspan") ?? label).textContent = text.replace(/<\/?b>/g, "");
  }
  return true;
}
