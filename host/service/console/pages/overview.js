// The overview: how calls are being decided, who is refused most, and what needs attention.

import { get, now } from "../app/api.js";
import { cached, entries } from "../app/directory.js";
import { address } from "../app/links.js";
import { state, whyNoLog } from "../app/session.js";
import { count, number, percent, sentence } from "../app/words.js";
import { chart, legend, sum } from "../ui/chart.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { button, card, empty, heading, link, notice, padded, party, subjectLink, table, tabs } from "../ui/parts.js";
import { suspendButton } from "../ui/suspension.js";

const EVERY_MS = 5000;
const RANKED = 5;
const LISTED_WARNINGS = 20;

const HOUR = { since: "1h", title: "Hour", minutes: 1, length: 60 };
const SPANS = [
  HOUR,
  { since: "24h", title: "Day", minutes: 30, length: 48 },
  { since: "7d", title: "Week", minutes: 180, length: 56 },
];

/** @param {Route} route */
export function overviewPage({ query, signal }) {
  const span = SPANS.find((it) => it.since === query.get("span")) ?? HOUR;
  const choices = SPANS.map((it) => ({
    href: address([""], { span: it.since }),
    text: it.title,
    isCurrent: it === span,
  }));
  const hasLog = !whyNoLog();
  const calls = live({
    signal,
    everyMs: EVERY_MS,
    load: () => load(hasLog ? span : undefined),
    show: (data) => show(data, span),
  });
  calls.element.classList.add("stack");
  const pointer = h("span");
  const checks = live({
    signal,
    load: () => cached("check"),
    show({ warnings }) {
      const jump = () => checks.element.querySelector("a")?.focus();
      fill(
        pointer,
        warnings.length > 0 && button([icon("warning"), count(warnings.length, "warning")], jump, "quiet caution"),
      );
      return warningList(warnings);
    },
  });
  const actions = [pointer, hasLog && tabs("Span of time", choices, "segments")];
  return [heading("Overview", undefined, actions), calls.element, card("Warnings", checks.element)];
}

/** @param {typeof HOUR | undefined} span */
async function load(span) {
  const [totals, log] = await Promise.all([get("metrics").then(callCounts), span && loadLog(span)]);
  return { totals, log, health: state.health };
}

/** @param {typeof HOUR} span */
async function loadLog({ minutes, length }) {
  const stepMs = minutes * 60_000;
  const start = (Math.floor(now() / stepMs) - length + 1) * stepMs;
  /** @type {Summary} */
  const summary = await get("decisions/summary", { since: new Date(start).toISOString(), step: minutes });
  const parties = await entries([...summary.callers, ...summary.destinations].map((it) => it.ssi));
  return { ...summary, parties, axis: { start, stepMs, length } };
}

/** The calls since the service started, which a viewer may read too. @param {string} metrics */
function callCounts(metrics) {
  const counts = [...metrics.matchAll(/^tetrascreen_calls_total\{(.*)\} (\d+)$/gm)].map(([, labels = "", value]) => {
    const label = Object.fromEntries([...labels.matchAll(/(\w+)="([^"]+)"/g)].map(([, name, text]) => [name, text]));
    return { verdict: label.verdict, reason: label.reason, isBoard: label.decided_by === "fpga", count: Number(value) };
  });
  return counts.filter((it) => ["allow", "reject", "malformed"].includes(it.verdict));
}

/** @param {Awaited<ReturnType<typeof load>>} data @param {typeof HOUR} span */
function show({ totals, log, health }, span) {
  const hasAllowed = state.session.decisions === "all";
  const [counts, period] =
    log && hasAllowed ? [log.counts, `in the last ${span.title.toLowerCase()}`] : [totals, "since the service started"];
  const all = sum(counts.map((it) => it.count));
  const refused = sum(counts.map((it) => (it.verdict === "allow" ? 0 : it.count)));
  const tiles = [
    inForce(health?.restrictions ?? []),
    h(
      "div",
      { class: "tiles" },
      tile("Calls", number(all), period),
      tile("Refused", number(refused), all > 0 ? `${percent(refused, all)} of them` : period),
      boardTile(health, sum(totals.map((it) => (it.isBoard ? it.count : 0))), sum(totals.map((it) => it.count))),
      storageTile(health),
    ),
  ];
  if (!log) return [tiles, card("Refusals by reason", padded(legend(totals), notice("plain", whyNoLog())))];
  const partial = !hasAllowed && notice("plain", "The log holds rejections only.");
  return [
    tiles,
    card("Verdicts", padded(partial, chart(log.counts, log.axis, hasAllowed), legend(log.counts, span.since))),
    h(
      "div",
      { class: "pair" },
      card("Most refused radios", ranking("Radio", log.callers, log.parties, span.since)),
      card("Most refused numbers", ranking("Number", log.destinations, log.parties, span.since)),
    ),
  ];
}

/** @param {string[]} names */
function inForce(names) {
  const title = h("strong", `${count(names.length, "restriction")} in force: `);
  return names.length > 0 && notice("info", title, link("#/restrictions", names.join(", ")));
}

/** @param {string} title @param {string} value @param {string} detail @param {import("../ui/parts.js").Tone} [tone] */
function tile(title, value, detail, tone) {
  return h(
    "section",
    { class: "card tile" },
    h("h2", title),
    h("strong", { "data-tone": tone }, value),
    h("p", detail),
  );
}

/** @param {Health | undefined} health @param {number} decided @param {number} all */
function boardTile(health, decided, all) {
  if (health?.device === "none") return tile("Board", "None", "software decides every call", "plain");
  const share = all > 0 ? `decided ${percent(decided, all)} of all calls` : "no calls yet";
  if (health?.device === "in_use") return tile("Board", "In use", share, "good");
  return tile("Board", "Away", `software decides meanwhile; it ${share}`, "warn");
}

/** @param {Health | undefined} health */
function storageTile(health) {
  if (health?.store === "failing") return tile("Database", "Failing", "no change can be saved", "bad");
  if (health?.writer) return tile("Database", "Stalled", "changes are waiting", "bad");
  if (health?.decisions === "failing") return tile("Database", "Log failing", "calls go unrecorded", "warn");
  if (health?.store === "none") return tile("Database", "None", "changes last until it stops", "plain");
  return tile("Database", "In order", `at change ${number(state.session.revision)}`, "good");
}

/**
 * @param {"Radio" | "Number"} title
 * @param {Ranked[]} ranked
 * @param {import("../app/directory.js").Entries} parties
 * @param {string} since
 */
function ranking(title, ranked, parties, since) {
  if (ranked.length === 0) return empty("No call was refused.");
  const rows = ranked.slice(0, RANKED).map(({ ssi, external, count: refusals }) => {
    const filter = title === "Radio" ? { from: ssi } : { to: ssi, external };
    const bar = h("i");
    bar.style.width = `${(100 * refusals) / (ranked[0]?.count ?? 1)}%`;
    const calls = h(
      "a",
      { class: "opens meter", href: address(["calls"], { ...filter, verdict: "reject", since }) },
      h("span", bar),
      number(refusals),
    );
    const action = title === "Radio" ? suspendButton(parties[ssi]) : link(calls.hash, "Calls", "button small");
    return {
      key: `${ssi}/${external}`,
      cells: [external ? h("span", { class: "ssi" }, external) : party(ssi, parties[ssi]), calls, action],
    };
  });
  return table(`Most refused: ${title}`, [title, "Refusals|share", "|end"], rows);
}

/** @param {Warning[]} warnings */
function warningList(warnings) {
  if (warnings.length === 0) return empty("The network's check finds nothing to warn of.");
  const rows = warnings.slice(0, LISTED_WARNINGS).map(({ code, subject, message }, key) => {
    const about = subjectLink(code === "no_dial_plan" ? "network.dial_plan" : subject);
    about.classList.add("opens");
    return { key, cells: [about, sentence(message)] };
  });
  const rest = warnings.length - rows.length;
  return [
    table("Warnings", ["About|who", "Warning"], rows),
    rest > 0 && empty(`And ${count(rest, "other")}, which “tetrascreen check” lists.`),
  ];
}
