// The search fields above a list. The address follows them, so a search can be bookmarked.

import { rememberQuery } from "../app/links.js";
import { h } from "./dom.js";
import { clearMistakes, field, mistakeIn, optionsOf, showMistakes } from "./fields.js";
import { button, empty } from "./parts.js";

const TYPING_MS = 200;

/** @typedef {{key: string, label: string, placeholder?: string, options?: import("./fields.js").Options, wide?: boolean}} Filter */

/**
 * @param {Route} route
 * @param {Filter[]} list
 * @param {() => void} onChange
 */
export function filters({ query, signal }, list, onChange) {
  /** @type {Record<string, string>} With the keys of the address that have no field, such as a page's cursor. */
  let values = Object.fromEntries(query);
  let timer = 0;
  const controls = list.map(({ key, placeholder, options }) => {
    const value = values[key] ?? "";
    if (options) return h("select", { name: key }, optionsOf(options, value));
    return h("input", { name: key, type: "search", value, placeholder, autocomplete: "off", spellcheck: "false" });
  });
  const fields = controls.map((control, index) => {
    const element = field(`/${control.name}`, list[index]?.label ?? "", control);
    element.classList.toggle("grow", list[index]?.wide ?? false);
    return element;
  });
  const clear = button("Clear", reset, "quiet");
  const element = h("form", { class: "filters", role: "search", oninput: typed, onsubmit: submit }, fields, clear);
  const showClear = () => clear.classList.toggle("invisible", !Object.values(values).some(Boolean));

  /** @param {Record<string, string>} [extra] */
  function apply(extra) {
    clearTimeout(timer);
    values = { ...Object.fromEntries(controls.map((it) => [it.name, it.value.trim()])), ...extra };
    rememberQuery(values);
    clearMistakes(element);
    showClear();
    onChange();
  }

  function reset() {
    for (const control of controls) control.value = "";
    controls[0]?.focus();
    apply();
  }

  /** @param {Event} event */
  function typed({ target }) {
    clearTimeout(timer);
    timer = setTimeout(apply, target instanceof HTMLSelectElement ? 0 : TYPING_MS);
  }

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    apply();
  }

  /** @param {import("../app/api.js").Refused} error */
  function refused(error) {
    if (error.status !== 400) return undefined;
    showMistakes(element, [mistakeIn(error)]);
    return empty("Correct the search above.");
  }

  showClear();
  signal.addEventListener("abort", () => clearTimeout(timer));
  return { element, values: () => values, refused };
}

/**
 * Links to the first and to the next page of a list.
 * @param {(query: import("../app/api.js").Query) => string} addressOf
 * @param {Record<string, string>} values The search.
 * @param {"before" | "after"} key
 * @param {number | string | null} cursor
 */
export function pager(addressOf, values, key, cursor) {
  const [first, next] = key === "before" ? ["Newest", "Older"] : ["First page", "Next page"];
  /** @param {string} text @param {number | string} value */
  const to = (text, value) => h("a", { class: "button small", href: addressOf({ ...values, [key]: value }) }, text);
  const links = [values[key] && to(first, ""), cursor !== null && to(next, cursor)].filter(Boolean);
  return links.length > 0 && h("div", { class: "pager" }, links);
}
