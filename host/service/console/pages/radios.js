// Finds radios and groups, by number or name.

import { get } from "../app/api.js";
import { siteNames } from "../app/directory.js";
import { address, definitionAddress } from "../app/links.js";
import { count, MAX_SSI, sizeOf } from "../app/words.js";
import { h } from "../ui/dom.js";
import { filters, pager } from "../ui/filters.js";
import { live } from "../ui/live.js";
import { card, empty, heading, link, notice, table } from "../ui/parts.js";
import { suspendButton } from "../ui/suspension.js";
import { radioPage, siteLink, standing } from "./radio.js";

const PAGE = 50;

/** @param {Route} route */
export function radiosPage(route) {
  if (route.args[0]) return radioPage(route.args[0], route);
  const search = filters(
    route,
    [
      { key: "q", label: "Number or name", placeholder: "2001, 2000-2499 or part of a name", wide: true },
      {
        key: "kind",
        label: "Kind",
        options: [
          ["", "Any"],
          ["subscriber", "Radios"],
          ["group", "Groups"],
        ],
      },
      {
        key: "suspended",
        label: "State",
        options: [
          ["", "Any"],
          ["true", "Suspended"],
          ["false", "Not suspended"],
        ],
      },
      { key: "site", label: "At site", placeholder: "Its number" },
    ],
    () => list.reload(),
  );
  const list = live({
    signal: route.signal,
    load: () => Promise.all([search.values(), find(search.values()), siteNames()]),
    refused: search.refused,
    show: ([values, { identities, cursor }, sites]) => [
      values.uses && notice("plain", `These use ${values.uses}.`),
      identities.length > 0 ? listingTable(identities, sites) : empty("No radio or group fits."),
      pager((query) => address(["radios"], query), values, "after", cursor),
    ],
  });
  queueMicrotask(() => matchMedia("(hover: hover)").matches && search.element.querySelector("input")?.focus());
  list.element.classList.add("plain-links");
  return [heading("Radios and groups"), card(undefined, [search.element, list.element])];
}

/**
 * Digits are taken as an identity, and as part of a name if nobody has that identity.
 * @param {Record<string, string>} values
 * @returns {Promise<{identities: Listing[], cursor: number | null}>}
 */
async function find({ q = "", ...rest }) {
  const [, first, last = first] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(q) ?? [];
  if (Number(first) <= Number(last) && Number(last) <= MAX_SSI) {
    const page = await get("identities", { ...rest, ssi: `${first}-${last}`, limit: PAGE });
    if (page.identities.length > 0) return page;
  }
  return get("identities", { ...rest, name: q, limit: PAGE });
}

/** @param {Listing[]} listings @param {Record<number, string | undefined>} sites */
function listingTable(listings, sites) {
  const rows = listings.map((listing) => {
    const { ssi, name, site, barring, short_numbers: shortNumbers } = listing;
    const size =
      sizeOf(ssi) > 1 && h("span", { class: "kind" }, count(sizeOf(ssi), listing.kind === "group" ? "group" : "radio"));
    const cells = [
      link(address(["radios", ssi]), ssi, "opens ssi"),
      [name, " ", size],
      standing(listing),
      siteLink(site, sites),
      barring && link(definitionAddress("barring", barring), barring),
      shortNumbers && link(definitionAddress("short_numbers", shortNumbers), shortNumbers),
      suspendButton(listing),
    ];
    return { key: ssi, cells };
  });
  return table(
    "Radios and groups",
    ["Identity|time", "Name", "State", "Site", "Barring|wide", "Short numbers|wide", "|end"],
    rows,
  );
}
