// Adjusting a figure from the server to the screen, and to a drag.

const COLOUR_RANGE = ["zmin", "zmax", "cmin", "cmax"];
const NARROW = 560;

/** Give a figure the size of its element, the page's colours and, for a presentation, large type. */
export function fit(figure, plot, { colour, presenting }) {
  const { layout } = figure;
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight });
  const size = presenting ? 22 : layout.height < 260 || layout.width < 420 ? 12 : 14;
  layout.font = { color: colour, family: getComputedStyle(plot).fontFamily, size };
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A8F98", activecolor: colour };
  for (const trace of presenting ? figure.data : []) {
    if (trace.line?.width) trace.line.width *= 2.2;
    if (typeof trace.marker?.size === "number") trace.marker.size *= 1.5;
  }
  if (!layout.scene) return;
  if (layout.width < NARROW) figure.data[0].showscale = false; // the height axis says the same
  if (plot.camera) return void (layout.scene.camera = plot.camera);
  const away = Math.max(1, ((layout.width < NARROW ? 1.5 : 1.28) * layout.height) / layout.width);
  for (const axis of "xyz") layout.scene.camera.eye[axis] *= away;
}

/** The ranges of the axes and of the colours that a plot shows now. */
export function rangesOf(plot) {
  const ranges = (layout) =>
    Object.entries(layout ?? {})
      .filter(([name]) => /^[xyz]axis\d*$/.test(name))
      .map(([name, axis]) => [name, [...axis.range]]);
  const colours = COLOUR_RANGE.filter((name) => name in plot.data[0]).map((name) => [name, plot.data[0][name]]);
  return { flat: ranges(plot._fullLayout), scene: ranges(plot._fullLayout.scene), colours };
}

/** Give a figure the ranges from `rangesOf`. */
export function hold(figure, { flat, scene, colours }) {
  const fix = (layout, ranges) => {
    for (const [name, range] of ranges) layout[name] = { ...layout[name], range: [...range], autorange: false };
  };
  if (figure.layout.scene) fix(figure.layout.scene, scene);
  else fix(figure.layout, flat);
  const coloured = figure.data.filter((trace, i) => !i || trace.type === "heatmap");
  for (const trace of coloured) Object.assign(trace, Object.fromEntries(colours));
}

/** Until a new Monte Carlo arrives, keep the traces of the last one, dimmed. */
export function keepSampled(figure, plot) {
  const sampled = (traces) => traces.filter((trace) => trace.meta === "sampled");
  if (sampled(figure.data).length) return;
  const placed = (trace) => (trace.yaxis ?? "y").replace("y", "yaxis") in figure.layout;
  const earlier = sampled(plot.data ?? []).filter(placed);
  figure.data.push(...earlier.map((trace) => ({ ...trace, opacity: 0.25, hoverinfo: "skip" })));
}
