// Requests to the service's public routes.

const TOKEN_KEY = "tetrascreen.token";

/** The service answered with an error, and changed nothing. */
export class Refused extends Error {
  /**
   * @param {number} status
   * @param {{error?: string, mistakes?: Mistake[]}} body
   */
  constructor(status, body) {
    super(body.error ?? `the service answered with status ${status}`);
    this.status = status;
    this.mistakes = body.mistakes ?? [];
  }
}

/** No answer came. A change may have been made all the same. */
export class Unreachable extends Error {
  constructor() {
    super("the service does not answer");
  }
}

/**
 * Lets through the two errors that a page must expect. Any other is a bug, and is thrown again.
 * @param {unknown} error
 */
export function expected(error) {
  if (error instanceof Refused || error instanceof Unreachable) return error;
  throw error;
}

/**
 * The token lasts as long as the tab. It is never a cookie, so no other page's request carries it.
 * @param {string | null} token
 */
export function setToken(token) {
  if (token) sessionStorage.setItem(TOKEN_KEY, token);
  else sessionStorage.removeItem(TOKEN_KEY);
}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

let clockOffsetMs = 0;

/** The time by the service's clock, which on a closed network may be far from the browser's. */
export const now = () => Date.now() + clockOffsetMs;

/** @typedef {Record<string, string | number | boolean | null | undefined>} Query */

/**
 * Leaves out the keys that are empty.
 * @param {string} path
 * @param {Query} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  const text = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

/**
 * @param {Write} request Its path is below `/v1/`.
 * @param {AbortSignal} [signal]
 * @returns {Promise<{body: Json, etag: string}>} The body is text unless it is JSON.
 */
export async function send({ method, path, body, headers: given }, signal) {
  const [headers, token] = [new Headers(given), sessionStorage.getItem(TOKEN_KEY)];
  if (token) headers.set("Authorization", `Bearer ${token}`);
  if (body !== undefined) headers.set("Content-Type", "application/json");
  let response;
  let content;
  try {
    // A relative address works behind a proxy that adds a prefix.
    const options = { method, headers, body: JSON.stringify(body), signal };
    response = await fetch(`v1/${path}`, { ...options, cache: "no-store" });
    const isJson = response.headers.get("Content-Type") === "application/json";
    content = await (isJson ? response.json() : response.text());
  } catch {
    throw new Unreachable();
  }
  if ([502, 504].includes(response.status)) throw new Unreachable();
  if (!response.ok) throw new Refused(response.status, content);
  if (path === "health") {
    // `Date` is in whole seconds.
    const offset = Date.parse(response.headers.get("Date") ?? "") - Date.now();
    clockOffsetMs = Math.abs(offset) > 5000 ? offset : 0;
  }
  return { body: content, etag: response.headers.get("ETag") ?? "" };
}

/**
 * @param {string} path
 * @param {Query} [query]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Json>}
 */
export async function get(path, query = {}, signal = undefined) {
  return (await send({ method: "GET", path: withQuery(path, query) }, signal)).body;
}

/** @param {Call | Json} call @returns {Promise<Explanation>} */
export const explain = async (call) => (await send({ method: "POST", path: "explain", body: call })).body;

/** @param {string} table @param {string} name */
export const definitionPath = (table, name) => `${table}/${encodeURIComponent(name)}`;
