// Which radios have been sent their definitions, and which still wait.

import { get } from "../app/api.js";
import { siteNames } from "../app/directory.js";
import { address } from "../app/links.js";
import { mayChange } from "../app/session.js";
import { moment, number } from "../app/words.js";
import { h, refill } from "../ui/dom.js";
import { filters, pager } from "../ui/filters.js";
import { live } from "../ui/live.js";
import { badge, button, card, empty, heading, party, table } from "../ui/parts.js";
import { review } from "../ui/review.js";
import { siteLink } from "./radio.js";

const PAGE = 50;

/** @type {Record<string, string>} */
const SERVICES = { short_number: "Short number", area: "Area", barring: "Barring", access_priority: "Access priority" };

/** @type {Record<Delivery["state"], [string, import("../ui/parts.js").Tone, string]>} */
const STATES = {
  unanswered: ["No answer", "warn", "sent, not acknowledged"],
  untried: ["Not tried yet", "plain", "queued, or not registered"],
  refused: ["Refused", "bad", "the radio said no"],
  unsendable: ["Cannot be sent", "bad", "no PDU can hold it"],
  delivered: ["Delivered", "good", "up to date"],
};

/** The states from which a delivery can be sent again. */
const TRIED = ["unanswered", "refused", "delivered"];

/** @param {Route} route */
export function deliveriesPage(route) {
  const states = Object.entries(STATES).map(([key, [title]]) => /** @type {[string, string]} */ ([key, title]));
  const search = filters(
    route,
    [
      { key: "identities", label: "Radios", placeholder: "2001 or 2000-2499", wide: true },
      { key: "service", label: "Of", options: [["", "Anything"], ...Object.entries(SERVICES)] },
      { key: "state", label: "State", options: [["", "Still waiting"], ...states] },
    ],
    () => list.reload(),
  );
  const tiles = h("div", { class: "tiles five" });
  const list = live({
    signal: route.signal,
    everyMs: 3000,
    refused: search.refused,
    async load() {
      const values = search.values();
      const query = { ...values, progress: values.state ? undefined : "waiting", limit: PAGE };
      /** @type {[{deliveries: Delivery[], counts: Record<string, number>, cursor: number | null}, Record<number, string | undefined>]} */
      const [page, sites] = await Promise.all([get("deliveries", query), siteNames()]);
      return { ...page, values, sites };
    },
    show({ deliveries, counts, cursor, values, sites }) {
      refill(
        tiles,
        Object.entries(STATES).map(([state, [title, tone, detail]]) => {
          const value = h("strong", { "data-tone": counts[state] ? tone : "plain" }, number(counts[state] ?? 0));
          return h(
            "a",
            { class: "card tile", href: address(["deliveries"], { ...values, state, after: "" }) },
            h("h2", title),
            value,
            h("p", detail),
          );
        }),
      );
      if (deliveries.length === 0) return empty(values.state ? "No delivery fits." : "No radio is waiting.");
      const rows = deliveries.map((it) => row(it, sites));
      return [
        table("Deliveries", ["Radio|who", "Site|wide", "Definition", "State", "Last sent", "|end"], rows),
        pager((query) => address(["deliveries"], query), values, "after", cursor),
      ];
    },
  });

  function sendAllAgain() {
    const { identities, service, state: shown = "" } = search.values();
    const state = TRIED.includes(shown) ? shown : undefined;
    const what = state
      ? `each that is “${STATES[/** @type {Delivery["state"]} */ (state)]?.[0]}”`
      : "each that was refused or got no answer";
    const scope = [service && ` of ${SERVICES[service]?.toLowerCase()}`, identities && ` to ${identities}`]
      .filter(Boolean)
      .join("");
    return sendAgain(`Of the deliveries${scope}, ${what} starts again.`, { identities, service, state });
  }

  const action = mayChange() && button("Send all again", sendAllAgain);
  return [
    heading("Deliveries", "The definitions that radios are sent over the air.", action),
    tiles,
    card(undefined, [search.element, list.element]),
  ];
}

/** @param {Delivery} delivery @param {Record<number, string | undefined>} sites */
function row(delivery, sites) {
  const { ssi, name, site, service, number: which, state, sent, removal } = delivery;
  const subject = [SERVICES[service], which].filter((it) => it !== undefined).join(" ");
  const again = () =>
    sendAgain(`${subject} is sent to ${ssi} again.`, { identities: String(ssi), service, number: which, state });
  const cells = [
    party(ssi, { name }),
    siteLink(site, sites) || h("span", { class: "muted" }, "Not registered"),
    [subject, " ", removal && h("span", { class: "kind" }, "removal")],
    badge(STATES[state][1], STATES[state][0]),
    sent && moment(sent, "minute"),
    mayChange() && TRIED.includes(state) && button("Send again", again, "small", `Send again: ${subject} to ${ssi}`),
  ];
  return { key: `${ssi}/${subject}`, cells };
}

/** @param {string} what @param {import("../app/api.js").Query} filter */
function sendAgain(what, filter) {
  const body = Object.fromEntries(Object.entries(filter).filter(([, value]) => (value ?? "") !== ""));
  const request = { method: "POST", path: "deliveries/again", body };
  return review({
    title: "Send again?",
    intro: h("p", what),
    action: "Send again",
    done: "Sending again.",
    request,
    decidesNoCall: true,
  });
}
