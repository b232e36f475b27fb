// Takes the reader to the top of a topic of the manual, or to the section that its link names.

/** The part after # in the address that the app was opened with. It serves once. */
let opening = decodeURIComponent(location.hash.slice(1));
let shown;

/** Pictures and formulas come late and move the text, so the place is held for a moment, unless the reader moves. */
function hold(place) {
  const stop = new AbortController();
  for (const name of ["wheel", "keydown", "pointerdown"]) addEventListener(name, () => stop.abort(), stop);
  setTimeout(() => stop.abort(), 2500);
  const mine = shown;
  const again = () => {
    if (stop.signal.aborted || mine !== shown) return;
    place();
    requestAnimationFrame(again);
  };
  again();
}

export default function ({ data: { topic, section, anchors }, parentElement }) {
  const now = `${topic}#${section}`;
  if (now === shown && parentElement.dataset.shown) return;
  shown = parentElement.dataset.shown = now;
  const index = anchors.indexOf(section || opening);
  opening = "";
  hold(() => {
    const headings = document.querySelectorAll(`.st-key-topic-${topic} :is(h2, h3, h4)`);
    if (index > 0) headings[index]?.scrollIntoView();
    else for (let outer = parentElement; outer; outer = outer.parentElement) outer.scrollTop = 0;
  });
}
