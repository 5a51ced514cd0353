// Every change goes through here: a dry run shows what it would do, and only then is it made.

import { expected, Refused, send, Unreachable } from "../app/api.js";
import { partiesOf } from "../app/directory.js";
import { beat, invalidate, state } from "../app/session.js";
import { count, moment, number, sentence } from "../app/words.js";
import { destination } from "./decisions.js";
import { modal } from "./dialog.js";
import { differences } from "./differences.js";
import { fill, h } from "./dom.js";
import { button, link, notice, party, table, verdict } from "./parts.js";
import { toast } from "./toast.js";

const LISTED_DIFFERENCES = 20;
const LISTED_CALLS = 20;

/**
 * @typedef {object} Proposal
 * @property {string} title A question.
 * @property {string} action The button's text.
 * @property {string} done
 * @property {Write} request
 * @property {Child} [intro]
 * @property {boolean} [isDangerous]
 * @property {boolean} [isUrgent] It can be confirmed before the dry run has answered, as for a stolen radio.
 * @property {boolean} [decidesNoCall] It needs no dry run, and is not in the history.
 * @property {(error: Refused) => boolean} [handles] Picks the refusals that the caller will show itself.
 */

/**
 * @param {Proposal} proposal
 * @returns {Promise<boolean | Refused>} Whether it was made, or a refusal that the caller handles.
 */
export function review({ title, action, done, request, intro, isDangerous, isUrgent, decidesNoCall, handles }) {
  const preview = h(
    "div",
    { class: "stack", "aria-busy": "true" },
    h("p", { class: "loading" }, "Trying it on recent calls…"),
  );
  const trouble = h("div", { role: "alert" });
  const confirm = button(action, make, isDangerous ? "primary danger" : "primary");
  const cancel = button("Cancel", () => dialog.close());
  const body = h("div", { class: "body stack", tabindex: 0, role: "group", "aria-label": "Effects" }, intro, preview);
  const dialog = modal(title, "review", body, trouble, h("div", { class: "bottom" }, cancel, confirm));
  /** @type {boolean | Refused} */
  let outcome = false;
  /** @type {Promise<void> | undefined} The request that makes the change. */
  let making;

  /** @param {unknown} caught */
  function fail(caught) {
    const error = expected(caught);
    if (error instanceof Refused && handles?.(error)) {
      outcome = error;
      return dialog.close();
    }
    const causes =
      error instanceof Refused && error.mistakes.length > 0 ? error.mistakes.map((it) => it.cause) : [error.message];
    const doubt =
      error instanceof Unreachable && making && " The change may have been made: see the history when it is back.";
    fill(trouble, notice("bad", causes.map(sentence).join(" "), doubt));
  }

  function make() {
    making ??= send(request)
      .then(finish, fail)
      .finally(() => {
        making = undefined;
        confirm.ariaDisabled = null;
      });
    confirm.ariaDisabled = "true";
  }

  async function finish() {
    outcome = true;
    dialog.close();
    toast(h("span", done), state.session.history && !decidesNoCall && link("#/history", "History"));
    const { revision } = state.session;
    await beat();
    if (revision === state.session.revision) invalidate();
  }

  confirm.disabled = !isUrgent;
  (isUrgent ? confirm : cancel).focus();
  (decidesNoCall ? Promise.resolve(undefined) : effects(request))
    .then((content) => {
      fill(preview, content);
      confirm.disabled = false;
      if (document.activeElement === cancel && !isDangerous) confirm.focus();
    })
    .catch((error) => {
      fill(preview);
      // An urgent change may overtake its own dry run.
      if (!making && dialog.open) fail(error);
    })
    .finally(() => preview.removeAttribute("aria-busy"));

  return new Promise((resolve) => {
    dialog.addEventListener("close", async () => {
      // Closing the dialog does not call back a request that is on its way.
      if (!outcome) await making;
      resolve(outcome);
    });
  });
}

/** @param {Write} request */
async function effects(request) {
  const path = `${request.path}?dry_run=true&differences=${LISTED_DIFFERENCES}`;
  /** @type {DryRun} */
  const run = (await send({ ...request, path })).body;
  const total = run.added + run.changed + run.removed;
  if (total === 0) return notice("plain", "This changes nothing.");
  const more = total - run.differences.length;
  return [
    run.identities_removed > 0 &&
      notice("bad", `This removes ${count(run.identities_removed, "radio or group", "radios and groups")}.`),
    differences(run.differences),
    more > 0 && h("p", { class: "muted" }, `And ${count(more, "more difference")}.`),
    h("h3", "Effect on recent calls"),
    await replayed(run.calls),
  ];
}

/** @param {DryRun["calls"]} calls */
async function replayed({ log, replayed: total, changed, examples }) {
  if (log === "off") return notice("warn", "The decision log is off, so there are no recent calls to try this on.");
  const partial =
    log === "rejections" &&
    notice("warn", "The log holds rejections only, so calls that this would newly refuse do not show.");
  if (total === 0) return [partial, notice("plain", "No call has been logged yet.")];
  const sample = `the latest ${count(total, "call")}`;
  if (changed === 0) return [partial, notice("plain", `None of ${sample} would have been decided differently.`)];

  const shown = examples.slice(0, LISTED_CALLS);
  const parties = await partiesOf(shown.map((it) => it.decision));
  const rows = shown.map(({ decision, before, after }) => {
    /** @param {Result} result */
    const outcome = (result) => {
      const isRedirected = before.verdict === "allow" && after.verdict === "allow";
      return [verdict(result), isRedirected && ` to ${result.called?.external ?? result.called?.ssi}`];
    };
    const { at, call, id } = decision;
    const cells = [
      moment(at),
      party(call.from, parties[call.from]),
      destination(decision, parties),
      outcome(before),
      outcome(after),
    ];
    return { key: id, cells };
  });
  return [
    partial,
    notice("warn", h("strong", `${number(changed)} of ${sample}`), " would have been decided differently."),
    table("Calls that would be decided differently", ["Time|time", "From", "To", "Now", "After the change"], rows),
    changed > shown.length && h("p", { class: "muted" }, `These are the latest ${shown.length}.`),
  ];
}
