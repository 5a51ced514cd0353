// Fields that edit one JSON value in place. Each is addressed by a JSON pointer, as the service's mistakes are.

import { expected } from "../app/api.js";
import { entries } from "../app/directory.js";
import { read, write } from "../app/json.js";
import { MAX_SSI, numberOrText } from "../app/words.js";
import { fill, focusables, h, refill } from "./dom.js";
import { field, optionsOf } from "./fields.js";
import { icon } from "./icons.js";
import { button, iconButton } from "./parts.js";

/**
 * @typedef {object} Extras
 * @property {Child} [hint]
 * @property {string} [placeholder]
 * @property {boolean} [isNumeric] Digits make a JSON number. Otherwise they stay text, and keep their leading zeros.
 * @property {Json} [whenEmpty] The value of an empty field. The default is to remove the key.
 */

export class Form {
  element = h("div", { class: "stack" });
  /** @type {Json} */
  value = {};

  /**
   * @param {(form: Form) => Child} layout Makes the fields.
   * @param {() => void} onEdit
   * @param {boolean} isReadOnly
   */
  constructor(layout, onEdit, isReadOnly) {
    this.layout = layout;
    this.onEdit = onEdit;
    this.isReadOnly = isReadOnly;
  }

  draw() {
    refill(this.element, this.layout(this));
  }

  /** @param {string} at @returns {Json} */
  get(at) {
    return read(this.value, at);
  }

  /** @param {string} at @param {Json} value */
  set(at, value) {
    write(this.value, at, value);
    this.onEdit();
  }

  /** @param {string} at @param {string} label @param {Extras} [extras] */
  text(at, label, { hint, placeholder, isNumeric, whenEmpty } = {}) {
    const input = h("input", { value: this.get(at), placeholder, readonly: this.isReadOnly, ...PLAIN });
    input.addEventListener("input", () => {
      const text = input.value.trim();
      this.set(at, text === "" ? whenEmpty : isNumeric ? numberOrText(text) : text);
    });
    return field(at, label, input, hint);
  }

  /** @param {string} at @param {string} label @param {Extras} [extras] */
  number(at, label, extras) {
    return this.text(at, label, { ...extras, isNumeric: true });
  }

  /** An SSI, beside which stands the name that it has. @param {string} at @param {string} label */
  identity(at, label) {
    const [element, name] = [this.number(at, label, { placeholder: "SSI" }), h("span", { class: "known" })];
    const lookUp = () => {
      const ssi = this.get(at);
      name.textContent = "";
      if (!Number.isInteger(ssi) || ssi < 0 || ssi > MAX_SSI) return;
      entries([ssi]).then((found) => this.get(at) === ssi && fill(name, found[ssi]?.name), expected);
    };
    element.addEventListener("input", lookUp);
    element.append(name);
    lookUp();
    return element;
  }

  /**
   * A list, with an item to a line or between commas. A column of a spreadsheet can be pasted in.
   * @param {string} at
   * @param {string} label
   * @param {Extras} [extras]
   */
  lines(at, label, { hint, placeholder, isNumeric, whenEmpty } = {}) {
    /** @type {Json[]} */
    const items = this.get(at) ?? [];
    const rows = Math.min(Math.max(items.length + 1, 3), 10);
    const area = h("textarea", { rows, placeholder, readonly: this.isReadOnly, ...PLAIN }, items.join("\n"));
    area.addEventListener("input", () => {
      const typed = area.value
        .split(/[\n,;]/)
        .map((it) => it.trim())
        .filter(Boolean);
      this.set(at, typed.length === 0 ? whenEmpty : isNumeric ? typed.map(numberOrText) : typed);
    });
    return field(at, label, area, hint);
  }

  /** @param {string} at @param {string} label @param {Extras} [extras] */
  check(at, label, { hint, whenEmpty } = {}) {
    const box = this.box(this.get(at), (isOn) => this.set(at, isOn || whenEmpty));
    return field(at, label, box, hint);
  }

  /** A list, with a box for each possible item. @param {string} at @param {string} legend @param {import("./fields.js").Options} options */
  checks(at, legend, options) {
    /** @returns {string[]} */
    const items = () => this.get(at) ?? [];
    const boxes = options.map(([item, label]) => {
      const box = this.box(items().includes(item), (isOn) => {
        const chosen = options.map(([it]) => it).filter((it) => (it === item ? isOn : items().includes(it)));
        this.set(at, chosen.length > 0 ? chosen : undefined);
      });
      return field(`${at}/${item}`, label, box);
    });
    return h("fieldset", { "data-at": at }, h("legend", legend), h("div", { class: "boxes" }, boxes));
  }

  /** @param {boolean} checked @param {(isOn: boolean) => void} onChange */
  box(checked, onChange) {
    const box = h("input", { type: "checkbox", checked, disabled: this.isReadOnly });
    box.addEventListener("change", () => onChange(box.checked));
    return box;
  }

  /** @param {string} at @param {string} label @param {import("./fields.js").Options} options @param {Extras} [extras] */
  select(at, label, options, { hint, whenEmpty } = {}) {
    const select = h("select", { disabled: this.isReadOnly }, optionsOf(options, this.get(at) ?? ""));
    select.addEventListener("change", () => this.set(at, select.value || whenEmpty));
    return field(at, label, select, hint);
  }

  /**
   * A choice among names that have yet to be read. There may be thousands, which are listed only when it is used.
   * @param {string} at
   * @param {string} label
   * @param {Promise<string[]>} names
   * @param {Extras} [extras] The placeholder is the text for choosing none.
   */
  choice(at, label, names, extras = {}) {
    /** @type {import("./fields.js").Options} */
    const none = [["", extras.placeholder ?? "None"]];
    const element = this.select(at, label, none, extras);
    const select = element.getElementsByTagName("select")[0];
    names.then((all) => {
      if (!select) return;
      const list = () => {
        if (select.length <= 2) fill(select, optionsOf(none.concat(all.map((it) => [it, it])), select.value));
      };
      if (all.length <= MAX_EAGER_OPTIONS || document.activeElement === select) list();
      for (const type of ["pointerdown", "focus"]) select.addEventListener(type, list);
    }, expected);
    return element;
  }

  /**
   * A list of tables, with a row of fields for each.
   * @param {string} at
   * @param {string} noun What one row is.
   * @param {(at: string) => Child} row
   */
  rows(at, noun, row) {
    /** @type {Json[]} */
    const items = this.get(at) ?? [];
    /** @param {Json[]} changed */
    const replace = (changed) => {
      this.set(at, changed.length > 0 ? changed : undefined);
      this.draw();
    };
    const add = () => {
      replace([...items, {}]);
      const added = this.element.querySelector(`[data-at="${at}/${items.length}"]`);
      if (added) focusables(added)[0]?.focus();
    };
    const groups = items.map((_, index) => {
      const name = `${noun} ${index + 1}`;
      const remove = iconButton("refuse", `Remove ${name}`, () => replace(items.filter((_, it) => it !== index)));
      const attributes = { class: "row", role: "group", "aria-label": name, "data-at": `${at}/${index}` };
      return h("div", attributes, h("div", { class: "cells" }, row(`${at}/${index}`)), !this.isReadOnly && remove);
    });
    const more = this.isReadOnly
      ? items.length === 0 && h("p", "None.")
      : button([icon("plus"), `Add ${noun}`], add, "small");
    return h("div", { class: "rows", "data-at": at }, groups, more);
  }
}

const MAX_EAGER_OPTIONS = 200;
const PLAIN = { autocomplete: "off", spellcheck: "false", autocapitalize: "off" };

/** @param {Child[]} fields */
export const columns = (...fields) => h("div", { class: "columns" }, fields);

/** @param {string} legend @param {Child} summary @param {Child[]} content */
export function section(legend, summary, ...content) {
  const text = summary && h("p", { class: "hint" }, summary);
  return h("fieldset", { class: "section" }, h("legend", legend), h("div", { class: "stack" }, text, content));
}
