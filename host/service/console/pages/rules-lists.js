// The forms of the named lists.

import { keysOf } from "../app/json.js";
import { numberOrText, words } from "../app/words.js";
import { h } from "../ui/dom.js";
import { columns, section } from "../ui/form.js";

/** @typedef {import("../ui/definition.js").Kind} Kind */
/** @typedef {import("../ui/form.js").Form} Form */

const SERVICES = ["speech", "data", "short_data", "connectionless_packet_data", "connection_oriented_packet_data"];

/** @param {Form} form @param {string} at @param {string} what */
const prefixes = (form, at, what) => [
  columns(
    form.lines(`${at}/bar`, "Barred prefixes"),
    form.lines(`${at}/except`, "Excepted prefixes"),
    form.lines(`${at}/except_exactly`, "Excepted whole numbers"),
  ),
  form.check(`${at}/bar_all`, `Bar every ${what} that is no exception`),
];

/** @type {Kind} */
const barring = {
  layout: (form) => [
    section(
      "Telephone numbers",
      "One to a line. Of the prefixes, the longest that matches decides.",
      prefixes(form, "/definition/external", "telephone number"),
    ),
    section(
      "Radios and groups",
      "An identity is 15 digits: MCC (3), MNC (4) and SSI (8).",
      prefixes(form, "/definition/tetra", "identity"),
    ),
    section(
      "Other calls",
      undefined,
      form.check("/definition/outside_closed_user_group", "Bar everyone outside the caller's closed user group"),
      form.checks(
        "/definition/services",
        "Barred services",
        SERVICES.map((it) => [it, words(it)]),
      ),
    ),
  ],
};

const OVERRIDES = {
  override_barring: "Overrides barring",
  override_incoming_barring: "Overrides incoming barring",
  override_cad: "Overrides dispatcher authorization",
  override_incoming_cad: "Overrides incoming authorization",
  override_clir: "Always shows the caller",
  invoke_colp: "Shows who answered",
};

/** The form holds rows, each with its `number`, and with `MCC-MNC-SSI` as the `ssi` of another network. @type {Kind} */
const shortNumbers = {
  toForm(stored) {
    const numbers = keysOf(stored).map((key) => {
      const { mcc, mnc, ssi, ...rest } = stored[key];
      return { number: Number(key), ssi: mcc === undefined ? ssi : `${mcc}-${mnc}-${ssi}`, ...rest };
    });
    return numbers.length > 0 ? { numbers } : {};
  },
  fromForm: ({ numbers = [] }) =>
    Object.fromEntries(
      numbers.map((/** @type {Json} */ { number, ...entry }) => {
        const [mcc, mnc, ssi] = /^(\d+)-(\d+)-(\d+)$/.exec(entry.ssi)?.slice(1).map(numberOrText) ?? [];
        return [number, ssi === undefined ? entry : { ...entry, mcc, mnc, ssi }];
      }),
    ),
  locate: (at, { numbers = [] }) =>
    at.replace(
      /^\/([^/]+)/,
      (_, key) => `/numbers/${numbers.findIndex((/** @type {Json} */ it) => String(it.number) === key)}`,
    ),
  check: ({ numbers = [] }) => numberMistakes("/definition/numbers", numbers, "0 to 255"),
  layout: (form) =>
    form.rows("/definition/numbers", "short number", (at) => {
      const chosen = Object.entries(OVERRIDES).filter(([key]) => form.get(`${at}/${key}`));
      const boxes = Object.entries(OVERRIDES).map(([key, label]) => form.check(`${at}/${key}`, label));
      const summary = h("summary", chosen.map(([, label]) => label).join(", ") || "Options");
      return [
        form.number(`${at}/number`, "Short number"),
        form.identity(`${at}/ssi`, "Radio, group or gateway"),
        form.text(`${at}/external`, "Telephone number"),
        h("details", summary, h("div", { class: "boxes" }, boxes)),
      ];
    }),
};

/**
 * Rows that will be the keys of a table need a number each, and no two the same.
 * @param {string} at
 * @param {{number?: number | string}[]} rows
 * @param {string} range
 * @returns {Mistake[]}
 */
export function numberMistakes(at, rows, range) {
  return rows.flatMap(({ number }, index) => {
    const isRepeated = rows.findIndex((it) => it.number === number) < index;
    const cause = number === undefined ? `give a number from ${range}` : isRepeated && `${number} is used twice`;
    return cause ? [{ at: `${at}/${index}/number`, cause }] : [];
  });
}

/** @type {Kind} */
const accessPriority = {
  layout: (form) => [
    h("p", { class: "hint" }, "The levels, 0 to 7, for an application's low and high priority."),
    h(
      "div",
      { class: "levels" },
      [...SERVICES, "status", "all"].map((service) => {
        const [at, name] = [`/definition/${service}`, service === "all" ? "Any other service" : words(service)];
        const fields = columns(form.number(`${at}/low`, "Low"), form.number(`${at}/high`, "High"));
        return h("fieldset", { "data-at": at }, h("legend", name), fields);
      }),
    ),
  ],
};

export const LISTS = new Map([
  ["barring", barring],
  ["short_numbers", shortNumbers],
  ["access_priority", accessPriority],
]);
