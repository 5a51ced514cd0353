// Modal dialogs. The browser keeps the focus inside, and gives it back.

import { h, newId } from "./dom.js";
import { iconButton } from "./parts.js";

/**
 * Opens a dialog, which is removed when it closes.
 * @param {string} title
 * @param {"review" | "drawer" | "sign-in"} style
 * @param {Child[]} content
 * @returns {HTMLDialogElement}
 */
export function modal(title, style, ...content) {
  const id = newId();
  const close = style !== "sign-in" && iconButton("refuse", "Close", () => dialog.close());
  const top = h("div", { class: "top" }, h("h2", { id }, title), close);
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { class: style, "aria-labelledby": id }, h("div", { class: "sheet" }, top, content));
  dialog.addEventListener("close", () => dialog.remove());
  if (style === "drawer") dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
