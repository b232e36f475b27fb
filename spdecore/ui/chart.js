// Draws one Plotly figure in place, so that its camera survives new data.

const shared = (window.spdecoreCharts ??= { cameras: new Map() });

function loadPlotly(url) {
  return (shared.plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      shared.plotly = undefined;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(script);
  }));
}

// The figure in the page's colours. Figures are transparent, so a saved one needs the page's background.
function themed(plot, { opaque = false } = {}) {
  const figure = JSON.parse(plot.source.figure);
  const style = getComputedStyle(plot);
  const theme = (name) => style.getPropertyValue(`--st-${name}`).trim();
  figure.layout.font = { color: theme("text-color"), family: opaque ? "sans-serif" : style.fontFamily };
  figure.layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A8F98", activecolor: theme("text-color") };
  if (opaque) figure.layout.paper_bgcolor = theme("background-color");
  const camera = shared.cameras.get(location.pathname + plot.source.key);
  const cramped = figure.layout.scene && plot.clientWidth < 560;
  if (cramped) figure.data[0].showscale = false; // the height axis says the same
  if (figure.layout.scene && camera) figure.layout.scene.camera = camera;
  else if (cramped) {
    const { eye } = figure.layout.scene.camera;
    const away = Math.max(560, 1.75 * figure.layout.height) / Math.max(plot.clientWidth, 280);
    for (const axis of "xyz") eye[axis] *= away;
  }
  return figure;
}

function save(url, name) {
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
}

async function saveImage(plot) {
  const { data, layout } = themed(plot, { opaque: true });
  const shown = { data: plot.data ?? data, layout: { ...plot.layout, ...pick(layout, "font", "paper_bgcolor") } };
  const size = { width: plot.clientWidth, height: plot.clientHeight, scale: 2 };
  save(await window.Plotly.toImage(shown, { format: "png", ...size }), `${plot.source.key}.png`);
}

async function saveHtml(plot) {
  const library = await (await fetch(plot.source.library)).text();
  const figure = { ...themed(plot, { opaque: true }), config: { displaylogo: false, showSendToCloud: false } };
  const literal = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");
  const page = `<!doctype html><meta charset="utf-8"><title>spdecore</title>
<div id="chart"></div><p id="caption" style="font-family:sans-serif"></p><script>${library}</script>
<script>Plotly.newPlot("chart", ${literal(figure)});
document.getElementById("caption").textContent = ${literal(plot.source.caption)};</script>`;
  const url = URL.createObjectURL(new Blob([page], { type: "text/html" }));
  save(url, `${plot.source.key}.html`);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function pick(object, ...keys) {
  return Object.fromEntries(keys.map((key) => [key, object[key]]));
}

async function draw(plot) {
  const Plotly = await loadPlotly(plot.source.library);
  const drawn = plot.source.figure + getComputedStyle(plot).getPropertyValue("--st-text-color");
  if (!plot.isConnected || plot.drawn === drawn) return;
  const first = plot.drawn === undefined;
  plot.drawn = drawn;
  const config = {
    displaylogo: false,
    showSendToCloud: false,
    scrollZoom: false,
    modeBarButtonsToRemove: ["toImage", "lasso2d", "select2d", "resetCameraLastSave3d"],
    modeBarButtonsToAdd: [
      { name: "Save as image", icon: Plotly.Icons.camera, click: saveImage },
      { name: "Save as HTML", icon: Plotly.Icons.disk, click: saveHtml },
    ],
  };
  await Plotly.react(plot, { ...themed(plot), config });
  if (first) watch(plot, Plotly);
}

function watch(plot, Plotly) {
  const key = location.pathname + plot.source.key;
  plot.on("plotly_relayout", (change) => change["scene.camera"] && shared.cameras.set(key, change["scene.camera"]));
  const resized = new ResizeObserver(() => plot.clientWidth && Plotly.Plots.resize(plot));
  resized.observe(plot);
  // Follow a change of theme, and give the WebGL context back once the chart has left the page.
  const timer = setInterval(() => {
    if (plot.isConnected) return draw(plot);
    clearInterval(timer);
    resized.disconnect();
    Plotly.purge(plot);
  }, 1000);
}

export default function ({ data, parentElement }) {
  const plot = parentElement.querySelector(".spdecore-chart") ?? parentElement.appendChild(document.createElement("div"));
  plot.classList.add("spdecore-chart");
  plot.setAttribute("role", "figure");
  plot.setAttribute("aria-label", data.caption);
  plot.source = data;
  draw(plot).catch((error) => (plot.textContent = error.message));
}
