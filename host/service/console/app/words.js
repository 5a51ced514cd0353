// How the service's codes, numbers and times are put to people.

import { now } from "./api.js";

/** In the order of the chart's colours. @type {Record<string, string>} */
export const REASONS = {
  barred_address: "Number is barred",
  outside_area: "Outside the area",
  barred_outside_group: "Outside closed user group",
  suspended: "Radio is suspended",
  barred_service: "Service is barred",
  not_accepted: "Not accepted by the called party",
  not_listed: "Radio is not listed",
  sna_not_defined: "Short number not defined",
  sna_not_subscribed: "Has no short numbers",
};

/** The tables of named definitions. @type {Record<string, string>} */
export const TABLES = {
  barring: "Barring list",
  short_numbers: "Short numbers",
  areas: "Area",
  access_priority: "Access priority",
  restrictions: "Restriction",
};

export const MAX_SSI = 16_777_215;

/** @param {string} text */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A key or code, such as `short_data`, as words. @param {string} code */
export const words = (code) => capital(code.replaceAll("_", " "));

/** One of the service's messages, as a sentence. @param {string} text */
export const sentence = (text) => `${capital(text)}${/[.?!]$/.test(text) ? "" : "."}`;

/** @param {string} code */
export const reason = (code) => REASONS[code] ?? words(code);

/** @param {number} value */
export const number = (value) => value.toLocaleString("en");

/** @param {number} value @param {string} one */
export const count = (value, one, many = `${one}s`) => `${number(value)} ${value === 1 ? one : many}`;

/** @param {number} part @param {number} whole */
export const percent = (part, whole) => (whole === 0 ? "–" : `${number(Math.round((1000 * part) / whole) / 10)}%`);

/** How many identities an SSI or a range holds. @param {number | string} range */
export function sizeOf(range) {
  const [first = 0, last = first] = String(range).split("-").map(Number);
  return last - first + 1;
}

/** Making one takes far longer than using it. @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** @param {number} at @param {Intl.DateTimeFormatOptions} options */
function format(at, options) {
  const key = JSON.stringify(options);
  const known = formats.get(key) ?? new Intl.DateTimeFormat("en-GB", options);
  formats.set(key, known);
  return known.format(at);
}

/**
 * A moment, with its day unless that is today.
 * @param {string | number} given
 * @param {"second" | "minute"} [precision]
 * @param {string} [timeZone] The default is the browser's.
 */
export function moment(given, precision = "second", timeZone = undefined) {
  const at = new Date(given).getTime();
  if (Number.isNaN(at)) return String(given);
  /** @param {Intl.DateTimeFormatOptions} options */
  const part = (options, of = at) => format(of, { ...options, timeZone });
  /** @param {Intl.DateTimeFormatOptions} options */
  const isCurrent = (options) => part(options) === part(options, now());
  const time = part({ timeStyle: precision === "second" ? "medium" : "short" });
  if (isCurrent({ dateStyle: "medium" })) return time;
  const day = isCurrent({ year: "numeric" })
    ? part({ weekday: "short", day: "numeric", month: "short" })
    : part({ dateStyle: "medium" });
  return `${day}, ${time}`;
}

/** What kind of call it is, if not plain individual speech. @param {Call} call */
export function kindOf(call) {
  const kinds = [
    call.group && "group",
    call.service && call.service !== "speech" && call.service.replaceAll("_", " "),
    call.status !== undefined && `status ${call.status}`,
    call.short !== undefined && `short number ${call.short}`,
    call.area && `area ${call.area}`,
    call.priority && `priority ${call.priority}`,
  ];
  return kinds.filter(Boolean).join(" · ");
}

/**
 * A whole or decimal number if the text is one. Other text goes to the service as it is, which says what is wrong.
 * @param {string} text
 */
export const numberOrText = (text) => (/^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text);
