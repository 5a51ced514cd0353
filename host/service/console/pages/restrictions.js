// Restrictions: which are in force and until when, with a switch for each.

import { definitionPath, get, now } from "../app/api.js";
import { definitionNames } from "../app/directory.js";
import { address, definitionAddress } from "../app/links.js";
import { mayChange } from "../app/session.js";
import { count, moment } from "../app/words.js";
import { definitionEditor } from "../ui/definition.js";
import { h } from "../ui/dom.js";
import { field, optionsOf } from "../ui/fields.js";
import { columns, section } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { badge, card, empty, heading, link, table } from "../ui/parts.js";
import { review } from "../ui/review.js";

const LISTED = 4;
/** @type {import("../ui/fields.js").Options} */
const DURATIONS = [
  ["30m", "For 30 minutes"],
  ["1h", "For an hour"],
  ["2h", "For 2 hours"],
  ["8h", "For 8 hours"],
  ["24h", "For a day"],
];

/** @param {Route} route */
export function restrictionsPage({ args: [name], query, signal }) {
  if (name !== undefined || (query.has("new") && mayChange())) return restrictionPage(name, signal);
  const { element } = live({
    signal,
    everyMs: 2000,
    async load() {
      /** @type {{restrictions: Restriction[], time_zone: string | null}} */
      const { restrictions, time_zone: zone } = await get("restrictions");
      return { all: restrictions, zone: knownZone(zone) };
    },
    show: ({ all, zone }) =>
      all.length > 0
        ? table(
            "Restrictions",
            [
              "On|toggle",
              "Restriction|tall",
              `${zone ? `State, by the time in ${zone}` : "State"}|tall`,
              "Barring list|wide",
              "|end",
            ],
            all.map((it) => row(it, zone)),
          )
        : empty("There is none. A restriction adds a barring list for some callers, places or hours."),
  });
  const add = mayChange() && link(address(["restrictions"], { new: 1 }), [icon("plus"), "New restriction"], "button");
  return [
    heading("Restrictions", "Each bars on top of the callers' own lists. None stops a call for help.", add),
    card(undefined, element),
  ];
}

/** The service may know a zone that the browser does not. @param {string | null} zone */
function knownZone(zone) {
  try {
    return zone && moment(0, "minute", zone) ? zone : undefined;
  } catch {
    return undefined;
  }
}

/** @param {Restriction} restriction @param {string} [zone] That of its hours. */
function row(restriction, zone) {
  const { name, state, definition } = restriction;
  const isOn = state === "in_force" || state === "waiting";
  const onclick = () => (isOn ? switchOff(name) : switchOn(restriction, zone));
  const cells = [
    h("button", {
      class: "switch",
      role: "switch",
      "aria-checked": String(isOn),
      "aria-label": name,
      disabled: !mayChange(),
      onclick,
    }),
    [h("strong", name), h("p", scope(definition))],
    standing(restriction, zone),
    link(definitionAddress("barring", definition.barring), definition.barring),
    link(definitionAddress("restrictions", name), mayChange() ? "Edit" : "Show", "button small opens"),
  ];
  return { key: name, cells };
}

/** @param {Restriction} restriction @param {string} [zone] */
function standing({ state, changes_at: at }, zone) {
  const when = at && moment(at, "minute", zone);
  if (state === "in_force") return [badge("warn", "In force"), h("p", when ? `until ${when}` : "until switched off")];
  if (state === "waiting") return [badge("info", "Waiting"), when && h("p", `in force from ${when}`)];
  return badge("plain", state === "ended" ? "Ended" : "Off");
}

/** @param {Json} window */
function describeWindow({ days, from, to, first_day: first, last_day: last }) {
  const parts = [
    days,
    (from || to) && `${from ?? "00:00"}–${to ?? "24:00"}`,
    first && `from ${first}`,
    last && `to ${last}`,
  ];
  return parts.filter(Boolean).join(" ") || "always";
}

/** Whom, where and when, in a line. @param {Json} definition */
function scope({ callers, except_callers: exempt, sites, area, hours, except_hours: pauses }) {
  /** @param {Json[]} items */
  const some = (items) =>
    [...items.slice(0, LISTED), ...(items.length > LISTED ? [count(items.length - LISTED, "other")] : [])].join(", ");
  /** @param {Json[]} windows */
  const times = (windows) => some(windows.map(describeWindow));
  const parts = [
    `${callers ? some(callers) : "Everyone"}${exempt ? ` but ${some(exempt)}` : ""}`,
    sites ? `at ${sites.length === 1 ? "site" : "sites"} ${some(sites)}` : area ? `in ${area}` : "anywhere",
    hours && times(hours),
    pauses && `except ${times(pauses)}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** @param {Restriction} restriction @param {string} [zone] */
function switchOn({ name, definition }, zone) {
  /** @type {import("../ui/fields.js").Options} */
  const options = [["", "Until it is switched off"], ...DURATIONS];
  // An end that lies ahead was planned by someone, and stays unless another is chosen.
  const planned = endOf(definition.until) > now() ? definition.until : "";
  if (planned) options.unshift([planned, `Until ${planned.endsWith("Z") ? moment(planned, "minute", zone) : planned}`]);
  const request = {
    method: "PATCH",
    path: definitionPath("restrictions", name),
    body: { enabled: true, until: planned || null },
  };
  const select = h("select", optionsOf(options, planned));
  select.addEventListener("change", () => {
    request.body.until = select.value || null;
  });
  const intro = [h("p", scope(definition)), field("/until", "How long", select)];
  return review({
    title: `Switch on “${name}”?`,
    action: "Switch on",
    done: `Switched on “${name}”.`,
    intro,
    request,
    isUrgent: true,
  });
}

/**
 * A local time is taken to be in the browser's zone, which is good enough to offer it. The service has the last word.
 * @param {string} [until]
 */
const endOf = (until = "") => Date.parse(until.includes("T") ? until : `${until}T23:59:59`);

/** @param {string} name */
function switchOff(name) {
  const request = { method: "PATCH", path: definitionPath("restrictions", name), body: { enabled: false } };
  return review({
    title: `Switch off “${name}”?`,
    action: "Switch off",
    done: `Switched off “${name}”.`,
    request,
    isUrgent: true,
  });
}

/** @param {string | undefined} name @param {AbortSignal} signal */
function restrictionPage(name, signal) {
  const { element } = definitionEditor("restrictions", name, kind, "#/restrictions", signal);
  return [
    link("#/restrictions", "Restrictions", "back"),
    heading(name ?? "New restriction"),
    h("div", { class: "narrow" }, card(undefined, element)),
  ];
}

/** @param {import("../ui/form.js").Form} form @param {string} key @param {string} noun */
const windows = (form, key, noun) =>
  form.rows(`/definition/${key}`, noun, (at) => [
    form.text(`${at}/days`, "Days", { placeholder: "mon-fri" }),
    form.text(`${at}/from`, "From", { placeholder: "01:00" }),
    form.text(`${at}/to`, "To", { placeholder: "05:00" }),
    form.text(`${at}/first_day`, "First day"),
    form.text(`${at}/last_day`, "Last day"),
  ]);

/** @type {import("../ui/definition.js").Kind} */
const kind = {
  isBare: true,
  blank: { enabled: false },
  layout: (form) => [
    form.choice("/definition/barring", "Barring list", definitionNames("barring"), { placeholder: "Choose one" }),
    form.check("/definition/enabled", "Switched on", { whenEmpty: false }),
    section(
      "Who",
      "Identities or ranges, one to a line.",
      columns(
        form.lines("/definition/callers", "Callers", { isNumeric: true, placeholder: "Everyone" }),
        form.lines("/definition/except_callers", "Except", { isNumeric: true }),
      ),
    ),
    section(
      "Where",
      "Give sites or an area. With neither, it holds anywhere.",
      columns(
        form.lines("/definition/sites", "Site numbers", { isNumeric: true }),
        form.choice("/definition/area", "Area", definitionNames("areas")),
      ),
    ),
    section(
      "When",
      "Times are in the network's time zone. A window may cross midnight.",
      columns(
        form.text("/definition/from", "Starts", { placeholder: "At once, or 2027-03-01 09:30" }),
        form.text("/definition/until", "Ends", { placeholder: "Never, or 2027-03-14" }),
      ),
    ),
    section(
      "Only during these hours",
      "With no days a window holds every day, and with no times all day.",
      windows(form, "hours", "window"),
    ),
    section("Except during these hours", undefined, windows(form, "except_hours", "exception")),
  ],
};
