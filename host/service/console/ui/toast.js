// A short word that something was done.

import { fill, h } from "./dom.js";
import { icon } from "./icons.js";

const SHOWN_MS = 6000;

export const toasts = h("div", { class: "toasts", role: "status" });

/** @param {Child[]} content */
export function toast(...content) {
  const element = h("div", { class: "toast" }, icon("pass"), content);
  fill(toasts, element);
  setTimeout(() => element.remove(), SHOWN_MS);
}
