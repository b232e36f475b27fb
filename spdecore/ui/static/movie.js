// The play button and the time slider of a figure with frames. Plotly's own leave a phone no room for the picture,
// and would start again whenever a setting moves. A figure with a `film` in its meta (plots/films.py) starts by itself,
// and may still lack its later frames.

import { element } from "./dom.js";

const FRAME_MS = 80;

/** The bar under a movie. It calls `redraw` whenever its time or `moving` changes. */
export function movieBar(redraw) {
  const track = element("input", { type: "range", min: 0, step: 1, "aria-label": "Time" });
  const play = element("button", { type: "button" }, "Play");
  const time = element("span");
  const bar = element("div", { class: "movie", hidden: "" }, play, track, time);
  let player;
  let share;
  let film;
  let available = 0;

  function move(moving) {
    share = track.value / (Number(track.max) || 1);
    bar.moving = moving;
    redraw();
  }

  function stop() {
    clearInterval(player);
    player = undefined;
    play.textContent = "Play";
    move(false);
  }

  function start() {
    clearInterval(player);
    play.textContent = "Pause";
    player = setInterval(() => {
      const waits = track.valueAsNumber + 1 >= available && track.value !== track.max;
      if (!waits) track.stepUp();
      if (track.value === track.max || !bar.isConnected) stop();
      else if (!waits) move(true);
    }, FRAME_MS);
  }

  play.addEventListener("click", () => {
    if (player) return stop();
    if (track.value === track.max) track.value = 0;
    start();
  });
  track.addEventListener("input", () => move(true));
  track.addEventListener("change", stop);

  /** Tells one time from another. */
  bar.position = () => share;

  /** Turn a figure with frames into its still at the chosen time. A film does not start while `dragging`. */
  bar.still = (figure, dragging) => {
    const { frames, layout } = figure;
    bar.hidden = !frames?.length;
    if (bar.hidden) return;
    const [{ steps, active = 0, currentvalue }] = layout.sliders;
    const { run, planned } = layout.meta?.film ?? {};
    if (run && run !== film && !dragging && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
      share = 0;
      start();
    }
    film = run;
    available = frames.length;
    const last = (planned ?? available) - 1;
    const index = share === undefined ? active : Math.min(Math.round(share * last), available - 1);
    Object.assign(track, { max: last, value: index });
    time.textContent = `${currentvalue?.prefix ?? ""}${steps[index].label}`;
    track.setAttribute("aria-valuetext", time.textContent);
    frames[index].data.forEach((update, place) => Object.assign(figure.data[place], update));
    delete figure.frames;
    delete layout.sliders;
    delete layout.updatemenus;
    layout.margin = { ...layout.margin, t: 8 };
  };
  return bar;
}
