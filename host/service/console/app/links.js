// The addresses of the console's pages.

import { withQuery } from "./api.js";

/**
 * @param {(string | number)[]} parts The page, and what it is to show.
 * @param {import("./api.js").Query} [query]
 */
export const address = (parts, query = {}) => withQuery(`#/${parts.map(encodeURIComponent).join("/")}`, query);

export function currentAddress() {
  const [, path = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  try {
    return { parts: path.split("/").map(decodeURIComponent), query: new URLSearchParams(query) };
  } catch {
    return { parts: [path], query: new URLSearchParams() };
  }
}

/** Makes the address say what the page shows, without drawing the page again. @param {import("./api.js").Query} query */
export function rememberQuery(query) {
  history.replaceState(null, "", address(currentAddress().parts, query));
}

/** @param {string} table @param {string} name */
export function definitionAddress(table, name) {
  if (table === "areas") return address(["map", name]);
  return address(table === "restrictions" ? [table, name] : ["rules", table, name]);
}

/** The service's name for a definition, with the quotes of a TOML key. @param {string} table @param {string} name */
export const subjectOf = (table, name) => `${table}.${/^[\w-]+$/.test(name) ? name : JSON.stringify(name)}`;

/**
 * Where to edit what the service calls `barring.staff`, `network.emergency`, `site 3` or `subscribers 2000-2499`.
 * @param {string} subject
 */
export function subjectAddress(subject) {
  const [, identities] = /^(?:subscriber|group)s? (\d+(?:-\d+)?)$/.exec(subject) ?? [];
  if (identities) return address(["radios", identities]);
  const [, site] = /^site (\d+)$/.exec(subject) ?? [];
  if (site) return address(["map"], { site });
  const [, table, key] = /^(\w+)\.([\w-]+|"(?:[^"\\]|\\["\\]|\\u[\dA-F]{4})*")/.exec(subject) ?? [];
  if (subject === "network" || table === "network") {
    const page = /dial_plan|international_prefix/.test(subject) ? "dial_plan" : "emergency";
    return address(["rules", /unlisted|inhibition|nearby_km|time_zone/.test(subject) ? "network" : page]);
  }
  return table && key ? definitionAddress(table, key.startsWith('"') ? JSON.parse(key) : key) : undefined;
}
