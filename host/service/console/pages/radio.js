// One radio, group or range of them: its rules, site and latest calls.

import { get, Refused, send } from "../app/api.js";
import { definitionNames, siteNames } from "../app/directory.js";
import { keysOf, patch, pick } from "../app/json.js";
import { address, definitionAddress } from "../app/links.js";
import { state, whyNoLog } from "../app/session.js";
import { count, numberOrText, sizeOf, TABLES } from "../app/words.js";
import { decisionTable, loadDecisions } from "../ui/decisions.js";
import { h } from "../ui/dom.js";
import { Editor } from "../ui/editor.js";
import { columns, section } from "../ui/form.js";
import { live } from "../ui/live.js";
import { badge, card, empty, facts, heading, link, notice, padded } from "../ui/parts.js";
import { suspendButton } from "../ui/suspension.js";
import { numberMistakes } from "./rules-lists.js";

const EDITED_KEYS = [
  "name",
  "barring",
  "short_numbers",
  "access_priority",
  "closed_user_group",
  "valid_until",
  "areas",
];
const LATEST_CALLS = 12;

/** @param {Listing} listing */
export function standing({ kind, suspended, expired }) {
  if (kind === "group") return badge("plain", "Group");
  if (expired) return badge("bad", "Expired");
  return suspended ? badge("bad", "Suspended") : badge("good", "Active");
}

/** @param {number | undefined} site @param {Record<number, string | undefined>} names */
export function siteLink(site, names) {
  return site !== undefined && link(address(["map"], { site }), names[site] ?? `Site ${site}`);
}

/** @param {string} range @param {Route} route */
export function radioPage(range, { signal }) {
  /** @type {Child} Made once, so that what is typed outlasts a redrawing of the rest. */
  let cards;
  const body = h("div", { class: "pair" });
  const top = live({
    signal,
    everyMs: 5000,
    load: () => Promise.all([get("identities", { ssi: range, limit: 2 }), siteNames()]),
    show([{ identities }, sites]) {
      /** @type {Listing | undefined} */
      const first = identities[0];
      if (!cards) {
        const calls = latestCalls(range, first?.kind === "group" ? "to" : "from", signal);
        cards = [first && card("Rules", new Editor(rules(range, first.kind), signal).element), calls];
        body.append(...cards.filter((it) => it instanceof Node));
      }
      if (!first) return heading(range, "It is not listed, so it has no rules of its own.");
      return summary(range, first, identities.length > 1, sites);
    },
  });
  top.element.classList.add("stack");
  return [link("#/radios", "Radios and groups", "back"), top.element, body];
}

/**
 * @param {string} range
 * @param {Listing} first
 * @param {boolean} isMixed Whether the range holds other entries too.
 * @param {Record<number, string | undefined>} sites
 */
function summary(range, first, isMixed, sites) {
  const [isGroup, ssi] = [first.kind === "group", Number.parseInt(range, 10)];
  const actions = [
    state.session.history && link(address(["history"], { subject: range }), "History", "button"),
    link(address(["try"], isGroup ? { to: ssi, group: true } : { from: ssi }), "Try a call", "button"),
    !isMixed && suspendButton(first, first.suspended ? "primary" : "danger"),
  ];
  const title = [h("span", { class: "ssi" }, range), first.name && ` ${first.name}`];
  if (isMixed) {
    const text =
      "These differ in their rules, state or site. The form shows the first, and sets what you change for all. ";
    return [
      heading(title, undefined, actions),
      notice("warn", text, link(address(["radios"], { q: range }), "List them")),
    ];
  }
  const about = facts([
    ["State", standing(first)],
    ["Size", sizeOf(first.ssi) > 1 && count(sizeOf(first.ssi), isGroup ? "group" : "radio")],
    ["Site", !isGroup && (siteLink(first.site, sites) || "Not registered")],
    ...usedDefinitions(first),
  ]);
  return [heading(title, undefined, actions), card(undefined, padded(about))];
}

/** @param {Json} entry @returns {[string, Child][]} */
function usedDefinitions(entry) {
  /** @param {string} table @param {string | undefined} name */
  const to = (table, name) => name && link(definitionAddress(table, name), name);
  return [
    ...["barring", "short_numbers", "access_priority"].map(
      (it) => /** @type {[string, Child]} */ ([TABLES[it], to(it, entry[it])]),
    ),
    ...keysOf(entry.areas).map((it) => /** @type {[string, Child]} */ ([`Area ${it}`, to("areas", entry.areas[it])])),
    ["Accepts calls from", entry.accepts_from && (entry.accepts_from.join(", ") || "Nobody")],
    ["May define for", entry.may_define?.join(", ")],
  ];
}

/** @param {string} range @param {"from" | "to"} key @param {AbortSignal} signal */
function latestCalls(range, key, signal) {
  const why = whyNoLog() ?? (sizeOf(range) > 1 && "Open one number of the range to see its calls.");
  if (why) return card("Latest calls", empty(why));
  const { element } = live({
    signal,
    everyMs: 2000,
    load: () => loadDecisions({ [key]: range, limit: LATEST_CALLS }),
    show: (page) =>
      page.decisions.length > 0 ? decisionTable(page, key === "from" ? "To" : "From") : empty("None is logged."),
  });
  return card("Latest calls", element, link(address(["calls"], { [key]: range }), "All its calls"));
}

/**
 * The form holds `areas` as rows of `number` and `name`.
 * @param {string} range
 * @param {Listing["kind"]} kind
 * @returns {import("../ui/editor.js").Resource}
 */
function rules(range, kind) {
  const path = `identities/${range}`;
  /** @param {Json} value */
  const stored = ({ areas, ...rest }) => ({
    ...rest,
    ...(areas && { areas: Object.fromEntries(areas.map((/** @type {Json} */ it) => [it.number, it.name])) }),
  });
  return {
    key: path,
    name: () => `the rules of ${range}`,
    async read() {
      const { body, etag } = await send({ method: "GET", path });
      const entry = body[`${kind}s`]?.[0];
      if (!entry) throw new Refused(404, { error: `there is no such ${kind} any more` });
      const value = pick(entry, EDITED_KEYS);
      if (value.areas)
        value.areas = keysOf(value.areas).map((it) => ({ number: numberOrText(it), name: entry.areas[it] }));
      return { value, etag };
    },
    write: (value, base) => ({ method: "PATCH", path, body: patch(stored(base), stored(value)) }),
    check: ({ areas = [] }) => areaMistakes(areas),
    locate: (at, { areas = [] }) =>
      at.replace(
        /^\/areas\/([^/]+)/,
        (_, key) => `/areas/${areas.findIndex((/** @type {Json} */ it) => String(it.number) === key)}`,
      ),
    layout: (form) => [
      form.text("/name", "Name"),
      columns(
        kind === "subscriber" && form.choice("/barring", "Barring list", definitionNames("barring")),
        form.choice("/short_numbers", "Short numbers", definitionNames("short_numbers")),
      ),
      columns(
        form.choice("/access_priority", "Access priority", definitionNames("access_priority")),
        form.number("/closed_user_group", "Closed user group", { placeholder: "None" }),
      ),
      kind === "subscriber" &&
        form.text("/valid_until", "Valid until", {
          placeholder: "No end",
          hint: "A date or time, after which it counts as suspended",
        }),
      section(
        "Areas",
        "A call selects an area by its number.",
        form.rows("/areas", "area", (at) => [
          form.number(`${at}/number`, "Number"),
          form.choice(`${at}/name`, "Area", definitionNames("areas"), { placeholder: "Choose one" }),
        ]),
      ),
    ],
  };
}

/** @param {{number?: number, name?: string}[]} areas @returns {Mistake[]} */
function areaMistakes(areas) {
  const unnamed = areas.flatMap(({ name }, index) =>
    name ? [] : [{ at: `/areas/${index}/name`, cause: "choose an area" }],
  );
  return [...numberMistakes("/areas", areas, "1 to 255"), ...unnamed];
}
