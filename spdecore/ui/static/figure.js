// Adjusting a figure from the server to the screen.

const NARROW = 560;

/** Give a figure the size of its element, the page's colours and, for a presentation, large type. */
export function fit(figure, plot, { colour, presenting }) {
  const { layout } = figure;
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight });
  const small = layout.height < 260 || layout.width < 420;
  const size = presenting && !small ? (layout.width > 800 ? 21 : 17) : small ? 12 : 14;
  layout.font = { color: colour, family: getComputedStyle(plot).fontFamily, size };
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A8F98", activecolor: colour };
  for (const trace of presenting && !small ? figure.data : []) {
    if (trace.line?.width) trace.line.width *= 1.8;
    if (typeof trace.marker?.size === "number") trace.marker.size *= 1.5;
  }
  if (!layout.scene) return;
  if (layout.width < NARROW) figure.data[0].showscale = false; // the height axis says the same
  if (plot.camera) return void (layout.scene.camera = plot.camera);
  const away = Math.max(1.05, ((layout.width < NARROW ? 1.8 : 1.5) * layout.height) / layout.width);
  for (const axis of "xyz") layout.scene.camera.eye[axis] *= away;
}

/** Until a new Monte Carlo arrives, keep the traces of the last one, dimmed. */
export function keepSampled(figure, plot) {
  const sampled = (traces) => traces.filter((trace) => trace.meta === "sampled");
  if (sampled(figure.data).length) return;
  const placed = (trace) => (trace.yaxis ?? "y").replace("y", "yaxis") in figure.layout;
  const earlier = sampled(plot.data ?? []).filter(placed);
  figure.data.push(...earlier.map((trace) => ({ ...trace, opacity: 0.25, hoverinfo: "skip" })));
}
