// The decision log, live and searchable.

import { address } from "../app/links.js";
import { state, whyNoLog } from "../app/session.js";
import { moment, REASONS } from "../app/words.js";
import { decisionTable, loadDecisions } from "../ui/decisions.js";
import { fill, h } from "../ui/dom.js";
import { filters, pager } from "../ui/filters.js";
import { live } from "../ui/live.js";
import { card, empty, heading, notice } from "../ui/parts.js";

const PAGE = 50;

/** @param {Route} route */
export function callsPage(route) {
  const why = whyNoLog();
  if (why) return [heading("Calls"), card(undefined, empty(why))];

  const search = filters(
    route,
    [
      { key: "from", label: "From", placeholder: "Radio's SSI" },
      { key: "to", label: "To", placeholder: "SSI" },
      { key: "external", label: "Telephone number", placeholder: "As dialled" },
      {
        key: "verdict",
        label: "Verdict",
        options: [
          ["", "Any"],
          ["allow", "Allowed"],
          ["reject", "Refused"],
          ["malformed", "Malformed"],
        ],
      },
      { key: "reason", label: "Reason", options: [["", "Any"], ...Object.entries(REASONS)] },
      { key: "since", label: "Since", options: sinceOptions(route.query.get("since")) },
    ],
    () => list.reload(),
  );
  /** While it is paused, the list ends below this id. @type {number | undefined} */
  let end;
  let newest = 0;
  const list = live({
    signal: route.signal,
    everyMs: 1000,
    // A dialog gives the focus back to the row that opened it.
    isPaused: () => document.querySelector("dialog") !== null,
    async load() {
      const values = search.values();
      const page = await loadDecisions({ before: end, ...values, limit: PAGE });
      newest = Math.max(newest, page.decisions[0]?.id ?? 0);
      return { values, page };
    },
    refused: search.refused,
    show: ({ values, page }) => [
      values.until && notice("plain", `These are the calls before ${moment(values.until)}.`),
      page.decisions.length > 0 ? decisionTable(page) : empty("No logged call fits."),
      pager((query) => address(["calls"], query), values, "before", page.cursor),
    ],
  });

  const toggle = h("button", { class: "button", "data-tone": "good" }, "Pause");
  toggle.addEventListener("click", () => {
    end = end ? undefined : newest + 1;
    fill(toggle, end ? "Resume" : "Pause").dataset.tone = end ? "plain" : "good";
  });
  const holds = state.session.decisions === "all" ? "Every call, newest first." : "The log holds rejections only.";
  return [heading("Calls", `${holds} Choose one to see why.`, toggle), card(undefined, [search.element, list.element])];
}

/** @param {string | null} given A bar of the chart gives a moment. @returns {import("../ui/fields.js").Options} */
function sinceOptions(given) {
  /** @type {import("../ui/fields.js").Options} */
  const ages = [
    ["", "Any time"],
    ["1h", "An hour ago"],
    ["24h", "A day ago"],
    ["7d", "A week ago"],
  ];
  return given?.includes("T") ? [...ages, [given, moment(given)]] : ages;
}
