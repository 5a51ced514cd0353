// What a change adds and removes, key by key.

import { compareLists, equal, isTable, keysOf } from "../app/json.js";
import { count, number } from "../app/words.js";
import { h } from "./dom.js";
import { badge, subjectLink } from "./parts.js";

const MAX_LINES = 12;
const MAX_ITEMS = 20;

/** @param {Difference[]} list @param {boolean} [hasLinks] */
export function differences(list, hasLinks = false) {
  const items = list.map(({ subject, before, after }) => {
    const mark = (before === null && badge("good", "Added")) || (after === null && badge("bad", "Removed"));
    const title = h("div", { class: "subject" }, hasLinks && after !== null ? subjectLink(subject) : subject, mark);
    return h("li", title, changedKeys(before ?? {}, after ?? {}));
  });
  return h("ul", { class: "differences" }, items);
}

/** @param {Json} before @param {Json} after */
export function changedKeys(before, after) {
  const all = lines("", before, after).map(({ key, removed, added }) =>
    h("div", h("dt", key), h("dd", marks("del", removed), marks("ins", added))),
  );
  const [first, rest] = [all.slice(0, MAX_LINES), all.slice(MAX_LINES)];
  return [
    first.length > 0 && h("dl", { class: "keys" }, first),
    rest.length > 0 && h("details", h("summary", count(rest.length, "more key")), h("dl", { class: "keys" }, rest)),
  ];
}

/**
 * @param {string} key
 * @param {Json} before
 * @param {Json} after
 * @returns {{key: string, removed: Json[], added: Json[]}[]}
 */
function lines(key, before, after) {
  if (equal(before, after)) return [];
  const given = [before, after].filter((it) => it !== undefined);
  if (given.every(isTable) && (key === "" || keysOf(before, after).length > 0)) {
    return keysOf(before, after).flatMap((it) => lines(key ? `${key}.${it}` : it, before?.[it], after?.[it]));
  }
  if (key.endsWith("polygon")) {
    /** @param {Json} parts */
    const size = (parts) => (parts ? [count(parts.flat(2).length, "corner")] : []);
    return [{ key, removed: size(before), added: size(after) }];
  }
  if (given.every(Array.isArray) && given.flat().length > 0) return [{ key, ...compareLists(before, after) }];
  return [{ key, removed: before === undefined ? [] : [before], added: after === undefined ? [] : [after] }];
}

/** @param {"ins" | "del"} tag @param {Json[]} values */
function marks(tag, values) {
  const shown = values.slice(0, MAX_ITEMS).map(plain);
  if (values.length > MAX_ITEMS) shown.push(`${number(values.length - MAX_ITEMS)} more`);
  return shown.map((text) => h(tag, text));
}

/** @param {Json} value @returns {string} */
function plain(value) {
  if (typeof value !== "object" || value === null) return String(value);
  const parts = Array.isArray(value)
    ? value.map(plain)
    : Object.entries(value).map(([key, it]) => `${key} ${plain(it)}`);
  return parts.join(", ") || "none";
}
