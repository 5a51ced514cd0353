// The pieces that pages are made of.

import { address, subjectAddress } from "../app/links.js";
import { reason, words } from "../app/words.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

/** @typedef {"good" | "bad" | "warn" | "info" | "plain"} Tone */

/** @param {Child} title @param {Child} [summary] @param {Child} [actions] */
export function heading(title, summary, actions) {
  const text = h("div", h("h1", title), summary && h("p", { class: "muted" }, summary));
  return h("div", { class: "heading" }, text, h("div", { class: "actions" }, actions));
}

/** @param {Child} title @param {Child} content @param {Child} [actions] */
export function card(title, content, actions) {
  const top = title && h("header", h("h2", title), actions && h("div", { class: "actions" }, actions));
  return h("section", { class: "card" }, top, content);
}

/** @param {Child[]} content */
export const padded = (...content) => h("div", { class: "padded stack" }, content);

/** @param {Child[]} content */
export const empty = (...content) => h("p", { class: "empty" }, content);

/** @param {Tone} tone @param {Child[]} content */
export const notice = (tone, ...content) => h("div", { class: `notice ${tone}` }, content);

/** @param {Tone} tone @param {Child} text */
export const badge = (tone, text) => h("span", { class: `badge ${tone}` }, text);

/** @param {string | undefined} href @param {Child} text @param {string} [style] */
export const link = (href, text, style) => (href ? h("a", { href, class: style }, text) : h("span", text));

/**
 * @param {Child} text
 * @param {() => unknown} onclick
 * @param {string} [style] Any of `primary`, `danger`, `small` and `quiet`.
 * @param {string} [label] What a screen reader says, where the text alone does not tell one row's from another's.
 */
export function button(text, onclick, style = "", label = undefined) {
  return h("button", { type: "button", class: `button ${style}`, "aria-label": label, onclick }, text);
}

/** @param {import("./icons.js").Name} name @param {string} label @param {() => unknown} onclick */
export function iconButton(name, label, onclick) {
  return h(
    "button",
    { type: "button", class: "button square", "aria-label": label, title: label, onclick },
    icon(name),
  );
}

/** A link to what the service calls `barring.staff`, say. @param {string} subject */
export const subjectLink = (subject) => link(subjectAddress(subject), subject);

/** A radio or group, by its number and name. @param {number | string} ssi @param {{name?: string}} [listing] */
export function party(ssi, listing) {
  const content = [
    h("span", { class: "ssi" }, ssi),
    listing?.name && [" ", h("span", { class: "name" }, listing.name)],
  ];
  return h("a", { class: "party", href: address(["radios", ssi]) }, content);
}

/** @param {Result & {emergency?: boolean}} result */
export function verdict(result) {
  if (result.verdict === "reject") return badge("bad", result.reason ? reason(result.reason) : "Refused");
  if (result.verdict !== "allow") return badge("warn", words(result.verdict));
  return result.emergency ? badge("info", "Emergency") : badge("good", "Allowed");
}

/** @param {[string, Child][]} pairs Those with no value are left out. */
export function facts(pairs) {
  const given = pairs.filter(([, value]) => value || value === 0);
  return h(
    "dl",
    { class: "facts" },
    given.map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );
}

/**
 * @param {string} label
 * @param {string[]} columns Each a title, and after `|` perhaps its classes. `wide` ones are left out on a tablet.
 * @param {{key: string | number, cells: Child[]}[]} rows A click anywhere on one goes to its element of class `opens`.
 */
export function table(label, columns, rows) {
  const split = columns.map((column) => column.split("|"));
  const titles = split.map(([title, style]) =>
    h("th", { scope: "col", class: style }, title || h("span", { class: "unseen" }, "Actions")),
  );
  const body = rows.map(({ key, cells }) =>
    h(
      "tr",
      { "data-key": key },
      cells.map((cell, index) => h("td", { class: split[index]?.[1] }, cell)),
    ),
  );
  const content = h(
    "table",
    { "aria-label": label },
    h("thead", h("tr", titles)),
    h("tbody", { onclick: openRow }, body),
  );
  return h("div", { class: "table" }, content);
}

/** @param {MouseEvent} event */
function openRow({ target }) {
  if (!(target instanceof Element) || target.closest("a, button, input") || getSelection()?.toString()) return;
  const opener = target.closest("tr")?.querySelector(".opens");
  if (opener instanceof HTMLElement) opener.click();
}

/**
 * A row of links, of which one is the current one.
 * @param {string} label
 * @param {{href: string, text: Child, isCurrent: boolean}[]} choices
 * @param {"tabs" | "segments"} style
 */
export function tabs(label, choices, style) {
  const links = choices.map(({ href, text, isCurrent }) => h("a", { href, "aria-current": isCurrent && "true" }, text));
  return h("nav", { class: style, "aria-label": label }, links);
}
