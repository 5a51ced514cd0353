// The outlines of circles, rectangles and polygons, and what dragging does to each.

import {
  boundsOf,
  distanceKm,
  hasNumbers,
  KM_PER_DEGREE,
  POLYGON_UNITS,
  RADIANS,
  snap,
  unwrap,
  wrap,
} from "./geometry.js";

/** @typedef {import("./geometry.js").Point} Point */

/**
 * @typedef {object} Handle
 * @property {Point} at
 * @property {(to: Point) => Json} dragged The area's shape, with the handle at another place.
 * @property {() => Json} [removed]
 * @property {boolean} [isMidpoint] Dragging it adds a corner.
 */

const MAX_RADIUS_KM = 500;
const CIRCLE_CORNERS = 96;

/** @param {Json} circle @param {number} bearing In radians. @returns {Point} */
function onCircle({ lon, lat, radius_km: km }, bearing) {
  const [reach, from] = [(km / KM_PER_DEGREE) * RADIANS, lat * RADIANS];
  const sinLat = Math.sin(from) * Math.cos(reach) + Math.cos(from) * Math.sin(reach) * Math.cos(bearing);
  const east = Math.atan2(
    Math.sin(bearing) * Math.sin(reach) * Math.cos(from),
    Math.cos(reach) - Math.sin(from) * sinLat,
  );
  return [lon + east / RADIANS, Math.asin(sinLat) / RADIANS];
}

/** @param {Json} rectangle @returns {Point[]} */
function corners({ south, west, north, east: given }) {
  const east = given < west ? given + 360 : given;
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
}

/** @param {Json} area @returns {Point[][]} Its rings, whose longitudes do not jump at the 180th meridian. */
export function outline({ circle, rectangle, polygon }, count = CIRCLE_CORNERS) {
  if (hasNumbers(circle, "lat", "lon", "radius_km")) {
    return [Array.from({ length: count }, (_, index) => onCircle(circle, (2 * Math.PI * index) / count))];
  }
  if (hasNumbers(rectangle, "south", "west", "north", "east")) return [corners(rectangle)];
  const rings = /** @type {Point[][]} */ (polygon?.flat() ?? []);
  const start = rings[0]?.[0];
  return start ? rings.map((ring) => unwrap([start, ...ring]).slice(1)) : [];
}

/** @param {Json} area */
export function extent(area) {
  const points = outline(area, 8).flat();
  return points.length > 0 ? boundsOf(points) : undefined;
}

/** @param {Point} centre @param {Point} edge */
export function circleThrough(centre, edge) {
  const km = Math.min(MAX_RADIUS_KM, Number(distanceKm(centre, edge).toPrecision(3)));
  const [lon, lat] = snap(centre);
  return { circle: { lat, lon, radius_km: Math.round(km * 1000) / 1000 } };
}

/** @param {Point} a @param {Point} b */
export function rectangleBetween(a, b) {
  const bounds = boundsOf([a, b]);
  const [[west, south], [east, north]] = [snap([bounds.west, bounds.south]), snap([bounds.east, bounds.north])];
  return { rectangle: { south, west, north, east } };
}

/** @param {Json} area @param {number} east @param {number} north In degrees. @returns {Json} */
export function moved({ circle, rectangle, polygon }, east, north) {
  /** @param {Point} point @returns {Point} */
  const move = ([lon, lat]) => [lon + east, lat + north];
  if (circle) {
    const [lon, lat] = snap(move([circle.lon, circle.lat]));
    return { circle: { ...circle, lat, lon } };
  }
  if (!rectangle) {
    return {
      polygon: /** @type {Point[][][]} */ (polygon).map((part) =>
        part.map((ring) => ring.map((it) => snap(move(it), POLYGON_UNITS))),
      ),
    };
  }
  const bounds = boundsOf(corners(rectangle).map(move));
  return rectangleBetween([bounds.west, bounds.south], [bounds.east, bounds.north]);
}

/** @param {Json} area @returns {Handle[]} */
export function handles(area) {
  const { circle, rectangle, polygon } = area;
  if (outline(area, 1).length === 0) return [];
  if (circle) {
    /** @type {Point} */
    const centre = [circle.lon, circle.lat];
    return [
      { at: centre, dragged: (to) => moved(area, wrap(to[0] - centre[0]), to[1] - centre[1]) },
      ...[0, 1, 2, 3].map((quarter) => ({
        at: onCircle(circle, (quarter * Math.PI) / 2),
        dragged: (/** @type {Point} */ to) => circleThrough(centre, to),
      })),
    ];
  }
  if (rectangle) {
    return corners(rectangle).map((at, index, all) => ({
      at,
      dragged: ([lon, lat]) => rectangleBetween(all[(index + 2) % 4] ?? at, [at[0] + wrap(lon - at[0]), lat]),
    }));
  }
  const parts = /** @type {Point[][][]} */ (polygon);
  return parts.flat().flatMap((ring) => ringHandles(parts, ring));
}

/** @param {Point[][][]} parts @param {Point[]} ring @returns {Handle[]} */
function ringHandles(parts, ring) {
  /** @param {number} index @param {number} removed @param {Point[]} added */
  const spliced = (index, removed, ...added) => ({
    polygon: parts.map((part) => part.map((it) => (it === ring ? ring.toSpliced(index, removed, ...added) : it))),
  });
  return ring.flatMap((at, index) => {
    const next = ring[(index + 1) % ring.length] ?? at;
    /** @type {Point} */
    const middle = [at[0] + wrap(next[0] - at[0]) / 2, (at[1] + next[1]) / 2];
    return /** @type {Handle[]} */ ([
      {
        at,
        dragged: (to) => spliced(index, 1, snap(to)),
        removed: ring.length > 3 ? () => spliced(index, 1) : undefined,
      },
      { at: middle, dragged: (to) => spliced(index + 1, 0, snap(to)), isMidpoint: true },
    ]);
  });
}
