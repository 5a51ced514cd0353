// Verdicts over time. Refusals get a scale of their own, since the allowed calls would flatten them.

import { address } from "../app/links.js";
import { moment, number, REASONS, reason } from "../app/words.js";
import { h } from "./dom.js";

/** @typedef {{start: number, allowed: number, refused: Map<string, number>}} Step */

/** @param {Iterable<number>} values */
export const sum = (values) => [...values].reduce((a, b) => a + b, 0);

/** @param {string} code */
const colour = (code) => `reason-${Object.keys(REASONS).indexOf(code) + 1}`;

/** @param {string} code */
const swatch = (code) => h("i", { class: `swatch ${colour(code)}` });

/** The totals of the refusals, by reason, most first. @param {Omit<Count, "at">[]} counts */
function byReason(counts) {
  /** @type {Map<string, number>} */
  const totals = new Map();
  for (const { verdict, reason: code = verdict, count } of counts) {
    if (verdict !== "allow") totals.set(code, (totals.get(code) ?? 0) + count);
  }
  return [...totals].sort((a, b) => b[1] - a[1]);
}

/** @param {Omit<Count, "at">[]} counts @param {string} [since] Makes each reason a link to its calls. */
export function legend(counts, since) {
  const items = byReason(counts).map(([code, total]) => {
    const content = [swatch(code), reason(code), h("b", number(total))];
    const query = { [code in REASONS ? "reason" : "verdict"]: code, since };
    return h("li", since ? h("a", { href: address(["calls"], query) }, content) : h("span", content));
  });
  return items.length > 0 ? h("ul", { class: "legend" }, items) : h("p", { class: "muted" }, "No call was refused.");
}

/**
 * @param {Count[]} counts
 * @param {{start: number, stepMs: number, length: number}} axis
 * @param {boolean} hasAllowed Whether the log holds allowed calls.
 */
export function chart(counts, { start, stepMs, length }, hasAllowed) {
  /** @type {Step[]} */
  const steps = Array.from({ length }, (_, index) => ({
    start: start + index * stepMs,
    allowed: 0,
    refused: new Map(),
  }));
  for (const { at, verdict, reason: code = verdict, count } of counts) {
    const step = steps[Math.round((Date.parse(at) - start) / stepMs)];
    if (step && verdict === "allow") step.allowed += count;
    else step?.refused.set(code, (step.refused.get(code) ?? 0) + count);
  }
  const order = byReason(counts).map(([code]) => code);
  const tooltip = h("div", { class: "tooltip", hidden: true });

  /** @param {Step} step @param {number} index */
  function describe(step, index) {
    const reasons = order.filter((code) => step.refused.has(code));
    tooltip.replaceChildren(
      h("strong", `${moment(step.start, "minute")} – ${moment(step.start + stepMs, "minute")}`),
      hasAllowed ? h("div", h("i", { class: "swatch allowed" }), "Allowed", h("b", number(step.allowed))) : "",
      ...reasons.map((code) => h("div", swatch(code), reason(code), h("b", number(step.refused.get(code) ?? 0)))),
    );
    tooltip.hidden = false;
    tooltip.style.left = `${(100 * (index + 0.5)) / length}%`;
    tooltip.classList.toggle("before", index > length / 2);
  }

  /** @param {string} title @param {string} verdict @param {(step: Step) => [string, number][]} parts */
  function plot(title, verdict, parts) {
    const top = roundUp(Math.max(...steps.map((step) => sum(parts(step).map(([, count]) => count)))));
    const bars = steps.map((step, index) => {
      const pieces = parts(step).map(([style, count]) => {
        const piece = h("i", { class: style });
        piece.style.height = `${(100 * count) / top}%`;
        return piece;
      });
      const [since, until] = [step.start, step.start + stepMs].map((it) => new Date(it).toISOString());
      const onclick = () => location.assign(address(["calls"], { verdict, since, until }));
      return h("div", { onclick, onpointerenter: () => describe(step, index) }, pieces);
    });
    const scale = h(
      "div",
      { class: "scale" },
      [top, top / 2, 0].map((it) => h("span", number(it))),
    );
    return [h("h3", title), h("div", { class: `plot ${verdict}` }, scale, h("div", { class: "bars" }, bars))];
  }

  const ticks = [0, 1, 2, 3].map((quarter) =>
    h("span", moment(start + Math.round((quarter * length) / 4) * stepMs, "minute")),
  );
  const onpointerleave = () => tooltip.toggleAttribute("hidden", true);
  return h(
    "div",
    { class: "chart", role: "img", "aria-label": "Calls over time. The list below gives the totals.", onpointerleave },
    hasAllowed && plot("Allowed", "allow", (step) => [["allowed", step.allowed]]),
    plot("Refused", "reject", (step) => order.map((code) => [colour(code), step.refused.get(code) ?? 0])),
    h("div", { class: "ticks" }, ticks, h("span", "now")),
    h("div", { class: "overlay" }, tooltip),
  );
}

/** The top of a scale: a round number whose half is whole. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  const tops = [1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10].map((it) => Math.round(it * unit));
  return tops.find((it) => it >= value && it % 2 === 0) ?? 10 * unit;
}
