// Labelled controls, and the mistakes shown at them.

import { sentence } from "../app/words.js";
import { focusables, h, newId } from "./dom.js";

/**
 * @param {string} at The JSON pointer of what it holds.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Child} [hint]
 */
export function field(at, label, control, hint) {
  control.id = newId();
  const isBox = control instanceof HTMLInputElement && control.type === "checkbox";
  const [name, note] = [h("label", { for: control.id }, label), hint && h("p", { class: "hint", id: newId() }, hint)];
  if (note) control.setAttribute("aria-describedby", note.id);
  return h(
    "div",
    { class: isBox ? "field box" : "field", "data-at": at },
    isBox ? [control, name] : [name, control],
    note,
  );
}

/** @typedef {[value: string, text: string][]} Options */

/** @param {Options} options @param {string} value Is offered even if it is none of them. */
export function optionsOf(options, value) {
  const all = options.some(([it]) => it === value) ? options : [...options, [value, value]];
  return all.map(([it, text]) => new Option(text, it, it === value, it === value));
}

/**
 * Shows each mistake at the innermost field that holds its place, and the rest at the top.
 * @param {HTMLElement} form
 * @param {Mistake[]} mistakes
 */
export function showMistakes(form, mistakes) {
  clearMistakes(form);
  const places = new Map([...form.querySelectorAll("[data-at]")].map((it) => [it.getAttribute("data-at"), it]));
  for (const { at, cause } of mistakes) {
    let pointer = at;
    while (pointer && !places.has(pointer)) pointer = pointer.slice(0, Math.max(0, pointer.lastIndexOf("/")));
    const [place, message] = [
      places.get(pointer),
      h("p", { class: "mistake", role: "alert", id: newId() }, sentence(cause)),
    ];
    if (place) place.append(message);
    else form.prepend(message);
    place?.closest("details")?.setAttribute("open", "");
    const control = place && focusables(place)[0];
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", `${message.id} ${control.getAttribute("aria-describedby") ?? ""}`.trim());
  }
}

/** @param {HTMLElement} form */
export function focusMistake(form) {
  const control = form.querySelector("[aria-invalid]");
  if (control instanceof HTMLElement) control.focus();
  else form.querySelector(".mistake")?.scrollIntoView({ block: "center" });
}

/** @param {HTMLElement} form */
export function clearMistakes(form) {
  for (const message of form.querySelectorAll(".mistake")) message.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    const hints = control
      .getAttribute("aria-describedby")
      ?.split(" ")
      .filter((id) => document.getElementById(id));
    control.setAttribute("aria-describedby", hints?.join(" ") ?? "");
    control.removeAttribute("aria-invalid");
  }
}

/**
 * The place of a refused query or call, whose message names the key at fault in backticks.
 * @param {Error} error
 * @returns {Mistake}
 */
export const mistakeIn = ({ message }) => ({ at: `/${/`(\w+)`/.exec(message)?.[1] ?? ""}`, cause: message });
