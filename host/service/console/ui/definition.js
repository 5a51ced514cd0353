// The editor of a named definition, such as a barring list or an area, and the list to choose one from.

import { definitionPath, send } from "../app/api.js";
import { definitionAddress } from "../app/links.js";
import { count, TABLES } from "../app/words.js";
import { h, refill } from "./dom.js";
import { Editor } from "./editor.js";
import { button, empty } from "./parts.js";
import { review } from "./review.js";

const MAX_LISTED = 100;

/**
 * @typedef {object} Kind How one table is edited. The form holds `{name, definition}`.
 * @property {(form: import("./form.js").Form) => Child} layout
 * @property {boolean} [isBare] Its routes take the definition alone, and not a piece of a network file.
 * @property {Json} [blank] What a new one starts as.
 * @property {(stored: Json) => Json} [toForm] Where the form holds the definition in another shape.
 * @property {(edited: Json, base: Json) => Json} [fromForm]
 * @property {(at: string, edited: Json) => string} [locate] Where a place in the stored shape is in the form's.
 * @property {(edited: Json) => Mistake[]} [check]
 * @property {(edited: Json) => void} [edited]
 */

/**
 * @param {string} table
 * @param {string | undefined} name None for a new one.
 * @param {Kind} kind
 * @param {string} home Where to go when it has been deleted.
 * @param {AbortSignal} signal
 */
export function definitionEditor(table, name, kind, home, signal) {
  const noun = TABLES[table]?.toLowerCase();
  const { isBare, toForm = (it) => it, fromForm = (it) => it, locate = (at) => at } = kind;

  /** @param {string} etag */
  async function remove(etag) {
    const request = { method: "DELETE", path: definitionPath(table, name ?? ""), headers: { "If-Match": etag } };
    const words = { title: `Delete ${noun} “${name}”?`, action: "Delete", done: `Deleted ${noun} “${name}”.` };
    if (!(await review({ ...words, request, isDangerous: true }))) return;
    editor.discard();
    location.hash = home;
  }

  /** @type {import("./editor.js").Resource} */
  const resource = {
    key: JSON.stringify([table, name ?? kind.blank]),
    name: (value) => `${noun} “${value.name}”`,
    async read() {
      if (name === undefined) return { value: kind.blank ? { definition: kind.blank } : {} };
      const { body, etag } = await send({ method: "GET", path: definitionPath(table, name) });
      const definition = toForm(isBare ? body.definition : body[table][name]);
      return { value: Object.keys(definition).length > 0 ? { name, definition } : { name }, etag };
    },
    write(value, base) {
      const definition = fromForm(value.definition ?? {}, base.definition ?? {});
      const body = isBare ? definition : { [table]: { [value.name]: definition } };
      return { method: "PUT", path: definitionPath(table, value.name), body };
    },
    layout: (form) => [name === undefined && form.text("/name", "Name"), kind.layout(form)],
    locate: (at, value) =>
      `/definition${locate(isBare ? at : at.replace(/^\/[^/]*\/[^/]*/, ""), value.definition ?? {})}`,
    check: (value) => [
      // A browser would take `.` or `..` in a path for a folder.
      ...(/^\.{0,2}$/.test(value.name ?? "") ? [{ at: "/name", cause: "give it a name" }] : []),
      ...(kind.check?.(value.definition ?? {}) ?? []),
    ],
    edited: (value) => kind.edited?.(value.definition ?? {}),
    saved(value) {
      if (name === undefined) location.hash = definitionAddress(table, value.name);
    },
    actions: (etag) => button("Delete", () => remove(etag), "quiet danger"),
  };
  const editor = new Editor(resource, signal);
  return editor;
}

/** What was last searched for in each table, which stays while the user goes from one definition to the next. */
const searches = new Map();

/**
 * @param {string} table
 * @param {string | undefined} current
 * @param {(definition: Definition) => Child} describe
 * @returns {(all: Definition[]) => Child} Draws the list.
 */
export function picker(table, current, describe) {
  const search = h("input", {
    type: "search",
    placeholder: "Find by name",
    "aria-label": "Find by name",
    value: searches.get(table),
  });
  const list = h("div", { class: "choices" });
  const element = h("div", { class: "picker" }, search, list);
  /** @type {Definition[]} */
  let definitions = [];

  function draw() {
    searches.set(table, search.value);
    const wanted = search.value.trim().toLowerCase();
    const found = definitions.filter((it) => it.name.toLowerCase().includes(wanted));
    const links = found.slice(0, MAX_LISTED).map((it) => {
      const attributes = { href: definitionAddress(table, it.name), "aria-current": it.name === current && "true" };
      return h("a", attributes, h("span", it.name), h("small", describe(it)));
    });
    const rest = found.length - links.length;
    refill(list, [
      links,
      rest > 0 && empty(`${count(rest, "other")}: type more of the name.`),
      found.length === 0 && empty("None."),
    ]);
  }

  search.addEventListener("input", draw);
  return (all) => {
    definitions = all;
    draw();
    return element;
  };
}
