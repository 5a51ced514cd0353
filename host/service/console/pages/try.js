// Tries a call, step by step. It is not logged, and has no effect.

import { explain, get, Refused } from "../app/api.js";
import { rememberQuery } from "../app/links.js";
import { h } from "../ui/dom.js";
import { outcome, steps } from "../ui/explanation.js";
import { clearMistakes, focusMistake, mistakeIn, showMistakes } from "../ui/fields.js";
import { columns, Form } from "../ui/form.js";
import { live } from "../ui/live.js";
import { card, empty, heading, padded } from "../ui/parts.js";

/** @param {Route} route */
export function tryPage({ query, signal }) {
  const form = new Form(layout, () => {}, false);
  form.value = Object.fromEntries(query);
  form.value.group = query.get("group") === "true" || undefined;
  if (form.value.service === "speech") form.value.service = undefined;
  form.draw();
  /** @type {Json} The call as it was last submitted. */
  let call = query.has("from") && (query.has("to") || query.has("short")) ? { ...form.value } : undefined;

  const result = live({
    signal,
    load: async () => call && explain({ ...call, from: await identity(call, "from"), to: await identity(call, "to") }),
    show: (/** @type {Explanation | undefined} */ it) =>
      it
        ? padded(h("p", { class: "lead" }, it.request), outcome(it, it.rule?.name), steps(it))
        : empty("Describe a call to see how it would be decided."),
    refused(error) {
      showMistakes(form.element, [mistakeIn(error)]);
      focusMistake(form.element);
      return empty("Correct the call.");
    },
  });
  result.element.ariaLive = "polite";

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    clearMistakes(form.element);
    call = { ...form.value };
    rememberQuery(call);
    result.reload();
  }

  const fields = h(
    "form",
    { class: "padded stack", onsubmit: submit },
    form.element,
    h("button", { class: "button primary" }, "Try it"),
  );
  return [
    heading("Try a call", "Nothing is sent to a radio, and nothing is logged."),
    h("div", { class: "master-detail wider" }, card("Call", fields), card("Result", result.element)),
  ];
}

/** @param {Form} form */
function layout(form) {
  return [
    form.text("/from", "From", { placeholder: "SSI or name" }),
    columns(form.text("/to", "To", { placeholder: "SSI or name" }), form.text("/short", "Or short number")),
    form.text("/external", "Telephone number", { hint: "With a gateway under “To”" }),
    columns(
      form.select("/service", "Service", [
        ["", "Speech"],
        ["data", "Data"],
        ["short_data", "Short data"],
      ]),
      form.text("/status", "Or status"),
    ),
    columns(form.text("/area", "Area number"), form.text("/priority", "Priority", { placeholder: "0 to 15" })),
    form.text("/site", "At site", { placeholder: "Where it is registered" }),
    form.text("/at", "At time", { placeholder: "Now, or 2027-03-02 05:00" }),
    form.check("/group", "Group call"),
  ];
}

/**
 * A name stands for the first identity that has it, or else for the only entry whose name holds it.
 * @param {Record<string, string | undefined>} call
 * @param {string} key
 */
async function identity(call, key) {
  const text = call[key];
  if (text === undefined || /^[\d-]+$/.test(text)) return text;
  /** @type {{identities: Listing[]}} */
  const { identities } = await get("identities", { name: text });
  const isAlike = identities.every((it) => it.name === identities[0]?.name);
  const found = identities.find((it) => isAlike || it.name?.toLowerCase() === text.toLowerCase());
  if (found) return Number.parseInt(String(found.ssi), 10);
  const cause = identities.length > 0 ? "is part of several names: give more of it, or the SSI" : "is nobody's name";
  throw new Refused(400, { error: `\`${key}\` ${cause}` });
}
