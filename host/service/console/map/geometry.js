// Which sites an area covers, while it is being drawn. The arithmetic is the engine's, and a test compares the two.

/** @typedef {[lon: number, lat: number]} Point In degrees. */

/** The service keeps angles in units of 1e-5 degree, a polygon's in 1e-7, and earth-centred coordinates in 4 m. */
const UNITS_PER_DEGREE = 1e5;
export const POLYGON_UNITS = 1e7;
const METRES_PER_UNIT = 4;
const TURN = 360 * UNITS_PER_DEGREE;

// WGS 84.
const SEMI_MAJOR_AXIS_M = 6_378_137;
const FLATTENING = 1 / 298.257223563;
const MEAN_RADIUS_M = SEMI_MAJOR_AXIS_M * (1 - FLATTENING / 3);

export const RADIANS = Math.PI / 180;
export const KM_PER_DEGREE = (MEAN_RADIUS_M * RADIANS) / 1000;

/** @param {number} degrees */
const units = (degrees, scale = UNITS_PER_DEGREE) => Math.sign(degrees) * Math.round(Math.abs(degrees) * scale);

/** The same angle, from minus half a turn up to half a turn. @param {number} angle */
export const wrap = (angle, turn = 360) => angle - turn * Math.floor(angle / turn + 0.5);

/** The nearest point that the service can store. @param {Point} point @returns {Point} */
export const snap = ([lon, lat], scale = UNITS_PER_DEGREE) => [
  units(wrap(lon), scale) / scale,
  units(Math.max(-90, Math.min(90, lat)), scale) / scale,
];

/** @param {Point} point @returns {[number, number, number]} */
function earthCentred(point) {
  const [lon, lat] = snap(point);
  const [sinLat, cosLat] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const eccentricitySquared = FLATTENING * (2 - FLATTENING);
  const normal = SEMI_MAJOR_AXIS_M / Math.sqrt(1 - eccentricitySquared * sinLat * sinLat) / METRES_PER_UNIT;
  return [
    Math.round(normal * cosLat * Math.cos(lon * RADIANS)),
    Math.round(normal * cosLat * Math.sin(lon * RADIANS)),
    Math.round(normal * (1 - eccentricitySquared) * sinLat),
  ];
}

/** @param {Point} from @returns {(to: Point) => number} The square of the chord between them. */
function chordsFrom(from) {
  const [x, y, z] = earthCentred(from);
  return (to) => {
    const [a, b, c] = earthCentred(to);
    return (a - x) ** 2 + (b - y) ** 2 + (c - z) ** 2;
  };
}

/** Along the ground. @param {Point} from @param {Point} to */
export function distanceKm(from, to) {
  const chord = Math.sqrt(chordsFrom(from)(to)) * METRES_PER_UNIT;
  return (2 * MEAN_RADIUS_M * Math.asin(Math.min(1, chord / 2 / MEAN_RADIUS_M))) / 1000;
}

/** Makes a ring's longitudes run on past the 180th meridian, each edge going the shorter way. @param {Point[]} ring */
export function unwrap(ring, turn = 360) {
  let last = ring[0]?.[0] ?? 0;
  return ring.map(([lon, lat]) => {
    last += wrap(lon - last, turn);
    return /** @type {Point} */ ([last, lat]);
  });
}

/** @typedef {{west: number, south: number, east: number, north: number}} Bounds `east` may be beyond 180. */

/** @param {Point[]} points @returns {Bounds} */
export function boundsOf(points) {
  const bounds = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const [lon, lat] of points) {
    [bounds.west, bounds.east] = [Math.min(bounds.west, lon), Math.max(bounds.east, lon)];
    [bounds.south, bounds.north] = [Math.min(bounds.south, lat), Math.max(bounds.north, lat)];
  }
  return bounds;
}

/**
 * For an edge of up to 9 degrees the products here stay below 2^53, so a point on it is found exactly.
 * @param {Point[]} degrees
 * @returns {(point: Point) => "inside" | "edge" | "outside"}
 */
function ringTest(degrees) {
  const turn = 360 * POLYGON_UNITS;
  /** @param {Point} point @returns {Point} */
  const whole = ([lon, lat]) => [units(lon, POLYGON_UNITS), units(lat, POLYGON_UNITS)];
  const ring = unwrap(degrees.map(whole), turn);
  const { west, south, east, north } = boundsOf(ring);
  return (point) => {
    const [lon, y] = whole(point);
    const x = lon - turn * Math.floor((lon - west) / turn);
    if (x > east || y < south || y > north) return "outside";
    let [isInside, [ax, ay]] = [false, ring.at(-1) ?? [0, 0]];
    for (const [bx, by] of ring) {
      const side = (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      if (side === 0 && (x - ax) * (x - bx) <= 0 && (y - ay) * (y - by) <= 0) return "edge";
      if (ay > y !== by > y && side > 0 === by > ay) isInside = !isInside;
      ax = bx;
      ay = by;
    }
    return isInside ? "inside" : "outside";
  };
}

/** @param {Json} table @param {string[]} keys */
export const hasNumbers = (table, ...keys) => keys.every((key) => typeof table?.[key] === "number");

/**
 * @param {Json} area A definition, which may be unfinished.
 * @returns {((point: Point) => boolean) | undefined} Nothing unless it has a whole shape.
 */
export function shapeTest({ circle, rectangle, polygon }) {
  if (hasNumbers(circle, "lat", "lon", "radius_km")) {
    const angle = Math.round(circle.radius_km * 1000) / (2 * MEAN_RADIUS_M);
    const [reach, chord] = [
      (2 * MEAN_RADIUS_M * Math.sin(angle)) / METRES_PER_UNIT,
      chordsFrom([circle.lon, circle.lat]),
    ];
    return (point) => chord(point) <= reach * reach;
  }
  if (hasNumbers(rectangle, "south", "west", "north", "east")) {
    const [south, west, north] = [units(rectangle.south), units(rectangle.west), units(rectangle.north)];
    /** @param {number} lon */
    const eastward = (lon) => (((units(lon) - west) % TURN) + TURN) % TURN;
    const width = rectangle.east - rectangle.west === 360 ? TURN : eastward(rectangle.east);
    return ([lon, lat]) => units(lat) >= south && units(lat) <= north && eastward(lon) <= width;
  }
  if (!polygon) return undefined;
  const parts = /** @type {Point[][][]} */ (polygon).map((rings) => rings.map(ringTest));
  return (point) =>
    parts.some(([outer, ...holes]) => outer?.(point) !== "outside" && holes.every((hole) => hole(point) !== "inside"));
}

/** @param {Json} area @param {Site[]} sites */
export function coveredSites(area, sites) {
  const [test, listed] = [shapeTest(area), new Set(area.sites)];
  return sites.filter((site) => area.all || listed.has(site.id) || test?.([site.lon, site.lat]));
}
