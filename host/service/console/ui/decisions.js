// Logged calls as a table, each of which opens its explanation.

import { explain, get } from "../app/api.js";
import { entries, partiesOf } from "../app/directory.js";
import { address } from "../app/links.js";
import { kindOf, moment } from "../app/words.js";
import { modal } from "./dialog.js";
import { h } from "./dom.js";
import { outcome, steps } from "./explanation.js";
import { live } from "./live.js";
import { facts, link, notice, party, subjectLink, table, verdict } from "./parts.js";
import { suspendButton } from "./suspension.js";

/** @typedef {import("../app/directory.js").Entries} Entries */

/** @param {import("../app/api.js").Query} query */
export async function loadDecisions(query) {
  /** @type {{decisions: Decision[], cursor: number | null}} */
  const page = await get("decisions", query);
  return { ...page, parties: await partiesOf(page.decisions) };
}

/** Where a call goes, and what kind it is. @param {Decision} decision @param {Entries} parties */
export function destination({ call, called }, parties) {
  const external = called?.external ?? call.external;
  // `to` is text for an identity of another network, whose SSI means someone else here.
  const ssi = typeof call.to === "string" ? undefined : called?.ssi;
  const plain = external ?? (ssi === undefined && call.to);
  const target = plain ? h("span", { class: "ssi" }, plain) : ssi !== undefined && party(ssi, parties[ssi]);
  return [target, " ", h("span", { class: "kind" }, kindOf(call))];
}

/**
 * @param {{decisions: Decision[], parties: Entries}} page
 * @param {"From" | "To"} [only] Makes a narrow table, with that party alone.
 */
export function decisionTable({ decisions, parties }, only) {
  const rows = decisions.map((decision) => {
    const { id, at, call, rule } = decision;
    const label = `Explain the call of ${call.from} at ${moment(at)}`;
    const open = h(
      "button",
      { class: "opens", "aria-label": label, onclick: () => explainDecision(decision) },
      moment(at),
    );
    const [from, to] = [party(call.from, parties[call.from]), destination(decision, parties)];
    const action = decision.verdict !== "allow" && suspendButton(parties[call.from]);
    const cells = only
      ? [open, only === "To" ? to : from, verdict(decision)]
      : [open, from, to, verdict(decision), rule && subjectLink(rule), action];
    return { key: id, cells };
  });
  const columns = only
    ? ["Time|time", only, "Verdict"]
    : ["Time|time", "From|who", "To|who", "Verdict|verdict", "Rule|wide", "|end"];
  return table("Calls", columns, rows);
}

/** @param {Decision} decision */
function explainDecision(decision) {
  const { at, call, rule, decided_by: decidedBy } = decision;
  const isCall = call.to !== undefined || call.short !== undefined;
  const closed = new AbortController();
  const { element } = live({
    signal: closed.signal,
    load: () => Promise.all([isCall ? explain({ ...call, at }) : undefined, entries([call.from])]),
    show: ([explanation, parties]) => [
      explanation && h("p", { class: "lead" }, explanation.request),
      outcome(decision, rule),
      facts([
        ["Caller", party(call.from, parties[call.from])],
        ["Site", call.site !== undefined && link(address(["map"], { site: call.site }), call.site)],
        ["Decided in", decidedBy === "fpga" ? "The board" : "Software"],
      ]),
      explanation &&
        isDifferent(explanation) &&
        notice(
          "warn",
          "The definitions have changed since. These steps follow today's, which give: ",
          verdict(explanation),
        ),
      explanation && steps(explanation),
      h(
        "div",
        { class: "actions" },
        suspendButton(parties[call.from], ""),
        isCall && link(address(["try"], call), "Try it with changes", "button"),
        link(address(["calls"], { from: call.from }), "This radio's calls", "button"),
      ),
    ],
  });

  /** @param {Explanation} now */
  const isDifferent = (now) =>
    now.verdict !== decision.verdict || now.reason !== decision.reason || now.rule?.name !== rule;

  element.classList.add("body", "stack");
  modal(`Call at ${moment(at)}`, "drawer", element).addEventListener("close", () => closed.abort());
}
