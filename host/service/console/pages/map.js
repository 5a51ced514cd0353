// Sites and areas. An area is drawn or dragged here, and shows the sites that it covers at once.

import { definitions, sites } from "../app/directory.js";
import { address, definitionAddress } from "../app/links.js";
import { events, mayChange } from "../app/session.js";
import { count, words } from "../app/words.js";
import { areaKind, DRAWN, SHAPES, shapeOf } from "../map/area-form.js";
import { coveredSites } from "../map/geometry.js";
import { extent } from "../map/shapes.js";
import { Surface } from "../map/surface.js";
import { boundsOfSites } from "../map/view.js";
import { definitionEditor, picker } from "../ui/definition.js";
import { fill, h } from "../ui/dom.js";
import { focusMistake, showMistakes } from "../ui/fields.js";
import { columns, Form } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { live } from "../ui/live.js";
import { card, empty, facts, heading, link, padded } from "../ui/parts.js";
import { review } from "../ui/review.js";
import { usage } from "./rules.js";

/** How far around a site the map shows when it has to zoom in, in degrees. */
const AROUND_SITE = 0.2;

/** @param {Route} route */
export function mapPage({ args: [name], query, signal }) {
  const surface = new Surface(signal);
  const [newShape, siteId] = [mayChange() ? query.get("new") : null, query.get("site")];
  const isEditing = name !== undefined || newShape !== null;
  surface.onChoose = ({ site, area }) => {
    if (area !== undefined) location.hash = definitionAddress("areas", area);
    else if (site && !isEditing) location.hash = address(["map"], { site: site.id });
  };
  events.addEventListener("theme", () => surface.repaint(), { signal });

  const drawList = picker("areas", name, (it) => SHAPES.find(([key]) => key === shapeOf(it.definition))?.[1] ?? "");
  const list = live({
    signal,
    load: () => Promise.all([definitions("areas", "users"), sites()]),
    show([areas, all]) {
      surface.shapes = areas.flatMap((area) => {
        const bounds = area.name !== name && extent(area.definition);
        return bounds ? [{ name: area.name, definition: area.definition, bounds }] : [];
      });
      surface.repaint();
      return siteId === null ? !isEditing && drawList(areas) : areasAt(all, siteId, areas);
    },
  });

  // The panel needs the sites, and is made once so that what is typed in it stays.
  const panel = h("div", { class: "panel stack" });
  const total = live({
    signal,
    load: sites,
    show(all) {
      surface.sites = all;
      if (!panel.hasChildNodes()) fill(panel, makePanel());
      surface.repaint();
      return count(all.length, "site");
    },
  });
  total.element.classList.add("inline");

  function makePanel() {
    surface.reveal(undefined);
    if (isEditing) return areaPanel(surface, name, newShape ?? "circle", signal);
    if (siteId === null) return card("Areas", list.element);
    return sitePanel(surface, siteId, list.element);
  }

  const tools =
    mayChange() &&
    DRAWN.map((shape) => link(address(["map"], { new: shape }), [icon(shape), `New ${shape}`], "button"));
  return [
    heading("Map", total.element, [siteSearch(surface), tools]),
    h("div", { class: "map-page" }, surface.element, panel),
  ];
}

/** @param {Surface} surface */
function siteSearch(surface) {
  const input = h("input", {
    type: "search",
    placeholder: "Find a site",
    "aria-label": "Find a site",
  });
  input.addEventListener("input", () => input.setCustomValidity(""));
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const wanted = input.value.trim().toLowerCase();
    const site =
      surface.sites.find((it) => String(it.id) === wanted || it.name?.toLowerCase() === wanted) ??
      surface.sites.find((it) => it.name?.toLowerCase().includes(wanted));
    if (site) location.hash = address(["map"], { site: site.id });
    input.setCustomValidity(site ? "" : "No site has that number or name.");
    input.reportValidity();
  }
  return h("form", { role: "search", onsubmit: submit }, input);
}

/** @param {Surface} surface @param {string | undefined} name @param {string} newShape @param {AbortSignal} signal */
function areaPanel(surface, name, newShape, signal) {
  const kind = areaKind(surface, newShape);
  let isRevealed = name === undefined;
  /** @param {Json} value */
  const edited = (value) => {
    kind.edited?.(value);
    if (!isRevealed) surface.reveal(extent(surface.area) ?? boundsOfSites(coveredSites(surface.area, surface.sites)));
    isRevealed = true;
  };
  const { element } = definitionEditor("areas", name, { ...kind, edited }, "#/map", signal);
  return [
    link("#/map", "All areas", "back"),
    card(name ?? "New area", element, name !== undefined && usage("areas", name, signal)),
    name !== undefined && mayChange() && card("Give it to radios or a group", giveForm(name)),
  ];
}

/** An area decides nothing until somebody has it under a number. @param {string} name */
function giveForm(name) {
  const form = new Form(
    (it) => columns(it.text("/ssi", "Identities", { placeholder: "2000-2499" }), it.text("/areas", "As area number")),
    () => {},
    false,
  );
  form.draw();
  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    const { ssi = "", areas: number = "" } = form.value;
    showMistakes(form.element, await give(name, ssi, number));
    focusMistake(form.element);
  }
  return h(
    "form",
    { class: "padded stack", onsubmit: submit },
    form.element,
    h("button", { class: "button" }, "Review and give"),
  );
}

/** @param {string} name @param {string} ssi @param {string} number @returns {Promise<Mistake[]>} */
async function give(name, ssi, number) {
  if (!/^\d+(-\d+)?$/.test(ssi)) return [{ at: "/ssi", cause: "give an SSI, or a range such as 2000-2499" }];
  const outcome = await review({
    title: `Give “${name}” to ${ssi} as area ${number}?`,
    action: "Save",
    done: `Gave “${name}” to ${ssi}.`,
    request: { method: "PATCH", path: `identities/${ssi}`, body: { areas: { [number]: name } } },
    handles: (error) => error.status < 500,
  });
  if (typeof outcome === "boolean") return [];
  return outcome.mistakes.length > 0 ? outcome.mistakes : [{ at: "/ssi", cause: outcome.message }];
}

/** @param {Surface} surface @param {string} id @param {Child} areas */
function sitePanel(surface, id, areas) {
  const [site, back] = [surface.sites.find((it) => String(it.id) === id), link("#/map", "All areas", "back")];
  if (!site) return [back, card(`Site ${id}`, empty("It is not listed, so it has no place on the map."))];
  surface.show({ sites: [site.id] });
  const reach = surface.sites.length < 100 ? 0 : AROUND_SITE;
  surface.reveal({ west: site.lon - reach, east: site.lon + reach, south: site.lat - reach, north: site.lat + reach });
  const about = facts([
    ["Site", site.id],
    ["Latitude", site.lat],
    ["Longitude", site.lon],
  ]);
  const radios = link(address(["radios"], { site: id }), "Radios registered here", "button");
  return [back, card(site.name ?? `Site ${id}`, padded(about, radios)), card("Areas that cover it", areas)];
}

/** @param {Site[]} all @param {string} id @param {Definition[]} areas */
function areasAt(all, id, areas) {
  const site = all.filter((it) => String(it.id) === id);
  const covering = areas.filter((it) => coveredSites(it.definition, site).length > 0);
  const links = covering.map((it) =>
    link(definitionAddress("areas", it.name), [h("span", it.name), h("small", words(shapeOf(it.definition)))]),
  );
  return links.length > 0 ? h("div", { class: "choices" }, links) : empty("None.");
}
