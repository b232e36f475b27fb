// Draws one Plotly figure in place, so that its camera survives new data and its axes can stand still in a drag.
// The app and the slides share it. A chart draws its `plot.source`, which is what ui/chart.py sends.

import { hold, rangesOf } from "./axes.js";
import { element } from "./dom.js";
import { fit, keepSampled } from "./figure.js";
import { flatCaption, flatten, graphics } from "./graphics.js";
import { movieBar } from "./movie.js";
import { outline, sketch } from "./sketch.js";

/** A surface follows a drag only if its last picture took less than this. */
const QUICK_MS = 250;
const UNUSED_BUTTONS = ["lasso2d", "select2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "resetCameraLastSave3d"];
export const CONFIGURATION = {
  displaylogo: false,
  showSendToCloud: false,
  scrollZoom: false,
  modeBarButtonsToRemove: [...UNUSED_BUTTONS, "orbitRotation"],
};

const cameras = new Map();

export function textColour(plot) {
  return getComputedStyle(plot).getPropertyValue("--st-text-color").trim();
}

function isSurface(source) {
  return source.figure?.includes('"type":"surface"');
}

/** The figure to draw, at the movie's time, fitted to the element and with the axes held if it is `moving`. */
function prepared({ root, plot, movie }, look, moving, keeps) {
  const figure = JSON.parse(plot.source.figure);
  movie.still(figure, plot.source.dragging);
  if (figure.layout.scene && graphics() === "none") flatten(figure);
  plot.camera = cameras.get(root.id);
  plot.held = moving && plot.drawn !== undefined;
  if (plot.held) hold(figure, rangesOf(plot));
  fit(figure, plot, look);
  if (keeps) keepSampled(figure, plot);
  return figure;
}

async function drawOnce(chart, config) {
  const { root, plot, caption, movie } = chart;
  const { source } = plot;
  if (!plot.isConnected || !plot.clientWidth) return;
  const moving = source.dragging || movie.moving;
  const changed = plot.drawn !== source.figure || plot.time !== movie.position();
  const waits = source.figure === null || (source.dragging && plot.slow);
  root.toggleAttribute("data-outdated", Boolean(waits && changed));
  if (waits) return;
  const words = isSurface(source) && graphics() === "none" ? flatCaption(source.caption) : source.caption;
  if (caption.textContent !== words) caption.textContent = words;
  plot.setAttribute("aria-label", words || source.key);

  const look = { colour: textColour(plot), presenting: source.presenting };
  const keeps = source.pending && Boolean(plot.data?.some((trace) => trace.meta === "sampled"));
  const circumstances = [look.colour, look.presenting, plot.clientWidth, plot.clientHeight, keeps].join();
  if (!changed && plot.circumstances === circumstances && (moving || !plot.held)) return;

  const [first, time] = [plot.drawn === undefined, movie.position()];
  const figure = prepared(chart, look, moving, keeps);
  const shape = plot.held && outline(figure);
  if (!shape || !sketch(plot, figure, plot.outline, shape)) {
    const start = performance.now();
    figure.layout.datarevision = start; // a sketch has changed the picture behind Plotly's back
    await window.Plotly.react(plot, { ...figure, config });
    const late = !first && performance.now() - start > QUICK_MS;
    plot.slow = Boolean(figure.layout.scene) && (late || graphics() !== "card");
  }
  Object.assign(plot, { outline: shape, drawn: source.figure, time, circumstances });
  if (first) {
    plot.on("plotly_relayout", (change) => change["scene.camera"] && cameras.set(root.id, change["scene.camera"]));
  }
  root.dispatchEvent(new CustomEvent("spdecore-drawn", { bubbles: true, detail: { key: source.key, changed, first } }));
}

// A hidden tab paints nothing, so this does not wait for long.
function painted() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve, 30));
    setTimeout(resolve, 1000);
  });
}

/** Draw a chart's newest source, one drawing at a time. */
export async function draw(chart) {
  chart.wanted = true;
  if (chart.root.hasAttribute("aria-busy")) return;
  chart.root.setAttribute("aria-busy", "true");
  try {
    const config = await chart.ready(chart);
    // A surface can block the page for seconds where there is no graphics card, so the other charts go first.
    if (isSurface(chart.plot.source) && !chart.plot.source.dragging) await painted();
    while (chart.wanted) {
      chart.wanted = false;
      await drawOnce(chart, config);
    }
  } catch (error) {
    chart.caption.textContent = error.message;
    throw error;
  } finally {
    chart.root.removeAttribute("aria-busy");
  }
}

/** An empty chart. `ready(chart)` gives Plotly's configuration, once Plotly is loaded. */
export function makeChart(id, key, ready) {
  const plot = element("div", { class: "plot", role: "figure" });
  const caption = element("p", { class: "caption" });
  const movie = movieBar(() => draw(chart));
  const root = element("div", { id, class: "spdecore-chart", "data-key": key }, plot, movie, caption);
  const chart = { root, plot, movie, caption, ready, resized: new ResizeObserver(() => draw(chart)) };
  chart.resized.observe(plot);
  return chart;
}

/** Give back a chart's WebGL context. */
export function discard(chart) {
  chart.resized.disconnect();
  window.Plotly?.purge(chart.plot);
}
