// JSON pointers (RFC 6901), merge patches (RFC 7396), and the merge of two edits.

/** @param {Json} value @returns {boolean} */
export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {Json[]} tables */
export const keysOf = (...tables) => [...new Set(tables.flatMap((table) => Object.keys(table ?? {})))];

/** The order of keys does not count. @param {Json} a @param {Json} b @returns {boolean} */
export function equal(a, b) {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  return Array.isArray(a) === Array.isArray(b) && keysOf(a, b).every((key) => equal(a[key], b[key]));
}

/** @param {Json} table @param {string[]} keys @returns {Json} */
export const pick = (table, keys) => Object.fromEntries(Object.entries(table).filter(([key]) => keys.includes(key)));

/** @param {Json} root @param {string} pointer Its keys hold no `/` or `~`. @returns {Json} */
export const read = (root, pointer) => steps(pointer).reduce((value, key) => value?.[key], root);

/** @param {string} pointer */
const steps = (pointer) => pointer.split("/").slice(1);

/**
 * `undefined` removes the key, and the tables that this leaves empty, but for the items of a list.
 * @param {Json} root
 * @param {string} pointer
 * @param {Json} value
 */
export function write(root, pointer, value) {
  const [key = "", ...rest] = steps(pointer);
  let next = value;
  if (rest.length > 0) {
    next = root[key] ?? {};
    write(next, `/${rest.join("/")}`, value);
    if (!Array.isArray(root) && keysOf(next).length === 0) next = undefined;
  }
  if (next === undefined) delete root[key];
  else root[key] = next;
}

/** The merge patch that makes `after` of `before`. @param {Json} before @param {Json} after @returns {Json} */
export function patch(before, after) {
  if (!isTable(before) || !isTable(after)) return after ?? null;
  const changed = keysOf(before, after).filter((key) => !equal(before[key], after[key]));
  return Object.fromEntries(changed.map((key) => [key, patch(before[key], after[key])]));
}

/**
 * Both edits of `base`. A list gains and loses the items of each. Where both set one value, `mine` holds.
 * @param {Json} base
 * @param {Json} mine
 * @param {Json} theirs
 * @returns {Json}
 */
export function merge(base, mine, theirs) {
  if (equal(base, mine)) return theirs;
  if (equal(base, theirs)) return mine;
  const all = [base, mine, theirs].filter((it) => it !== undefined);
  if (all.every(isTable)) {
    const merged = keysOf(...all).map((key) => [key, merge(base?.[key], mine?.[key], theirs?.[key])]);
    return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
  }
  // A list of lists is a polygon, whose order counts.
  if (!all.every((it) => Array.isArray(it) && !it.some(Array.isArray))) return mine;
  const { added, removed } = compareLists(base, mine);
  return [...without(theirs ?? [], removed), ...without(added, theirs ?? [])];
}

/** @param {Json[]} [before] @param {Json[]} [after] */
export const compareLists = (before = [], after = []) => ({
  added: without(after, before),
  removed: without(before, after),
});

/** @param {Json[]} items @param {Json[]} others */
function without(items, others) {
  /** @param {Json} item */
  const text = (item) => JSON.stringify(isTable(item) ? Object.entries(item).sort() : item);
  const unwanted = new Set(others.map(text));
  return items.filter((item) => !unwanted.has(text(item)));
}
