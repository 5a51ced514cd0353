// The button that suspends or restores a radio, wherever one is listed.

import { mayChange } from "../app/session.js";
import { count, sizeOf } from "../app/words.js";
import { h } from "./dom.js";
import { button } from "./parts.js";
import { review } from "./review.js";

/** @param {Listing | undefined} listing @param {string} [style] */
export function suspendButton(listing, style = "small") {
  if (listing?.kind !== "subscriber" || !mayChange()) return undefined;
  const { ssi, name, suspended } = listing;
  const who = sizeOf(ssi) === 1 ? `radio ${ssi}` : `${count(sizeOf(ssi), "radio")}, ${ssi}`;
  const [action, done] = suspended ? ["Restore", "Restored"] : ["Suspend", "Suspended"];
  const effect = suspended
    ? "Its own rules will apply again."
    : "It will reach the emergency destinations and nothing else.";
  const ask = () =>
    review({
      title: `${action} ${who}${name ? ` (${name})` : ""}?`,
      intro: h("p", effect),
      action,
      done: `${done} ${who}.`,
      request: { method: "PATCH", path: `identities/${ssi}`, body: { suspended: suspended ? null : true } },
      isDangerous: !suspended,
      isUrgent: true,
    });
  return button(action, ask, style, `${action} ${ssi}`);
}
