// The address bar and the browser's history. Each change that a user makes is one entry, written at once, and the
// server's answer only completes it. Back and Forward go through the same queue as every other change.
//
// Streamlit would add an entry for each write of a page or a query, and a slow run would write over the page that
// Back has reached. So its writes are dropped, and it is not told of Back and Forward.

const push = history.pushState.bind(history);
history.pushState = () => {};

/** A preset leaves these alone, as in ui/state.py. */
const DISPLAY = ["view", "present"];

let pages = [];
let shown = here();
/** What made the newest entry, if more of the same is to join it. */
let series;

function here() {
  return location.pathname + location.search;
}

function addressOf(page, link) {
  const isStreamlits = ([name]) => name === "embed" || name === "embed_options";
  const embedding = [...new URLSearchParams(location.search)].filter(isStreamlits);
  const settings = Object.entries(link).filter((entry) => !isStreamlits(entry));
  const query = new URLSearchParams([...settings, ...embedding]).toString();
  return new URL(page.href, location.href).pathname + (query && `?${query}`);
}

function write(address, adds) {
  if (address === here()) return false;
  try {
    if (adds) push({}, "", address);
    else history.replaceState({}, "", address);
  } catch {
    return false; // a browser limits how often the address may change, and the next answer tries again
  }
  shown = address;
  return true;
}

/** The page and the settings at an address, if it is one of ours. */
export function locate(address) {
  const url = new URL(address, location.href);
  const paths = (page) => [page.href, page.name].map((path) => new URL(path, location.href).href);
  const page = pages.find((each) => paths(each).includes(url.origin + url.pathname));
  return page && { page, link: Object.fromEntries(url.searchParams) };
}

/** Add an entry for new `values` on a page. Successive changes of one `kind` share theirs. */
export function recordChange(name, { values, reset }, kind) {
  const now = locate(location.href);
  if (now?.page.name !== name || (kind && kind === series)) return;
  const kept = Object.entries(now.link).filter(([setting]) => !reset || DISPLAY.includes(setting));
  const added = write(addressOf(now.page, { ...Object.fromEntries(kept), ...values }), true);
  series = added ? kind : undefined;
}

/** Add an entry for a link that was followed. */
export function recordVisit({ page, link }) {
  series = undefined;
  if (Object.keys(link).length || locate(location.href)?.page.name !== page.name) write(addressOf(page, link), true);
}

/** Take the list of pages, and if the server has `answered` everything, the address that it gives. */
export function complete(data, answered) {
  pages = data.menu.flatMap(([, group]) => group);
  if (!answered) return;
  if (data.pushed) series = undefined;
  write(addressOf(pages.find((page) => page.name === data.page), data.link), data.pushed);
}

/** Have `restore` called with the page and the settings that Back or Forward has reached. */
export function onTravel(restore) {
  const travelled = (event) => {
    const reached = locate(location.href);
    if (!reached) return;
    event.stopImmediatePropagation();
    if (here() === shown) return; // only the part after # has changed
    shown = here();
    series = undefined;
    restore(reached);
  };
  window.addEventListener("popstate", travelled, { capture: true });
}
