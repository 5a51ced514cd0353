// Builds elements. Text only ever becomes a text node, and the content security policy forbids parsing it as HTML.

/** @typedef {Record<string, string | number | boolean | undefined | ((event: never) => unknown)>} Attributes */

/**
 * An attribute that is `false` or `undefined` is left out, and a function such as `onclick` becomes a listener.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | Child} [first]
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, first, ...children) {
  const element = document.createElement(tag);
  if (typeof first !== "object" || first === null || first instanceof Node || Array.isArray(first)) {
    return fill(element, first, children);
  }
  for (const [name, value] of Object.entries(first)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, children);
}

/**
 * Replaces an element's children.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const fragment = document.createDocumentFragment();
  /** @param {Child} child */
  const add = (child) => {
    if (Array.isArray(child)) child.forEach(add);
    else if (child instanceof Node) fragment.append(child);
    else if (child || child === 0) fragment.append(String(child));
  };
  add(children);
  parent.replaceChildren(fragment);
  return parent;
}

const FOCUSABLE = "a[href], button, input, select, textarea, summary, [tabindex]";

/** @param {Element} scope @returns {HTMLElement[]} */
export const focusables = (scope) => [.../** @type {NodeListOf<HTMLElement>} */ (scope.querySelectorAll(FOCUSABLE))];

/**
 * Like `fill`, but the keyboard's focus stays at its place in the row with the same `data-key`.
 * @param {HTMLElement} parent
 * @param {Child} children
 */
export function refill(parent, children) {
  const focused = document.activeElement;
  if (children instanceof Node && children.parentNode === parent) return parent;
  if (!(focused instanceof HTMLElement && parent.contains(focused))) return fill(parent, children);
  const key = focused.closest("[data-key]")?.getAttribute("data-key");
  const scope = () => (key && parent.querySelector(`[data-key="${CSS.escape(key)}"]`)) || parent;
  const index = focusables(scope()).indexOf(focused);
  fill(parent, children);
  const candidates = focusables(scope());
  (candidates[index] ?? candidates.at(-1))?.focus({ preventScroll: true });
  return parent;
}

let ids = 0;

export const newId = () => `id-${++ids}`;
