// The part of the earth that is in view. The projection is equirectangular, so a polygon's edges are straight on screen.

import { boundsOf, RADIANS, wrap } from "./geometry.js";

/** @typedef {import("./geometry.js").Point} Point */
/** @typedef {import("./geometry.js").Bounds} Bounds */
/** @typedef {[x: number, y: number]} Pixel */

/** In pixels to a degree of latitude. */
const [MIN_SCALE, MAX_SCALE] = [2, 200_000];
/** The least that is shown around a single site, in degrees. */
const MIN_SPAN = 0.02;
const MARGIN = 1.3;

export class View {
  lon = 0;
  lat = 0;
  scale = MIN_SCALE;
  /** How much shorter a degree of longitude is. Panning leaves it alone, so that shapes hold still. */
  squeeze = 1;
  width = 1;
  height = 1;

  /** The longitude of the same meridian that is nearest to the view. @param {number} lon */
  near(lon) {
    return this.lon + wrap(lon - this.lon);
  }

  /** @param {Point} point @param {number} [lon] Its longitude, if not the nearest. @returns {Pixel} */
  pixel(point, lon = this.near(point[0])) {
    return [
      this.width / 2 + (lon - this.lon) * this.scale * this.squeeze,
      this.height / 2 - (point[1] - this.lat) * this.scale,
    ];
  }

  /** @param {Pixel} pixel @returns {Point} */
  point([x, y]) {
    return [this.lon + (x - this.width / 2) / this.scale / this.squeeze, this.lat - (y - this.height / 2) / this.scale];
  }

  /** @returns {Pixel} */
  get centre() {
    return [this.width / 2, this.height / 2];
  }

  /** The whole turns that bring `bounds` nearest to the view. @param {Bounds} bounds */
  shift({ west, east }) {
    return this.near((west + east) / 2) - (west + east) / 2;
  }

  /** @param {Bounds} bounds */
  box(bounds) {
    const shift = this.shift(bounds);
    const [left, top] = this.pixel([0, bounds.north], bounds.west + shift);
    const [right, bottom] = this.pixel([0, bounds.south], bounds.east + shift);
    return {
      left,
      top,
      right,
      bottom,
      size: Math.max(right - left, bottom - top),
      isWhole: left >= 0 && top >= 0 && right <= this.width && bottom <= this.height,
      isInView: right >= 0 && bottom >= 0 && left <= this.width && top <= this.height,
    };
  }

  /** @param {Pixel} pixel */
  holds([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  /** Moves the map by so many pixels. @param {number} right @param {number} down */
  pan(right, down) {
    const [lon, lat] = this.point([this.width / 2 - right, this.height / 2 - down]);
    [this.lon, this.lat] = [wrap(lon), Math.max(-90, Math.min(90, lat))];
  }

  /** @param {number} factor @param {Pixel} [about] Stays where it is. */
  zoom(factor, about = this.centre) {
    const point = this.point(about);
    this.scale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, this.scale * factor));
    const [x, y] = this.pixel(point, point[0]);
    this.pan(about[0] - x, about[1] - y);
  }

  /** @param {Bounds} bounds */
  fit({ west, south, east, north }) {
    [this.lon, this.lat] = [wrap((west + east) / 2), (south + north) / 2];
    this.squeeze = Math.max(0.1, Math.cos(this.lat * RADIANS));
    const [across, down] = [Math.max(MIN_SPAN, (east - west) * this.squeeze), Math.max(MIN_SPAN, north - south)];
    this.scale = Math.max(MIN_SCALE, Math.min(this.width / across, this.height / down) / MARGIN);
  }
}

/** The narrower of the ways round the earth that hold all of `sites`. @param {Site[]} sites */
export function boundsOfSites(sites) {
  if (sites.length === 0) return undefined;
  const plain = boundsOf(sites.map((it) => [it.lon, it.lat]));
  const across = boundsOf(sites.map((it) => [it.lon < 0 ? it.lon + 360 : it.lon, it.lat]));
  return across.east - across.west < plain.east - plain.west - 1 ? across : plain;
}
