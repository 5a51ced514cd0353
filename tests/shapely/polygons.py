"""Compares the sites found inside random polygons with Shapely's. scripts/test-polygons runs it.

usage: polygons.py TETRASCREEN SEED
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import shapely  # type: ignore

# Shapely gets whole numbers of 1e-5 degree, a site's precision, so that its answer on an edge is exact.
DEGREE = 100_000
# The middles of squares of 2°. For Shapely, longitudes run on past the 180th meridian.
REGIONS = [(13, 52), (180, -17), (-180, 65), (0, 0), (-70, -88)]
Point = tuple[int, int]
Shape = Any


def random_point(generator: random.Random, region: Point) -> Point:
    """Half of the points are on a coarse grid, so that many sites are on an edge or a corner."""
    step = generator.choice([1, DEGREE // 4])
    lon, lat = (at * DEGREE + generator.randrange(-DEGREE, DEGREE + 1, step) for at in region)
    return lon, lat


def random_shape(generator: random.Random, region: Point) -> Shape:
    """Triangles added and cut out, which gives holes and several parts."""
    shape = shapely.Polygon()
    while shape.geom_type not in ("Polygon", "MultiPolygon") or shape.is_empty:
        triangles = [shapely.Polygon([random_point(generator, region) for _ in range(3)]) for _ in range(9)]
        triangles = [triangle for triangle in triangles if triangle.area > 0]
        added, cut = (shapely.union_all(some, grid_size=1) for some in (triangles[:6], triangles[7:]))
        shape = shapely.difference(added, cut, grid_size=1)
    return shape


def degrees(point: Point) -> list[float]:
    lon, lat = point
    if abs(lon) > 180 * DEGREE:
        lon -= 360 * DEGREE if lon > 0 else -360 * DEGREE
    return [lon / DEGREE, lat / DEGREE]


def feature(name: str, shape: Shape) -> dict[str, object]:
    parts = [[part.exterior, *part.interiors] for part in shapely.get_parts(shape)]
    coordinates = [[[degrees(point) for point in ring.coords] for ring in part] for part in parts]
    geometry = {"type": "MultiPolygon", "coordinates": coordinates}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def found_by(tetrascreen: str, sites: list[Point], shapes: dict[str, Shape]) -> dict[str, list[int]]:
    network = "[network]\nmcc = 901\nmnc = 9999\n" + "".join(
        f"[[sites]]\nid = {number}\nlon = {lon}\nlat = {lat}\n"
        for number, (lon, lat) in enumerate(map(degrees, sites))
    )
    features = [feature(name, shape) for name, shape in shapes.items()]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "network.toml").write_text(network)
        Path(folder, "areas.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        for command in "import --areas areas.json network.toml", "export --format geojson":
            output = subprocess.check_output([tetrascreen, *command.split(), "--db", "test.db"], cwd=folder)
    exported = (it["properties"] for it in json.loads(output)["features"])
    return {it["name"]: it["sites"] for it in exported if it["kind"] == "area"}


def main(tetrascreen: str, seed: str) -> None:
    generator = random.Random(int(seed))
    sites = [random_point(generator, region) for region in REGIONS for _ in range(1000)]
    shapes = {f"{region} {n}": random_shape(generator, region) for region in REGIONS for n in range(20)}
    found = found_by(tetrascreen, sites, shapes)

    points = shapely.points(sites)
    inside = on_edges = 0
    for name, shape in shapes.items():
        expected = [int(number) for number in shapely.covers(shape, points).nonzero()[0]]
        if found[name] != expected:
            sys.exit(f"error: {name} differs at the sites {set(found[name]) ^ set(expected)}: {shape.wkt}")
        inside += len(expected)
        on_edges += shapely.touches(shape, points).sum()
    holes = sum(len(part.interiors) for shape in shapes.values() for part in shapely.get_parts(shape))
    assert inside and on_edges and holes
    print(f"{len(shapes)} polygons with {holes} holes agree on {len(sites)} sites each.")
    print(f"A site was inside {inside} times, and {on_edges} of those on an edge.")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
