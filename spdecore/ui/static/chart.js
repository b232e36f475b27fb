// A chart in the app: it loads Plotly, hands each figure to painter.js, and tells the server of clicks.

import * as channel from "./channel.js";
import { element } from "./dom.js";
import { CONFIGURATION, discard, draw, makeChart, textColour } from "./painter.js";
import { preview } from "./preview.js";
import { saveHtml, saveImage } from "./saving.js";

const charts = new Map();
let library;

function configuration({ Icons }) {
  return {
    ...CONFIGURATION,
    modeBarButtonsToRemove: [...CONFIGURATION.modeBarButtonsToRemove, "toImage"],
    modeBarButtonsToAdd: [
      { name: "Save as image", icon: Icons.camera, click: saveImage },
      { name: "Save as HTML", icon: Icons.disk, click: saveHtml },
    ],
  };
}

/** Resolves to Plotly's configuration. */
function loadPlotly(url) {
  return (library ??= new Promise((resolve, reject) => {
    const onerror = () => {
      library = undefined;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(element("script", { src: url, onload: () => resolve(configuration(window.Plotly)), onerror }));
  }));
}

async function ready({ plot }) {
  const picture = !window.Plotly && plot.source.figure && preview(plot, JSON.parse(plot.source.figure));
  try {
    return await loadPlotly(plot.source.library);
  } finally {
    if (picture) picture.remove();
  }
}

function listen(plot) {
  const pick = (point) => {
    if (!point || !plot.source.picks) return;
    const share = ([name, { axis, low, high }]) => [name, ((point[axis] - low) / (high - low || 1)).toFixed(3)];
    channel.send({ values: Object.fromEntries(Object.entries(plot.source.picks).map(share)) });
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
  const chart = makeChart(id, key, ready);
  chart.root.addEventListener("spdecore-drawn", ({ detail }) => {
    channel.freeze(key, chart.plot.slow);
    if (detail.first) listen(chart.plot);
  });
  charts.set(id, chart);
  return chart;
}

// Follow a change of theme, and discard a chart that has left the page.
setInterval(() => {
  for (const [id, chart] of channel.dragging ? [] : charts) {
    if (chart.root.isConnected) {
      if (!chart.plot.circumstances?.startsWith(textColour(chart.plot))) draw(chart);
    } else if (!chart.root.hasAttribute("aria-busy")) {
      discard(chart);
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
