// A part of a page that loads its own data and keeps it up to date. A slow one holds up no other.

import { expected, Refused } from "../app/api.js";
import { events, state } from "../app/session.js";
import { sentence } from "../app/words.js";
import { h, refill } from "./dom.js";
import { empty } from "./parts.js";

/** Rows do not move for this long after the pointer has, so that a click meets the row that it was meant for. */
const STEADY_MS = 2000;
/** After a load it rests for this many times as long, so that an open console never keeps the service busy. */
const REST = 4;
const RETRY_MS = 3000;

/**
 * Loads at once, after each change of a definition, and when the service comes back.
 * @template Data
 * @param {object} panel
 * @param {AbortSignal} panel.signal Ends it.
 * @param {() => Promise<Data>} panel.load The data must be JSON. If it is as before, nothing is drawn.
 * @param {(data: Data) => Child} panel.show
 * @param {number} [panel.everyMs] Also load this often, while the tab is in view.
 * @param {() => boolean} [panel.isPaused] Stops that for the time being.
 * @param {(error: Refused) => Child} [panel.refused] What to show in place of the service's message.
 */
export function live({ signal, load, show, everyMs, isPaused, refused }) {
  const element = h("div", { class: "live" }, h("p", { class: "empty loading" }, "Loading…"));
  let [shown, latest, timer, pointedAt, restsUntil] = ["", 0, 0, -STEADY_MS, 0];
  let [isLoading, isStale] = [false, false];

  async function run() {
    const [mine, started] = [++latest, performance.now()];
    clearTimeout(timer);
    [isLoading, isStale] = [true, false];
    const outcome = await load().then((data) => ({ data }), expected);
    if (mine !== latest || signal.aborted) return;
    isLoading = false;
    element.ariaBusy = null;
    restsUntil = performance.now() + REST * (performance.now() - started);
    if (!(outcome instanceof Error)) draw(JSON.stringify(outcome), () => show(outcome.data));
    else if (outcome instanceof Refused && outcome.status !== 401) {
      draw("", () => refused?.(outcome) ?? empty(sentence(outcome.message)));
    } else if (!shown) draw("", () => empty("Waiting for the service…"));

    const hasFailed = outcome instanceof Error && !(outcome instanceof Refused && outcome.status < 500);
    if (isStale) later(0, run);
    else if (hasFailed) later(RETRY_MS, poll);
    else if (everyMs && !(outcome instanceof Error)) later(everyMs, poll);
  }

  /** @param {string} text @param {() => Child} content */
  function draw(text, content) {
    if (text === "" || text !== shown) refill(element, content());
    shown = text;
  }

  /** @param {number} ms @param {() => unknown} action */
  function later(ms, action) {
    clearTimeout(timer);
    timer = setTimeout(action, Math.max(ms, restsUntil - performance.now()));
  }

  function poll() {
    const isHeld = performance.now() - pointedAt < STEADY_MS || isPaused?.();
    if (isHeld || document.hidden || state.link !== "online") later(500, poll);
    else run();
  }

  function onStale() {
    isStale = true;
    if (!isLoading && !isPaused?.()) later(0, run);
  }

  /** For when the user has asked for something else. */
  function reload() {
    element.ariaBusy = "true";
    run();
  }

  for (const type of ["pointermove", "pointerdown"]) {
    element.addEventListener(type, () => {
      pointedAt = performance.now();
    });
  }
  events.addEventListener("stale", onStale, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  reload();
  return { element, reload };
}
