// The form of an area, beside the map on which it is drawn.

import { equal } from "../app/json.js";
import { count } from "../app/words.js";
import { fill, h } from "../ui/dom.js";
import { columns } from "../ui/form.js";
import { button } from "../ui/parts.js";

/** @typedef {import("../ui/form.js").Form} Form */
/** @typedef {import("./geometry.js").Point} Point */

export const DRAWN = /** @type {const} */ (["circle", "rectangle", "polygon"]);
const FOLLOWING = ["cell", "location_area", "nearby"];
const NAMED_SITES = 12;

/** @type {import("../ui/fields.js").Options} */
export const SHAPES = [
  ["circle", "Circle"],
  ["rectangle", "Rectangle"],
  ["polygon", "Polygon"],
  ["sites", "Listed sites"],
  ["cell", "The caller's site"],
  ["location_area", "The caller's location area"],
  ["nearby", "Sites near the caller's"],
  ["all", "All sites"],
];

/** @param {Json} stored @returns {string} One of `SHAPES`. */
export const shapeOf = (stored) => stored.follow ?? SHAPES.find(([key]) => key in stored)?.[0];

/** The key of the chosen shape alone. The form keeps the others, in case the user goes back to one. @param {Json} edited @returns {Json} */
function chosenShape(edited) {
  const { shape } = edited;
  if (FOLLOWING.includes(shape)) return { follow: shape };
  return { [shape]: shape === "all" || (edited[shape] ?? (shape === "sites" ? [] : undefined)) };
}

/** @param {Point[]} ring */
const withoutRepeat = (ring) => (equal(ring[0], ring.at(-1)) ? ring.slice(0, -1) : ring);

/**
 * @param {import("./surface.js").Surface} surface
 * @param {string} newShape
 * @returns {import("../ui/definition.js").Kind}
 */
export function areaKind(surface, newShape) {
  const coverage = h("div", { class: "coverage", role: "status" });
  /** The form is following the map, so a drawing that is under way goes on. */
  let isFollowing = false;

  /** @param {Form} form */
  function layout(form) {
    const shape = form.get("/definition/shape");
    const needsDrawing = !form.isReadOnly && form.get(`/definition/${shape}`) === undefined;
    if (!isFollowing || needsDrawing) surface.draw(needsDrawing ? shape : undefined);
    /** @param {Json} drawn */
    const take = (drawn) => {
      form.set(`/definition/${shape}`, drawn[shape]);
      isFollowing = true;
      form.draw();
      isFollowing = false;
    };
    surface.onShape = form.isReadOnly ? undefined : take;
    const choice = form.select("/definition/shape", "Shape", SHAPES);
    choice.addEventListener("change", () => form.draw());
    const again =
      !form.isReadOnly && DRAWN.includes(shape) && !needsDrawing && button("Draw it again", () => take({}), "small");
    return [
      choice,
      h("div", { class: "stack", "data-at": `/definition/${shape}` }, shapeFields(form, shape), again),
      coverage,
      form.select("/definition/assignment", "Send it to the radios", [
        ["", "No"],
        ["unacknowledged", "Yes"],
        ["acknowledged", "Yes, and have them acknowledge"],
      ]),
    ];
  }

  return {
    layout,
    blank: { shape: newShape },
    toForm(stored) {
      const polygon = /** @type {Point[][][] | undefined} */ (stored.polygon)?.map((part) => part.map(withoutRepeat));
      return { ...stored, shape: shapeOf(stored), ...(polygon && { polygon }) };
    },
    fromForm(edited, base) {
      const shape = chosenShape(edited);
      return {
        ...shape,
        assignment: edited.assignment,
        as_sent: equal(shape, chosenShape(base)) ? base.as_sent : undefined,
      };
    },
    check: (edited) =>
      chosenShape(edited)[edited.shape] === undefined && DRAWN.includes(edited.shape)
        ? [{ at: `/definition/${edited.shape}`, cause: "draw it on the map" }]
        : [],
    edited(edited) {
      const covered = surface.show(structuredClone(chosenShape(edited)));
      const names = covered.slice(0, NAMED_SITES).map((it) => it.name ?? it.id);
      if (covered.length > NAMED_SITES) names.push(`and ${count(covered.length - NAMED_SITES, "other")}`);
      if (FOLLOWING.includes(edited.shape)) fill(coverage, h("strong", "Its sites depend on the caller."));
      else fill(coverage, h("strong", `Covers ${count(covered.length, "site")}`), h("p", names.join(", ")));
    },
  };
}

/** @param {Form} form @param {string} shape @returns {Child} */
function shapeFields(form, shape) {
  /** @param {string} key @param {string} label */
  const number = (key, label) => form.number(`/definition/${shape}/${key}`, label);
  if (shape === "circle")
    return [columns(number("lat", "Latitude"), number("lon", "Longitude")), number("radius_km", "Radius in km")];
  if (shape === "rectangle") {
    return [
      columns(number("north", "North"), number("south", "South")),
      columns(number("west", "West"), number("east", "East")),
    ];
  }
  if (shape === "sites")
    return form.lines("/definition/sites", "Site numbers", { isNumeric: true, hint: "Or click sites on the map." });
  /** @type {Point[][][] | undefined} */
  const parts = shape === "polygon" ? form.get("/definition/polygon") : undefined;
  if (!parts) return undefined;
  const holes = parts.flat().length - parts.length;
  const size = [
    count(parts.flat(2).length, "corner"),
    parts.length > 1 && count(parts.length, "part"),
    holes > 0 && count(holes, "hole"),
  ];
  const advice =
    !form.isReadOnly && " Drag the middle of an edge to add a corner, and double-click a corner to remove it.";
  return h("p", { class: "hint" }, `${size.filter(Boolean).join(", ")}.`, advice);
}
