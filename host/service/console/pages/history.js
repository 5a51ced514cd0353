// Who changed what, with undo.

import { get } from "../app/api.js";
import { address } from "../app/links.js";
import { mayChange, state } from "../app/session.js";
import { moment, number, words } from "../app/words.js";
import { differences } from "../ui/differences.js";
import { h } from "../ui/dom.js";
import { filters, pager } from "../ui/filters.js";
import { live } from "../ui/live.js";
import { badge, button, card, empty, heading, link, padded } from "../ui/parts.js";
import { review } from "../ui/review.js";

const PAGE = 25;
/** A change with more differences than the first has a page of its own, which shows the second at a time. */
const [LISTED, DIFFERENCES_PAGE] = [3, 100];

/** @param {Route} route */
export function historyPage(route) {
  if (!state.session.history) {
    return [
      heading("History"),
      card(undefined, empty("There is no history. Start the service with --db FILE to keep one.")),
    ];
  }
  if (route.args[0]) return changePage(route.args[0], route);
  const search = filters(
    route,
    [
      { key: "subject", label: "About", placeholder: "2001, barring.staff or site 3", wide: true },
      { key: "author", label: "By", placeholder: "A name" },
      {
        key: "since",
        label: "Since",
        options: [
          ["", "Any time"],
          ["24h", "A day ago"],
          ["7d", "A week ago"],
        ],
      },
    ],
    () => list.reload(),
  );
  const list = live({
    signal: route.signal,
    load: () => Promise.all([search.values(), get("changes", { ...search.values(), limit: PAGE })]),
    refused: search.refused,
    show: ([values, { changes, cursor }]) => [
      changes.length > 0 ? h("ol", { class: "changes" }, changes.map(entry)) : empty("No change fits."),
      pager((query) => address(["history"], query), values, "before", cursor),
    ],
  });
  return [
    heading("History", "Every change of a definition, newest first."),
    card(undefined, [search.element, list.element]),
  ];
}

/** @param {Revision} change @param {number} _index @param {Revision[]} page */
function entry(change, _index, page) {
  const undoneBy = page.find((it) => it.undoes === change.number);
  const total = change.added + change.changed + change.removed;
  const about = h(
    "div",
    { class: "about" },
    h("strong", change.author.replace(/^operator /, "")),
    h("span", { class: "muted" }, `${moment(change.at)} · change ${change.number}`),
    change.action !== "edit" && badge("info", change.undoes ? `Undoes change ${change.undoes}` : words(change.action)),
  );
  const counts = /** @type {const} */ (["added", "changed", "removed"])
    .filter((it) => change[it] > 0)
    .map((it) => `${number(change[it])} ${it}`);
  const what =
    total > LISTED
      ? link(address(["history", change.number]), counts.join(", "))
      : differences(change.differences, true);
  const action = undoneBy
    ? badge("plain", "Undone")
    : mayChange() && button("Undo", () => undo(change.number, total > LISTED), "small", `Undo change ${change.number}`);
  return h("li", { "data-key": change.number }, about, h("div", what), h("div", action));
}

/** @param {number} change */
function undo(change, isDangerous = true) {
  const request = { method: "POST", path: "undo", body: { change } };
  return review({
    title: `Undo change ${change}?`,
    action: "Undo",
    done: `Undid change ${change}.`,
    request,
    isDangerous,
  });
}

/** @param {string} change @param {Route} route */
function changePage(change, { query, signal }) {
  const skip = Number(query.get("after")) || 0;
  const { element } = live({
    signal,
    load: () => get(`changes/${encodeURIComponent(change)}`, { skip, limit: DIFFERENCES_PAGE + 1 }),
    show: ({ differences: all }) => [
      padded(differences(all.slice(0, DIFFERENCES_PAGE), true)),
      pager(
        (it) => address(["history", change], it),
        Object.fromEntries(query),
        "after",
        all.length > DIFFERENCES_PAGE ? skip + DIFFERENCES_PAGE : null,
      ),
    ],
  });
  const action = mayChange() && button("Undo", () => undo(Number(change)));
  return [
    link("#/history", "History", "back"),
    heading(`Change ${change}`, undefined, action),
    card(undefined, element),
  ];
}
