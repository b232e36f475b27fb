// What the controls tell the server. One message is in flight at a time, and later changes merge behind it,
// so a slow server drops frames and never builds a queue.

import { complete, onTravel, recordChange } from "./history.js";

const RESEND_MS = 15_000;
const SLOW_MS = 400;
const tab = Math.random().toString(36).slice(2);

let page, transmit, inFlight, pending, slowTimer, resendTimer;
let count = 0;
let patience = RESEND_MS;
let moved;
const frozen = new Set();

/** Whether a slider is being held or played. */
export let dragging = false;

/**
 * Ask for a change: new `values`, a `reset` to the defaults before them, a page to `go` to, or a `slide`.
 * Successive changes of one `kind` are one step in the browser's history.
 */
export function send(change = {}, kind = undefined) {
  dragging = change.dragging ?? false;
  moved = Object.keys(change.values ?? {}).at(-1);
  if (change.values && !dragging) recordChange(page, change, kind);
  const replaces = change.exact || change.go === page;
  const earlier = replaces ? undefined : change.reset ? { ...pending, values: {} } : pending;
  pending = { ...earlier, ...change, values: { ...earlier?.values, ...change.values }, dragging };
  flush();
}

onTravel(({ page: reached, link }) => send({ go: reached.name, link, exact: true }));

/** The name of the setting that was changed last. */
export function lastMoved() {
  return moved;
}

/** Say whether a chart is too slow to follow a drag, so that the server need not send it. */
export function freeze(key, slow) {
  frozen[slow ? "add" : "delete"](key);
}

/** Whether the server has answered everything. */
export function idle() {
  return !inFlight && !pending;
}

/** Whether the server has yet to confirm a setting, so that its control must not be moved back. */
export function unconfirmed(name) {
  return [inFlight, pending].some((message) => message && name in message.values);
}

/** Take the server's answer, which comes at the end of each run. */
export function receive(data, setStateValue) {
  transmit = (message) => setStateValue("message", { ...message, page, frozen: [...frozen], id: `${tab}-${++count}` });
  if (data.page !== page) {
    page = data.page;
    inFlight = undefined;
    pending = pending?.go ? { ...pending, values: {} } : undefined; // a second link was clicked meanwhile
    dragging = false;
    frozen.clear();
  }
  if (inFlight && data.answered === inFlight.id) {
    inFlight = undefined;
    patience = RESEND_MS;
  }
  flush();
  complete(data, idle() && !dragging);
  // This asks for a run that follows the slow work to its end. It is never waited for: any change interrupts it.
  if (idle() && !dragging && data.busy && !data.following) transmit({ follow: true });
  document.documentElement.toggleAttribute("data-settled", idle() && !dragging && !data.busy);
}

function flush() {
  if (inFlight) return;
  clearTimeout(slowTimer);
  clearTimeout(resendTimer);
  const root = document.documentElement;
  root.removeAttribute("data-overdue");
  root.toggleAttribute("data-asking", Boolean(pending));
  if (!pending) return;
  root.removeAttribute("data-settled");
  transmit(pending);
  inFlight = { ...pending, id: `${tab}-${count}` };
  pending = undefined;
  slowTimer = setTimeout(() => root.setAttribute("data-overdue", ""), dragging ? 2 * SLOW_MS : SLOW_MS);
  resendTimer = setTimeout(resend, patience);
}

// A message is lost if the connection drops under it. But a busy server starts again for each, so wait ever longer.
function resend() {
  patience *= 2;
  pending = pending?.reset || pending?.exact ? pending : { ...inFlight, ...pending, values: { ...inFlight.values, ...pending?.values } };
  inFlight = undefined;
  flush();
}
