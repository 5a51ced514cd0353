// The names of radios and sites, and the lists of definitions. Each is read once for a revision.

import { get } from "./api.js";
import { events } from "./session.js";

/** More names than this are forgotten, so that a page that is open for weeks does not grow. */
const MAX_KNOWN = 20_000;
const MAX_BATCH = 500;

/** @type {Map<string, Promise<Json>>} */
let replies = new Map();
/** @type {Map<number, Promise<Listing | undefined>>} */
let known = new Map();

events.addEventListener("stale", () => {
  replies = new Map();
  known = new Map();
});

/** @param {string} path @returns {Promise<Json>} */
export function cached(path) {
  const cache = replies;
  let reply = cache.get(path);
  if (!reply) {
    reply = get(path);
    cache.set(path, reply);
    reply.catch(() => cache.delete(path));
  }
  return reply;
}

/**
 * @param {string} table
 * @param {"users" | "definition" | "users,definition"} omit Each takes long to make in a large network.
 * @returns {Promise<Definition[]>}
 */
export const definitions = async (table, omit) => (await cached(`${table}?omit=${omit}`)).definitions;

/** @param {string} table */
export const definitionNames = async (table) => (await definitions(table, "users,definition")).map((it) => it.name);

/** @returns {Promise<Site[]>} */
export const sites = async () => (await cached("network")).sites ?? [];

/** @returns {Promise<Record<number, string | undefined>>} */
export const siteNames = async () => Object.fromEntries((await sites()).map((site) => [site.id, site.name]));

/** @typedef {Record<string, Listing | undefined>} Entries By SSI. */

/**
 * The entries of those identities that are listed.
 * @param {unknown[]} identities Whatever is not a number is passed over.
 * @returns {Promise<Entries>}
 */
export async function entries(identities) {
  const wanted = identities.filter((it) => typeof it === "number");
  return Object.fromEntries(await Promise.all(wanted.map(async (ssi) => [ssi, await entry(ssi)])));
}

/** The look-ups that will share the next request. @type {{wanted: number[], reply: Promise<Json>} | undefined} */
let batch;

/** @param {number} ssi */
function entry(ssi) {
  if (known.size > MAX_KNOWN) known = new Map();
  const cache = known;
  if (!cache.has(ssi)) {
    if (!batch || batch.wanted.length === MAX_BATCH) {
      /** @type {number[]} */
      const wanted = [];
      const reply = Promise.resolve().then(() => {
        batch = undefined;
        return get("identities", { ssi: wanted.join(), limit: MAX_BATCH });
      });
      batch = { wanted, reply };
    }
    batch.wanted.push(ssi);
    cache.set(
      ssi,
      batch.reply.then(({ identities }) => identities.find((/** @type {Listing} */ it) => it.ssi === ssi)),
    );
    cache.get(ssi)?.catch(() => cache.delete(ssi));
  }
  return cache.get(ssi);
}

/** @param {Decision[]} decisions */
export const partiesOf = (decisions) => entries(decisions.flatMap((it) => [it.call.from, it.called?.ssi]));
