// Saving a chart as an image, or as a page that stands alone.

function save(url, name) {
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
}

// Figures are transparent, so a saved one needs the page's background.
function opaque(plot, layout) {
  const paper_bgcolor = getComputedStyle(plot).getPropertyValue("--st-background-color").trim();
  return { ...layout, paper_bgcolor, font: { ...plot.layout.font, family: "sans-serif" } };
}

export async function saveImage(plot) {
  const size = { width: plot.clientWidth, height: plot.clientHeight, scale: 2 };
  const shown = { data: plot.data, layout: opaque(plot, plot.layout) };
  save(await window.Plotly.toImage(shown, { format: "png", ...size }), `${plot.source.key}.png`);
}

export async function saveHtml(plot) {
  const library = await (await fetch(plot.source.library)).text();
  const figure = JSON.parse(plot.source.figure);
  figure.layout = opaque(plot, figure.layout);
  figure.config = { displaylogo: false, showSendToCloud: false };
  const literal = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");
  const page = `<!doctype html><meta charset="utf-8"><title>spdecore</title>
<div id="chart"></div><p id="caption" style="font-family:sans-serif"></p><script>${library}</script>
<script>Plotly.newPlot("chart", ${literal(figure)});
document.getElementById("caption").textContent = ${literal(plot.source.caption)};</script>`;
  const url = URL.createObjectURL(new Blob([page], { type: "text/html" }));
  save(url, `${plot.source.key}.html`);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
