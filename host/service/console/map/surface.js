// The map as an element: its canvas and buttons, and what a tap or a drag does to the area that is being edited.

import { count } from "../app/words.js";
import { fill, h } from "../ui/dom.js";
import { button, iconButton } from "../ui/parts.js";
import { coveredSites, shapeTest, snap } from "./geometry.js";
import { apart, followGestures, ZOOM_STEP } from "./gestures.js";
import { paint } from "./paint.js";
import { circleThrough, extent, handles, moved, rectangleBetween } from "./shapes.js";
import { boundsOfSites, View } from "./view.js";

/** @typedef {import("./view.js").Pixel} Pixel */
/** @typedef {import("./geometry.js").Point} Point */

const REACH_PIXELS = 12;
/** With more in view, they are too close together to grab. */
const MAX_HANDLES = 400;
const KEYS = "Arrow keys move the map, + and - zoom, and Enter is a click at its centre.";
/** @type {Record<string, string>} */
const HOW_TO_DRAW = {
  circle: "Drag from the centre to the edge.",
  rectangle: "Drag from one corner to the opposite one.",
  polygon: "Click each corner, and then the first again.",
};

/** It outlasts a page, so the map holds still from one area to the next. */
const view = new View();
let hasBeenPlaced = false;

export class Surface {
  /** @type {Site[]} */
  sites = [];
  /** @type {import("./paint.js").Shape[]} */
  shapes = [];
  /** The area that stands out. @type {Json} */
  area = {};
  /** @type {Set<number>} */
  covered = new Set();
  /** Takes the area's new shape. Without it, nothing can be dragged. @type {((shape: Json) => void) | undefined} */
  onShape;
  /** Takes what was tapped while nothing can be dragged. @type {(found: {site?: Site, area?: string}) => void} */
  onChoose = () => {};
  /** The kind of shape that is being drawn. @type {string | undefined} */
  #drawing;
  /** Its centre, or first corner. @type {Point | undefined} */
  #anchor;
  #drawnAt = 0;
  #frame = 0;
  #canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": `Map. ${KEYS}` });
  #advice = h("div", { class: "advice", role: "status" });
  #crowding = h("p", { class: "crowding" });

  /** @param {AbortSignal} signal */
  constructor(signal) {
    /** @param {() => void} change */
    const then = (change) => () => {
      change();
      this.repaint();
    };
    const buttons = [
      iconButton(
        "plus",
        "Zoom in",
        then(() => view.zoom(ZOOM_STEP)),
      ),
      iconButton(
        "minus",
        "Zoom out",
        then(() => view.zoom(1 / ZOOM_STEP)),
      ),
      iconButton("fit", "Show all sites", () => this.fit(boundsOfSites(this.sites))),
    ];
    const crosshair = h("div", { class: "crosshair" });
    this.element = h(
      "div",
      { class: "card map" },
      this.#canvas,
      crosshair,
      h("div", { class: "zoom" }, buttons),
      this.#advice,
      this.#crowding,
    );
    followGestures(this.#canvas, view, this, () => this.repaint());
    const sizes = new ResizeObserver(() => this.repaint());
    sizes.observe(this.element);
    signal.addEventListener("abort", () => sizes.disconnect());
  }

  #measure() {
    [view.width, view.height] = [this.element.clientWidth || 1, this.element.clientHeight || 1];
  }

  repaint() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.element.isConnected) return;
      this.#measure();
      const [width, height] = [view.width, view.height].map((it) => Math.round(it * devicePixelRatio));
      if (this.#canvas.width !== width || this.#canvas.height !== height)
        Object.assign(this.#canvas, { width, height });
      const hidden = paint(this.#canvas, view, { ...this, handles: this.#handles() });
      this.#crowding.textContent = hidden > 0 ? `Zoom in to see ${count(hidden, "more area")}.` : "";
    });
  }

  /** @param {import("./geometry.js").Bounds | undefined} bounds */
  fit(bounds) {
    this.#measure();
    if (bounds) view.fit(bounds);
    hasBeenPlaced ||= bounds !== undefined;
    this.repaint();
  }

  /** Moves the view only if `bounds` cannot be made out as it is. @param {import("./geometry.js").Bounds | undefined} bounds */
  reveal(bounds) {
    this.#measure();
    if (!hasBeenPlaced) this.fit(boundsOfSites(this.sites));
    const box = bounds && view.box(bounds);
    if (box && !(box.isWhole && (box.size > 80 || this.sites.length < 100))) this.fit(bounds);
  }

  /** @param {Json} area @returns {Site[]} Those that it covers. */
  show(area) {
    const covered = coveredSites(area, this.sites);
    [this.area, this.covered] = [area, new Set(covered.map((it) => it.id))];
    this.repaint();
    return covered;
  }

  /** @param {string | undefined} kind `circle`, `rectangle` or `polygon`. Anything else ends the drawing. */
  draw(kind) {
    const advice = HOW_TO_DRAW[kind ?? ""];
    [this.#drawing, this.#anchor] = [advice && kind, undefined];
    fill(
      this.#advice,
      advice && h("span", advice),
      kind === "polygon" && button("Finish", () => this.escape(), "small"),
    );
    this.#canvas.style.cursor = advice ? "crosshair" : "";
    this.repaint();
  }

  #handles() {
    const all = this.onShape ? handles(this.area).filter((it) => view.holds(view.pixel(it.at))) : [];
    if (this.#drawing) return all.filter((it) => this.#drawing === "polygon" && !it.isMidpoint);
    return all.length <= MAX_HANDLES ? all : [];
  }

  /** @template Item @param {Item[]} items @param {(item: Item) => Point} place @param {Pixel} at */
  #nearest(items, place, at) {
    const measured = items.map((item) => ({ item, distance: apart(view.pixel(place(item)), at) }));
    return measured.filter((it) => it.distance <= REACH_PIXELS).sort((a, b) => a.distance - b.distance)[0]?.item;
  }

  /** @param {Pixel} at */
  #handleAt(at) {
    return this.#nearest(this.#handles(), (it) => it.at, at);
  }

  /** @param {Point} from @param {Pixel} to */
  #span(from, to) {
    this.onShape?.((this.#drawing === "circle" ? circleThrough : rectangleBetween)(from, view.point(to)));
  }

  /** @param {Pixel} at @returns {((to: Pixel) => void) | undefined} */
  grab(at) {
    const [{ area, onShape }, from] = [this, view.point(at)];
    if (!onShape || this.#drawing === "polygon" || this.#anchor) return undefined;
    if (this.#drawing) return (to) => this.#span(from, to);
    const [handle, bounds] = [this.#handleAt(at), extent(area)];
    if (handle) return (to) => onShape(handle.dragged(view.point(to)));
    // Inside an area that fills the view, a drag must still pan.
    if (!(bounds && view.box(bounds).isWhole && shapeTest(area)?.(from))) return undefined;
    return (to) => onShape(moved(area, view.point(to)[0] - from[0], view.point(to)[1] - from[1]));
  }

  release() {
    this.draw(undefined);
  }

  /** @param {Pixel} at */
  hover(at) {
    if (this.#anchor) this.#span(this.#anchor, at);
    else if (!this.#drawing) this.#canvas.style.cursor = this.grab(at) ? "move" : "";
  }

  /** @param {Pixel} at */
  tap(at) {
    const site = this.#nearest(this.sites, (it) => [it.lon, it.lat], at);
    if (this.#drawing === "polygon") this.#addCorner(at);
    else if (this.#anchor) {
      this.#span(this.#anchor, at);
      this.draw(undefined);
    } else if (this.#drawing) this.#anchor = view.point(at);
    else if (site && this.onShape && this.area.sites) {
      const others = /** @type {number[]} */ (this.area.sites).filter((id) => id !== site.id);
      this.onShape({ sites: this.covered.has(site.id) ? others : [...others, site.id].sort((a, b) => a - b) });
    } else this.onChoose(site ? { site } : { area: this.#smallestAreaAt(at) });
  }

  /** @param {Pixel} at */
  #addCorner(at) {
    this.#drawnAt = performance.now();
    /** @type {Point[]} */
    const ring = this.area.polygon?.[0][0] ?? [];
    const corner = this.#nearest(ring, (it) => it, at);
    if (!corner) this.onShape?.({ polygon: [[[...ring, snap(view.point(at))]]] });
    else if (ring.length >= 3) this.draw(undefined);
  }

  /** @param {Pixel} at */
  #smallestAreaAt(at) {
    const boxed = this.shapes.map((shape) => ({ shape, ...view.box(shape.bounds) })).filter((it) => it.isInView);
    return boxed.sort((a, b) => a.size - b.size).find((it) => shapeTest(it.shape.definition)?.(view.point(at)))?.shape
      .name;
  }

  /** Removes a polygon's corner. @param {Pixel} at */
  doubleTap(at) {
    // A double click also ends a drawing, whose last corner is to stay.
    const shape = performance.now() - this.#drawnAt > 600 && this.#handleAt(at)?.removed?.();
    if (shape) this.onShape?.(shape);
  }

  escape() {
    this.draw(undefined);
  }
}
