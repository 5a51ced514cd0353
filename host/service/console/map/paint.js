// Paints the map on a canvas, which takes thousands of sites and areas more easily than elements would.

import { number } from "../app/words.js";
import { boundsOf, KM_PER_DEGREE, wrap } from "./geometry.js";
import { outline } from "./shapes.js";

/** @typedef {import("./view.js").View} View */
/** @typedef {{name: string, definition: Json, bounds: import("./geometry.js").Bounds}} Shape */

/**
 * @typedef {object} Scene
 * @property {Site[]} sites
 * @property {Shape[]} shapes Those that are not being edited.
 * @property {Json} area The one that is.
 * @property {Set<number>} covered The sites to stand out.
 * @property {import("./shapes.js").Handle[]} handles
 */

/** More outlines than this would hide the sites. */
const MAX_OUTLINES = 150;
const MAX_NAMED_OUTLINES = 20;
const MAX_NAMED_SITES = 120;
const GRID_PIXELS = 140;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {Scene} scene
 * @returns {number} How many areas in view were left out.
 */
export function paint(canvas, view, scene) {
  const [context, style] = [canvas.getContext("2d"), getComputedStyle(canvas)];
  if (!context) return 0;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, view.width, view.height);
  context.font = `12px ${style.fontFamily}`;
  context.lineJoin = "round";
  const painter = new Painter(context, view, (name) => style.getPropertyValue(`--${name}`));

  painter.grid();
  const inView = scene.shapes.filter((it) => view.box(it.bounds).isInView);
  const drawn = inView.slice(0, MAX_OUTLINES);
  const isSparse = drawn.length <= MAX_NAMED_OUTLINES;
  for (const { definition } of drawn) painter.area(definition, "map-area", isSparse ? 0.07 : 0, 1);
  painter.area(scene.area, "accent", 0.13, 2);
  for (const { name, bounds } of isSparse ? drawn : []) {
    const { left, right, top, size } = view.box(bounds);
    if (size > 40) painter.label(name, (left + right - context.measureText(name).width) / 2, top - 6, "map-area-text");
  }
  painter.sites(scene.sites, scene.covered);
  painter.handles(scene.handles);
  painter.scaleBar();
  return inView.length - drawn.length;
}

/** The largest of 1, 2, 5, 10, 20 and so on that is at most `limit`. @param {number} limit */
function roundDown(limit) {
  const unit = 10 ** Math.floor(Math.log10(limit));
  return unit * ([5, 2].find((it) => it * unit <= limit) ?? 1);
}

class Painter {
  /** The left, right and baseline of each label so far. @type {[number, number, number][]} */
  labels = [];

  /** @param {CanvasRenderingContext2D} context @param {View} view @param {(name: string) => string} colour */
  constructor(context, view, colour) {
    this.context = context;
    this.view = view;
    this.colour = colour;
  }

  /** @param {string} colour @param {number} width */
  stroke(colour, width) {
    Object.assign(this.context, { strokeStyle: this.colour(colour), lineWidth: width }).stroke();
  }

  /** @param {string} colour @param {CanvasFillRule} [rule] */
  fill(colour, rule) {
    Object.assign(this.context, { fillStyle: this.colour(colour) }).fill(rule);
  }

  /** Leaves out a label that would lie on another or over the edge, and says whether it drew it. @param {string} text @param {number} x @param {number} y @param {string} colour */
  label(text, x, y, colour) {
    const { context } = this;
    const right = x + context.measureText(text).width;
    if (right > this.view.width) return false;
    if (this.labels.some((it) => x < it[1] + 4 && it[0] < right + 4 && Math.abs(y - it[2]) < 14)) return false;
    this.labels.push([x, right, y]);
    Object.assign(context, { strokeStyle: this.colour("map"), lineWidth: 3, fillStyle: this.colour(colour) });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
    return true;
  }

  grid() {
    const { context, view } = this;
    const step = roundDown(Math.min(20, (1.6 * GRID_PIXELS) / view.scale));
    const [[west, north], [east, south]] = [view.point([0, 0]), view.point([view.width, view.height])];
    /** @param {number} from @param {number} to */
    const multiples = (from, to) =>
      Array.from({ length: (to - from) / step + 1 }, (_, it) => (Math.ceil(from / step) + it) * step);
    /** @param {number} angle @param {string} sides */
    const text = (angle, sides) => `${Math.abs(Number(angle.toFixed(5)))}° ${sides[Number(angle < 0)]}`;
    const meridians = multiples(west, east).map((lon) => ({
      at: view.pixel([lon, 0], lon)[0],
      name: text(wrap(lon), "EW"),
    }));
    const parallels = multiples(south, north)
      .filter((lat) => Math.abs(lat) <= 90)
      .map((lat) => ({ at: view.pixel([0, lat])[1], name: text(lat, "NS") }));
    context.beginPath();
    for (const { at } of meridians) context.rect(Math.round(at), 0, 1, view.height);
    for (const { at } of parallels) context.rect(0, Math.round(at), view.width, 1);
    this.fill("map-grid");
    for (const { at, name } of meridians) this.label(name, at + 5, 16, "map-faint");
    for (const { at, name } of parallels) this.label(name, 6, at - 5, "map-faint");
  }

  /** @param {Json} area @param {string} colour @param {number} opacity @param {number} width */
  area(area, colour, opacity, width) {
    const [{ context, view }, rings] = [this, outline(area)];
    const shift = view.shift(boundsOf(rings.flat()));
    context.beginPath();
    for (const ring of rings) {
      for (const [index, point] of ring.entries())
        context[index ? "lineTo" : "moveTo"](...view.pixel(point, point[0] + shift));
      context.closePath();
    }
    context.globalAlpha = opacity;
    if (opacity > 0) this.fill(colour, "evenodd");
    context.globalAlpha = 1;
    this.stroke(colour, width);
  }

  /** @param {Site[]} sites @param {Set<number>} covered */
  sites(sites, covered) {
    const { context, view } = this;
    const placed = sites.map((site) => ({
      site,
      at: view.pixel([site.lon, site.lat]),
      isCovered: covered.has(site.id),
    }));
    const shown = placed.filter((it) => view.holds(it.at)).sort((a, b) => Number(b.isCovered) - Number(a.isCovered));
    const radius = shown.length > 1000 ? 1.5 : shown.length > MAX_NAMED_SITES ? 2.5 : 4;
    for (const isCovered of [false, true]) {
      context.fillStyle = this.colour(isCovered ? "accent" : "map-site");
      // One path of thousands of circles is far slower to fill than thousands of paths.
      for (const { at } of shown.filter((it) => it.isCovered === isCovered)) {
        context.beginPath();
        context.arc(...at, isCovered ? radius + 1.5 : radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
    for (const { site, at, isCovered } of shown.length <= MAX_NAMED_SITES ? shown : []) {
      const [name, colour, [x, y]] = [site.name ?? String(site.id), isCovered ? "text" : "muted", at];
      if (!this.label(name, x + 10, y + 4, colour))
        this.label(name, x - 10 - context.measureText(name).width, y + 4, colour);
    }
  }

  /** @param {import("./shapes.js").Handle[]} handles */
  handles(handles) {
    for (const { at, isMidpoint } of handles) {
      const [[x, y], half] = [this.view.pixel(at), isMidpoint ? 3 : 5];
      this.context.beginPath();
      this.context.rect(x - half, y - half, 2 * half, 2 * half);
      this.fill("surface");
      this.stroke("accent", isMidpoint ? 1 : 2);
    }
  }

  scaleBar() {
    const { context, view } = this;
    const km = roundDown((GRID_PIXELS / view.scale) * KM_PER_DEGREE);
    const [right, y] = [view.width - 16, view.height - 16];
    const left = right - (km / KM_PER_DEGREE) * view.scale;
    context.beginPath();
    context.moveTo(left, y - 5);
    context.lineTo(left, y);
    context.lineTo(right, y);
    context.lineTo(right, y - 5);
    this.stroke("muted", 1.5);
    this.labels = [];
    this.label(km < 1 ? `${number(km * 1000)} m` : `${number(km)} km`, left + 6, y - 6, "muted");
  }
}
