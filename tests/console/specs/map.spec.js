// Drawing and dragging areas, and whether the map agrees with the engine on what they cover.

import { button, confirm, expect, save, test } from "../support/fixtures.js";

/**
 * Where a place is on screen, when the map shows all of examples/network.toml: its sites span 1 / 1.3 of the width.
 * @param {import("@playwright/test").Page} page
 * @param {number} lon
 * @param {number} lat
 * @returns {Promise<[number, number]>}
 */
async function pixel(page, lon, lat) {
  const { x, y, width, height } = (await page.locator("canvas").boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  const perDegreeEast = width / 1.3 / (8.04 - 7.68);
  const perDegreeNorth = perDegreeEast / Math.cos((46.619 * Math.PI) / 180);
  return [x + width / 2 + (lon - 7.86) * perDegreeEast, y + height / 2 - (lat - 46.619) * perDegreeNorth];
}

/** @param {import("@playwright/test").Page} page @param {[number, number]} from @param {[number, number]} to In degrees. */
async function drag(page, from, to) {
  await page.mouse.move(...(await pixel(page, ...from)));
  await page.mouse.down();
  await page.mouse.move(...(await pixel(page, ...to)), { steps: 3 });
  await page.mouse.up();
}

test("draws a circle, gives it to a group and sees it decide calls, and then drags it", async ({
  page,
  service,
  open,
}) => {
  /** @param {number} site */
  const callFrom = (site) => service.screen({ from: 2001, to: 50, group: true, area: 5, site });
  await open("map");
  await page.getByRole("link", { name: "New circle" }).click();
  await page.getByLabel("Name").fill("lake");
  await drag(page, [7.69, 46.68], [7.73, 46.68]);
  await expect(page.locator(".coverage")).toHaveText("Covers 1 siteLakeside junction");
  await save(page);
  await page.getByLabel("Identities").fill("50");
  await page.getByLabel("As area number").fill("5");
  await button(page, "Review and give").click();
  await confirm(page, "Save");
  expect([await callFrom(4), await callFrom(1)]).toEqual(["allow", "outside_area"]);

  await page.evaluate(() => scrollTo(0, 0));
  await drag(page, [7.7, 46.67], [8.04, 46.61]);
  await expect(page.locator(".coverage")).toHaveText("Covers 1 siteValley depot");
  await save(page);
  expect([await callFrom(4), await callFrom(1)]).toEqual(["outside_area", "allow"]);
});

test("draws a rectangle and drags its corner, and clicks sites into a list", async ({ page, service, open }) => {
  await open("map?new=rectangle");
  await page.getByLabel("Name").fill("upper");
  await drag(page, [7.94, 46.53], [8.0, 46.56]);
  await expect(page.locator(".coverage")).toHaveText("Covers 1 siteSummit");
  await drag(page, [8.0, 46.56], [8.0, 46.6]);
  await expect(page.locator(".coverage")).toHaveText("Covers 2 sitesMiddle station, Summit");
  await save(page);
  expect((await service.get("areas/upper")).areas.upper.rectangle.north).toBeCloseTo(46.6, 2);

  await open("map/workshops");
  await page.mouse.click(...(await pixel(page, 7.68, 46.69)));
  await page.mouse.click(...(await pixel(page, 7.982, 46.548)));
  await save(page);
  expect((await service.get("areas/workshops")).areas.workshops).toEqual({ sites: [1, 3] });
});

test("draws a polygon, adds a corner and removes one, and sees it decide calls", async ({ page, service, open }) => {
  /** @param {number} site */
  const callFrom = (site) => service.screen({ from: 2001, to: 50, group: true, area: 1, site });
  await open("map/mountain");
  await page.getByLabel("Shape").selectOption("Polygon");
  /** @type {[number, number][]} */
  const corners = [
    [7.94, 46.53],
    [8.02, 46.53],
    [8.02, 46.57],
    [7.94, 46.57],
    [7.94, 46.53],
  ];
  for (const corner of corners) await page.mouse.click(...(await pixel(page, ...corner)));
  await expect(page.locator(".coverage")).toHaveText("Covers 1 siteSummit");
  await drag(page, [7.98, 46.57], [7.95, 46.61]);
  await expect(page.locator(".coverage")).toHaveText("Covers 2 sitesMiddle station, Summit");
  await save(page);
  expect([await callFrom(1), await callFrom(2), await callFrom(3)]).toEqual(["outside_area", "allow", "allow"]);

  await expect(page.getByText("5 corners.")).toBeVisible();
  await expect(async () => {
    await page.mouse.dblclick(...(await pixel(page, 7.95, 46.61)));
    await expect(page.getByText("4 corners.")).toBeVisible({ timeout: 1000 });
  }).toPass();
  await save(page);
  expect(await callFrom(2)).toBe("outside_area");
});

test("pans and zooms with the mouse and with two fingers", async ({ page, context, open }) => {
  await open("map/mountain");
  await drag(page, [7.7, 46.55], [7.76, 46.55]);
  // The middle is now at 7.8 degrees east. The wheel zooms in by 1.6, and the fingers by 2.
  const [x, y] = await pixel(page, 7.86, 46.619);
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, -200);
  const device = await context.newCDPSession(page);
  /** @param {"touchStart" | "touchMove" | "touchEnd"} type @param {number[]} offsets */
  const touch = (type, ...offsets) =>
    device.send("Input.dispatchTouchEvent", { type, touchPoints: offsets.map((it) => ({ x: x - it, y })) });
  await touch("touchStart", 0, 100);
  await touch("touchMove", 0, 200);
  await touch("touchEnd");

  await page.getByRole("link", { name: "New rectangle" }).click();
  await expect(page.getByText("Drag from one corner")).toBeVisible();
  await drag(page, [7.86, 46.619], [8.02, 46.55]);
  expect(Number(await page.getByLabel("West").inputValue())).toBeCloseTo(7.8, 2);
  expect(Number(await page.getByLabel("East").inputValue())).toBeCloseTo(7.8 + 0.16 / 3.2, 2);
});

test("covers the sites that the engine does, on edges and across the 180th meridian too", async ({
  page,
  service,
  open,
}) => {
  let seed = 1;
  /** A multiple of 0.25, so that many sites are on edges. @param {number} middle */
  const near = (middle) => {
    seed = (seed * 48271) % 2147483647;
    const value = middle + ((seed % 17) - 8) / 4;
    return value > 180 ? value - 360 : value;
  };
  const sites = Array.from({ length: 200 }, (_, id) => ({ id, lat: near(-17), lon: near(180) }));
  /** @type {Json[]} */
  const shapes = Array.from({ length: 12 }, (_, index) => [
    // A step east is 26.6 km here, and one north 27.7 km.
    { circle: { lat: near(-17), lon: near(180), radius_km: 26.62 * (1 + (index % 6)) } },
    { rectangle: { south: near(-19), north: near(-15), west: near(179), east: near(181) } },
    {
      polygon: [
        [
          [near(180), -19.25],
          [-177.75, near(-17)],
          [near(180), -14.75],
          [177.75, near(-17)],
        ],
      ],
    },
  ]).flat();
  const hole = [
    [179.5, -17.5],
    [-179.5, -17.5],
    [180, -16.25],
  ];
  shapes.push({
    polygon: [
      [
        [
          [179, -18],
          [-179, -18],
          [-179, -16],
          [179, -16],
        ],
        hole,
      ],
      [
        [
          [178, -19],
          [179, -19],
          [178, -18],
        ],
      ],
    ],
  });
  /** @param {Json} value @returns {string} */
  const toml = (value) => JSON.stringify(value).replaceAll('":', '" = ');
  const areas = Object.fromEntries(shapes.map((shape, index) => [`a${index}`, shape]));
  const text = `sites = ${toml(sites)}\nareas = ${toml(areas)}\nnetwork = { mcc = 901, mnc = 1 }`;
  await service.send("POST", "import", { network: { name: "random.toml", text } });

  const { features } = await service.get("export?format=geojson");
  const covered = features.filter((/** @type {Json} */ it) => it.properties.kind === "area");
  expect(covered).toHaveLength(shapes.length);
  await open("map");
  const shown = await page.evaluate(async (script) => {
    /** @type {typeof import("../../../host/service/console/map/geometry.js")} */
    const { coveredSites } = await import(script);
    const [{ definitions }, { sites }] = await Promise.all(
      ["areas", "network"].map(async (it) => (await fetch(`v1/${it}`)).json()),
    );
    return /** @type {Definition[]} */ (definitions).map((it) => [
      it.name,
      coveredSites(it.definition, sites).map((site) => site.id),
    ]);
  }, "/console/map/geometry.js");
  const expected = covered.map((/** @type {Json} */ { properties }) => [properties.name, properties.sites]);
  expect(Object.fromEntries(shown)).toEqual(Object.fromEntries(expected));
});
