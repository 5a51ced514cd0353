// Barring lists, short numbers, access priorities, the dial plan and emergency numbers.

import { cached, definitions } from "../app/directory.js";
import { address, subjectOf } from "../app/links.js";
import { mayChange, state } from "../app/session.js";
import { count, TABLES } from "../app/words.js";
import { definitionEditor, picker } from "../ui/definition.js";
import { h } from "../ui/dom.js";
import { Editor } from "../ui/editor.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { card, empty, heading, link, tabs } from "../ui/parts.js";
import { LISTS } from "./rules-lists.js";
import { SETTINGS } from "./rules-settings.js";

const TABS = {
  barring: "Barring lists",
  short_numbers: "Short numbers",
  access_priority: "Access priority",
  dial_plan: "Dial plan",
  emergency: "Emergency",
  network: "Network",
};

/** @param {Route} route */
export function rulesPage(route) {
  const [tab = "barring"] = route.args;
  const choices = Object.entries(TABS).map(([key, text]) => ({
    href: address(["rules", key]),
    text,
    isCurrent: key === tab,
  }));
  const [setting, kind] = [SETTINGS.get(tab), LISTS.get(tab)];
  const content =
    (setting && h("div", { class: "narrow" }, card(undefined, new Editor(setting, route.signal).element))) ??
    (kind && namedLists(tab, kind, route)) ??
    empty("There is no such kind of rule.");
  return [heading("Rules"), tabs("Kinds of rule", choices, "tabs"), content];
}

/** @param {string} table @param {import("../ui/definition.js").Kind} kind @param {Route} route */
function namedLists(table, kind, { args: [, name], query, signal }) {
  const [home, isNew] = [address(["rules", table]), query.has("new") && mayChange()];
  const draw = picker(table, name, ({ users }) => users !== undefined && count(users, "user"));
  let isCounting = false;
  const list = live({
    signal,
    // The names come first, since counting the users can take a second.
    load: () => definitions(table, isCounting ? "definition" : "users,definition"),
    show(all) {
      // With few lists to choose from, an empty half of the page would only cost a click.
      if (name === undefined && !isNew && all[0]) location.replace(address(["rules", table, all[0].name]));
      if (!isCounting) queueMicrotask(list.reload);
      isCounting = true;
      return draw(all);
    },
  });
  const add = mayChange() && link(address(["rules", table], { new: 1 }), [icon("plus"), "New"], "button small");
  const title = isNew ? `New ${TABLES[table]?.toLowerCase()}` : name;
  const editor = (isNew || name !== undefined) && definitionEditor(table, name, kind, home, signal).element;
  const detail = editor
    ? card(title, editor, name !== undefined && usage(table, name, signal))
    : card(undefined, empty("There is none yet."));
  return h("div", { class: "master-detail" }, card("Lists", list.element, add), detail);
}

/** Links to a definition's users and history. @param {string} table @param {string} name @param {AbortSignal} signal */
export function usage(table, name, signal) {
  const { element } = live({
    signal,
    async load() {
      const [all, { restrictions }] = await Promise.all([definitions(table, "definition"), cached("restrictions")]);
      const key = table === "areas" ? "area" : table;
      const applying = /** @type {Restriction[]} */ (restrictions).filter((it) => it.definition[key] === name);
      return { users: all.find((it) => it.name === name)?.users ?? 0, restrictions: applying.length };
    },
    show: ({ users, restrictions }) => [
      link(users > 0 ? address(["radios"], { uses: `${table}.${name}` }) : undefined, count(users, "user")),
      restrictions > 0 && [", ", link("#/restrictions", count(restrictions, "restriction"))],
    ],
  });
  element.classList.add("inline");
  return [element, state.session.history && link(address(["history"], { subject: subjectOf(table, name) }), "History")];
}
