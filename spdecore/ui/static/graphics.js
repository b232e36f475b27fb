// What this browser can do with a surface, and the heatmap that stands in if it can do nothing.

const NO_WEBGL = "This browser has no WebGL, which a surface needs, so it is shown from above as a heatmap.";

let found;

/** "card", "software" or "none". Software WebGL works after Plotly has returned, so timing would not find it out. */
export function graphics() {
  if (found) return found;
  const gl = document.createElement("canvas").getContext("webgl");
  const name = gl?.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL;
  const software = name && /swiftshader|llvmpipe|software|basic render/i.test(gl.getParameter(name));
  found = !gl ? "none" : software ? "software" : "card";
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return found;
}

function flatTrace({ type, x, y, z, cmin, cmax, ...rest }) {
  if (type === "surface") return { ...rest, type: "heatmap", x, y, z, zmin: cmin, zmax: cmax, showscale: true };
  return { ...rest, type: "scatter", x, y, ...(rest.line && { line: { ...rest.line, width: 1.2 } }) };
}

/** Turn a surface into its view from above, with the same axes. */
export function flatten(figure) {
  const { scene, ...layout } = figure.layout;
  const axis = ({ title }) => ({ title });
  figure.data = figure.data.map(flatTrace);
  figure.layout = { ...layout, xaxis: axis(scene.xaxis), yaxis: axis(scene.yaxis), margin: { t: 30 } };
}

/** A surface's caption once it has been flattened, when it can no longer be turned. */
export function flatCaption(caption) {
  return `${NO_WEBGL} ${caption.replace(/Drag to turn[^.]*\./, "")}`.trim();
}
