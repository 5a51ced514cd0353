// A call's verdict, and the steps that led to it.

import { count, reason, words } from "../app/words.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { subjectLink } from "./parts.js";

/** @type {Record<string, [import("./icons.js").Name, string]>} */
const EFFECTS = {
  pass: ["pass", "Passed"],
  refuse: ["refuse", "Refused"],
  exempt: ["exempt", "Exempt"],
  skip: ["minus", "Skipped"],
};

/** @param {Result & {area_sites?: number[]}} result @param {string | undefined} rule */
export function outcome({ verdict, reason: why, called, area_sites: sites }, rule) {
  const isAllowed = verdict === "allow";
  const title = why ? `Refused: ${reason(why).toLowerCase()}` : isAllowed ? "Allowed" : words(verdict);
  const goesTo =
    isAllowed &&
    called &&
    `It goes to ${called.external ?? called.ssi}${sites ? `, at ${count(sites.length, "site")}` : ""}. `;
  const detail = h("p", goesTo, rule && ["Decided by ", subjectLink(rule)]);
  return h(
    "div",
    { class: `outcome ${isAllowed ? "good" : "bad"}` },
    icon(isAllowed ? "pass" : "refuse"),
    h("div", h("strong", title), detail),
  );
}

/** @param {Explanation} explanation */
export function steps(explanation) {
  const items = explanation.steps.map(({ topic, effect, text, rule }) => {
    const [name, label] = EFFECTS[effect] ?? ["minus", effect];
    const mark = h("span", { class: "mark", role: "img", "aria-label": label }, icon(name));
    const title = h("div", { class: "topic" }, h("strong", words(topic)), rule && subjectLink(rule.name));
    return h("li", { class: effect }, mark, h("div", title, h("p", text)));
  });
  return h("ol", { class: "steps", "aria-label": "Steps" }, items);
}
