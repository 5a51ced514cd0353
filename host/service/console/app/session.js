// Who is signed in, and whether the service is there. A heartbeat keeps both up to date.

import { expected, get, Refused } from "./api.js";

const HEARTBEAT_MS = 2000;
/** A service that takes longer over a heartbeat counts as gone. */
const PATIENCE_MS = 5000;

export const state = {
  /** @type {"connecting" | "online" | "offline" | "signed_out"} */
  link: "connecting",
  /** Why the service refuses this page, if it is there and does. */
  refusal: "",
  /** @type {Session} */
  session: { name: "", role: "viewer", revision: 0, history: false, decisions: "off", version: "" },
  /** @type {Health | undefined} */
  health: undefined,
};

/** `state` after each heartbeat, and `stale` when what the pages show may be out of date. */
export const events = new EventTarget();

export const mayChange = () => state.session.role === "operator";

/** Why the decision log cannot be shown, or nothing if it can. */
export function whyNoLog() {
  if (state.session.decisions === "off") return "The decision log is off. Start the service with --decisions FILE.";
  return mayChange() ? undefined : "Only an operator may read the decision log, since it says who called whom.";
}

/** Has every panel read its data again. */
export function invalidate() {
  events.dispatchEvent(new Event("stale"));
}

export async function beat() {
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const [session, health] = await Promise.all([get("session", {}, signal), get("health", {}, signal)]);
    const isStale = state.link !== "online" || session.revision !== state.session.revision;
    Object.assign(state, { link: session.role === "switch" ? "signed_out" : "online", session, health, refusal: "" });
    if (isStale && state.link === "online") invalidate();
  } catch (caught) {
    const error = expected(caught);
    state.link = error instanceof Refused && error.status === 401 ? "signed_out" : "offline";
    state.refusal = error instanceof Refused ? error.message : "";
  }
  events.dispatchEvent(new Event("state"));
}

export async function keepBeating() {
  if (state.link !== "signed_out") await beat();
  setTimeout(keepBeating, HEARTBEAT_MS);
}
