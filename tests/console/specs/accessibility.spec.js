// Every page under axe-core at two widths, and a job done with the keyboard alone.

import axe from "axe-core";
import { expect, logCalls, test } from "../support/fixtures.js";
import { prepare, SCREENS, tour } from "../support/tour.js";

for (const [screen, options] of Object.entries(SCREENS)) {
  test.describe(screen, () => {
    test.use({ ...options, network: "examples/console/network.toml" });

    test("every page fits, and axe-core finds no fault", async ({ page, service }) => {
      test.slow();
      await service.startTraffic();
      await prepare(service);
      await page.addInitScript(axe.source);
      await tour(page, service, async (name) => {
        const found = await page.evaluate(async () => {
          const { violations } = await /** @type {typeof axe} */ (Reflect.get(window, "axe")).run({
            resultTypes: ["violations"],
            preload: false,
          });
          const scrolling = [...document.querySelectorAll("html, .table, dialog .body")].filter(
            (it) => it.scrollWidth > it.clientWidth,
          );
          return [
            ...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`)),
            ...scrolling.map((it) => `too wide: ${it.tagName} ${it.className}`),
          ];
        });
        expect.soft(found, name).toEqual([]);
      });
    });
  });
}

/** Presses Tab until it reaches `target`. @param {import("@playwright/test").Locator} target */
async function tabTo(target) {
  await target.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await target.evaluate((it) => it === document.activeElement)) return;
    await target.page().keyboard.press("Tab");
  }
  await expect(target).toBeFocused();
}

test("a call is explained and its radio suspended by keyboard, and the focus survives new rows", async ({
  page,
  service,
  open,
}) => {
  await logCalls(service, { from: 7001, to: 2001 });
  await open("");
  await tabTo(page.getByRole("navigation", { name: "Pages" }).getByRole("link", { name: "Calls" }));
  await page.keyboard.press("Enter");
  const call = page.getByRole("button", { name: "Explain the call of 7001" });
  await tabTo(call);
  await logCalls(service, { from: 2001, to: 2500 });
  await expect(page.locator("tbody tr")).toHaveCount(2);
  await expect(call).toBeFocused();

  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog")).toContainText("Refused: outside closed user group");
  await page.keyboard.press("Escape");
  await expect(call).toBeFocused();
  await tabTo(page.getByRole("button", { name: "Suspend 7001" }));
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Restore 7001" })).toBeFocused();
  expect(await service.screen({ from: 7001, to: 7002 })).toBe("suspended");
});

test("a circle is drawn by keyboard", async ({ page, open }) => {
  await open("map?new=circle");
  await tabTo(page.getByRole("application"));
  for (const key of ["-", "-", "-", "Enter", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Enter"])
    await page.keyboard.press(key);
  await expect(page.getByText("Covers 4 sites")).toBeVisible();
  await expect(page.getByLabel("Longitude")).toHaveValue("7.86");
});
