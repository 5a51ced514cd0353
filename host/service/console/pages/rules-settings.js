// The forms of the network's settings.

import { send } from "../app/api.js";
import { patch, pick } from "../app/json.js";
import { columns, section } from "../ui/form.js";

/**
 * @param {string} name
 * @param {Json} defaults Each key that the form edits, with its value where the service leaves it out.
 * @param {(form: import("../ui/form.js").Form) => Child} layout
 * @returns {import("../ui/editor.js").Resource}
 */
const settings = (name, defaults, layout) => ({
  key: name,
  name: () => name,
  async read() {
    const { body, etag } = await send({ method: "GET", path: "settings" });
    return { value: { ...defaults, ...pick(body.network, Object.keys(defaults)) }, etag };
  },
  write: (value, base) => ({ method: "PATCH", path: "settings", body: { network: patch(base, value) } }),
  locate: (at) => at.replace(/^\/network/, ""),
  layout,
});

const dialPlan = settings("the dial plan", { dial_plan: undefined, international_prefix: "00" }, (form) => [
  section(
    "How telephone numbers are dialled",
    "With a plan, barring and emergency numbers match however a number is dialled: national, international, or after a carrier's code.",
    columns(
      form.text("/dial_plan/country_code", "Country code", { hint: "Such as 41" }),
      form.text("/dial_plan/trunk_prefix", "Trunk prefix", { hint: "Starts a national number" }),
      form.text("/international_prefix", "International prefix", { hint: "What + stands for", whenEmpty: "" }),
    ),
  ),
  section(
    "Prefixes to remove",
    "One to a line. A ? stands for any digit.",
    columns(
      form.lines("/dial_plan/outside_line", "Outside line", { hint: "One is removed, once" }),
      form.lines("/dial_plan/strip", "Carrier and caller-identity codes", { hint: "Removed for as long as one fits" }),
    ),
  ),
]);

const emergency = settings(
  "the emergency settings",
  {
    emergency: undefined,
    gateways: undefined,
    emergency_statuses: [0],
    priority_15_is_emergency: true,
    priority_15_reaches_outside: true,
  },
  (form) => [
    section(
      "Emergency destinations",
      "No rule stops a call to these, even from a suspended radio. A telephone number with no gateway counts at each of the gateways below.",
      form.rows("/emergency", "destination", (at) => [
        form.identity(`${at}/ssi`, "Radio, group or gateway"),
        form.text(`${at}/external`, "Telephone number"),
      ]),
      columns(
        form.lines("/gateways", "Gateways", { isNumeric: true, hint: "The identities that reach telephones" }),
        form.lines("/emergency_statuses", "Emergency statuses", {
          isNumeric: true,
          whenEmpty: [],
          hint: "Pre-coded, 0 to 65535",
        }),
      ),
    ),
    section(
      "Priority 15",
      undefined,
      form.check("/priority_15_is_emergency", "A call of priority 15 is an emergency, whatever its destination", {
        whenEmpty: false,
      }),
      form.check("/priority_15_reaches_outside", "That holds for telephone numbers too", { whenEmpty: false }),
    ),
  ],
);

const network = settings(
  "the network's settings",
  { unlisted: "allow", inhibition: false, nearby_km: 25, time_zone: undefined },
  (form) => [
    section(
      "Callers",
      undefined,
      form.select("/unlisted", "A radio that is not listed", [
        ["allow", "May call"],
        ["reject", "Is refused, except in an emergency"],
      ]),
    ),
    section(
      "Time",
      undefined,
      form.text("/time_zone", "Time zone", {
        placeholder: "Such as Europe/Berlin",
        hint: "For the hours and dates of restrictions",
      }),
    ),
    section(
      "Areas",
      undefined,
      columns(form.number("/nearby_km", "Reach of “nearby”, in km")),
      form.check("/inhibition", "Let a caller or an important user into a group call from outside its area", {
        whenEmpty: false,
      }),
    ),
  ],
);

export const SETTINGS = new Map([
  ["dial_plan", dialPlan],
  ["emergency", emergency],
  ["network", network],
]);
