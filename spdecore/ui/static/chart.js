// Draws one Plotly figure in place, so that its camera survives new data and its axes can stand still in a drag.

import * as channel from "./channel.js";
import { element } from "./dom.js";
import { fit, hold, keepSampled, rangesOf } from "./figure.js";
import { preview } from "./preview.js";
import { saveHtml, saveImage } from "./saving.js";
import { outline, sketch } from "./sketch.js";

/** A surface follows a drag only if its last picture took less than this. */
const QUICK_MS = 250;

const charts = new Map();
const cameras = new Map();
let library;

function loadPlotly(url) {
  return (library ??= new Promise((resolve, reject) => {
    const onerror = () => {
      library = undefined;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(element("script", { src: url, onload: () => resolve(window.Plotly), onerror }));
  }));
}

// Software WebGL does its work after Plotly has returned, so timing Plotly would not find it out.
function hasGraphicsCard(plot) {
  const gl = plot._fullLayout.scene?._scene?.glplot?.gl;
  const name = gl?.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL;
  return !name || !/swiftshader|llvmpipe|software|basic render/i.test(gl.getParameter(name));
}

function configuration(Plotly) {
  return (configuration.made ??= {
    displaylogo: false,
    showSendToCloud: false,
    scrollZoom: false,
    modeBarButtonsToRemove: ["toImage", "lasso2d", "select2d", "resetCameraLastSave3d"],
    modeBarButtonsToAdd: [
      { name: "Save as image", icon: Plotly.Icons.camera, click: saveImage },
      { name: "Save as HTML", icon: Plotly.Icons.disk, click: saveHtml },
    ],
  });
}

function textColour(plot) {
  return getComputedStyle(plot).getPropertyValue("--st-text-color").trim();
}

async function drawOnce({ root, plot, caption }, Plotly) {
  const { source } = plot;
  if (!plot.isConnected || !plot.clientWidth) return;
  const look = { colour: textColour(plot), presenting: source.presenting };
  const keeps = source.pending && Boolean(plot.data?.some((trace) => trace.meta === "sampled"));
  const circumstances = [look.colour, look.presenting, plot.clientWidth, plot.clientHeight, keeps].join();
  const changed = plot.drawn !== source.figure;
  const waits = source.figure === null || (source.dragging && plot.slow);
  root.toggleAttribute("data-outdated", Boolean(waits && changed));
  if (waits) return;
  caption.textContent = source.caption;
  plot.setAttribute("aria-label", source.caption || source.key);
  if (!changed && plot.circumstances === circumstances && (source.dragging || !plot.held)) return;

  const first = plot.drawn === undefined;
  const figure = JSON.parse(source.figure);
  if (keeps) keepSampled(figure, plot);
  plot.camera = cameras.get(root.id);
  fit(figure, plot, look);
  plot.held = source.dragging && !first ? (plot.held ?? rangesOf(plot)) : undefined;
  if (plot.held) hold(figure, plot.held);
  const shape = plot.held && outline(figure);
  if (!shape || !sketch(plot, figure, plot.outline, shape)) {
    const start = performance.now();
    figure.layout.datarevision = start; // a sketch has changed the picture behind Plotly's back
    await Plotly.react(plot, { ...figure, config: configuration(Plotly) });
    const late = !first && performance.now() - start > QUICK_MS;
    plot.slow = Boolean(figure.layout.scene) && (late || !hasGraphicsCard(plot));
    channel.freeze(source.key, plot.slow);
  }
  plot.outline = shape;
  Object.assign(plot, { drawn: source.figure, circumstances });
  if (first) listen(root, plot);
  root.dispatchEvent(new CustomEvent("spdecore-drawn", { bubbles: true, detail: { key: source.key, changed } }));
}

// A hidden tab paints nothing, so this does not wait for long.
function painted() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve, 30));
    setTimeout(resolve, 1000);
  });
}

// One drawing at a time, and always of the newest figure.
async function draw(chart) {
  chart.wanted = true;
  if (chart.root.hasAttribute("aria-busy")) return;
  chart.root.setAttribute("aria-busy", "true");
  try {
    const { figure } = chart.plot.source;
    if (!window.Plotly && figure) chart.preview ??= preview(chart.plot, JSON.parse(figure));
    const Plotly = await loadPlotly(chart.plot.source.library);
    // A surface can block the page for seconds where there is no graphics card, so the other charts go first.
    if (chart.plot.source.surface && !chart.plot.source.dragging) await painted();
    while (chart.wanted) {
      chart.wanted = false;
      chart.preview?.remove();
      await drawOnce(chart, Plotly);
    }
  } catch (error) {
    chart.caption.textContent = error.message;
    throw error;
  } finally {
    chart.root.removeAttribute("aria-busy");
  }
}

function listen(root, plot) {
  plot.on("plotly_relayout", (change) => change["scene.camera"] && cameras.set(root.id, change["scene.camera"]));
  const pick = (point) => {
    const share = ([name, { axis, low, high }]) => [name, ((point[axis] - low) / (high - low || 1)).toFixed(3)];
    if (point && plot.source.picks) channel.send({ values: Object.fromEntries(Object.entries(plot.source.picks).map(share)) });
  };
  // On a surface, Plotly also calls the start of a turn a click. So a click there is a press that did not move.
  let hovered, pressed;
  plot.on("plotly_click", ({ points }) => (plot.layout.scene ? (hovered = points[0]) : pick(points[0])));
  plot.on("plotly_hover", ({ points }) => (hovered = points[0]));
  plot.on("plotly_unhover", () => (hovered = undefined));
  plot.addEventListener("pointerdown", (event) => (pressed = event), true);
  const released = (event) => {
    const still = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 4;
    if (plot.layout.scene && still && event.target.tagName === "CANVAS") pick(hovered);
  };
  plot.addEventListener("pointerup", released, true);
}

function make(id, key) {
  const plot = element("div", { class: "plot", role: "figure" });
  const caption = element("p", { class: "caption" });
  const chart = { plot, caption, root: element("div", { id, class: "spdecore-chart", "data-key": key }, plot, caption) };
  chart.resized = new ResizeObserver(() => draw(chart));
  chart.resized.observe(plot);
  charts.set(id, chart);
  return chart;
}

// Follow a change of theme, and give back the WebGL context of a chart that has left the page.
setInterval(() => {
  for (const [id, chart] of channel.dragging ? [] : charts) {
    if (chart.root.isConnected) {
      if (!chart.plot.circumstances?.startsWith(textColour(chart.plot))) draw(chart);
    } else if (!chart.root.hasAttribute("aria-busy")) {
      chart.resized.disconnect();
      window.Plotly?.purge(chart.plot);
      charts.delete(id);
    }
  }
}, 1000);

export default function ({ data, parentElement }) {
  if (!data.key) return void loadPlotly(data.library).catch(() => {}); // the first chart tries again, and reports
  const id = `chart-${data.page}-${data.key}`;
  const chart = charts.get(id) ?? make(id, data.key);
  if (parentElement.firstElementChild !== chart.root) parentElement.replaceChildren(chart.root);
  chart.root.style.setProperty("--share", data.share);
  chart.plot.source = data;
  draw(chart);
}
