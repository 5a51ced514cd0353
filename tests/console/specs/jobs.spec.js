// An operator's everyday jobs, each checked against what the service then does.

import { button, confirm, expect, GATEWAY, logCalls, save, test } from "../support/fixtures.js";

const ABROAD = { from: 2001, to: GATEWAY, external: "0033123456" };
const MOBILE = { from: 2002, to: GATEWAY, external: "0791234567" };

test("finds why a call was refused, from the overview to the rule", async ({ page, service, open }) => {
  await logCalls(service, ABROAD, ABROAD, MOBILE, { from: 7001, to: 2001 });
  await open("");
  await expect(page.locator(".tile", { hasText: "Refused" })).toContainText("75% of them");
  await expect(page.getByRole("link", { name: "Number is barred 2" })).toBeVisible();
  await page.getByRole("row", { name: "0033123456" }).click();

  await expect(page.getByLabel("Telephone number")).toHaveValue("0033123456");
  await expect(page.locator("tbody tr")).toHaveCount(2);
  await page.getByRole("cell", { name: "Number is barred" }).first().click();
  const drawer = page.getByRole("dialog");
  await expect(drawer.locator(".steps .refuse")).toContainText("0033123456 starts with 00, which is barred");
  await drawer.getByRole("link", { name: "barring.staff" }).first().click();
  await expect(page.getByLabel("Barred prefixes").first()).toHaveValue("00\n0900");
});

test("suspends a radio, sees its next call refused, and restores it", async ({ page, service, open }) => {
  await open("radios");
  await page.getByLabel("Number or name").fill("2001");
  await button(page, "Suspend 2001").click();
  await confirm(page, "Suspend");
  await page.getByRole("link", { name: "2001", exact: true }).click();
  await expect(page.getByText("None is logged.")).toBeVisible();

  expect(await service.screen({ from: 2001, to: 2500 })).toBe("suspended");
  expect(await service.screen({ from: 2002, to: 2500 })).toBe("allow");
  await expect(page.getByRole("row", { name: "Track crews" })).toContainText("Radio is suspended");
  await button(page, "Restore 2001").click();
  await confirm(page, "Restore");
  expect(await service.screen({ from: 2001, to: 2500 })).toBe("allow");
});

test("previews a change on recent calls, saves it and undoes it", async ({ page, service, open }) => {
  await logCalls(service, ABROAD, MOBILE, { from: 2001, to: 2500 });
  await open("rules/barring/staff");
  await page.getByLabel("Barred prefixes").first().fill("00\n0900\n079");
  await button(page, "Review and save").click();
  const review = page.getByRole("dialog");
  await expect(review).toContainText("1 of the latest 3 calls would have been decided differently");
  await expect(review.getByRole("row", { name: "0791234567" })).toContainText(/Allowed\s*Number is barred/);
  await expect(review.locator("ins")).toHaveText(["079"]);
  expect(await service.screen(MOBILE)).toBe("allow");
  await confirm(page, "Save");
  expect(await service.screen(MOBILE)).toBe("barred_address");

  await page.getByRole("navigation", { name: "Pages" }).getByRole("link", { name: "History" }).click();
  await button(page, "Undo change 2").click();
  await confirm(page, "Undo");
  await expect(page.getByText("Undoes change 2")).toBeVisible();
  expect(await service.screen(MOBILE)).toBe("allow");
});

for (const [serveOptions, says] of Object.entries({
  "": "The decision log is off",
  "--decisions decisions.db --rejections-only": "The log holds rejections only",
})) {
  test.describe(says, () => {
    test.use({ serveOptions });
    test("and the preview and the overview say so", async ({ page, open }) => {
      await open("");
      await expect(page.getByRole("main")).toContainText(says);
      await open("rules/dial_plan");
      await page.getByLabel("Outside line").fill("9");
      await button(page, "Review and save").click();
      await expect(page.getByRole("dialog")).toContainText(says);
    });
  });
}

test("makes a list and gives it to a radio, and deletes one", async ({ page, service, open, expectedErrors }) => {
  await open("rules/barring");
  await page.getByRole("link", { name: "New" }).click();
  await page.getByLabel("Name", { exact: true }).fill("no data");
  await page.getByLabel("Data", { exact: true }).check();
  await save(page);
  await expect(page.getByRole("heading", { name: "no data" })).toBeVisible();

  await open("radios/3001");
  await page.getByLabel("Barring list").selectOption("no data");
  await save(page);
  expect(await service.screen({ from: 3001, to: 2001, service: "data" })).toBe("barred_service");

  expectedErrors.push(/status of 409/);
  await page.getByRole("link", { name: "no data" }).click();
  await button(page, "Delete").click();
  await expect(page.getByRole("dialog")).toContainText("is in use");
  await button(page, "Cancel").click();
  await service.send("PATCH", "identities/3001", { barring: null });
  await button(page, "Delete").click();
  await confirm(page, "Delete");
  expect((await service.get("barring?name=data")).definitions).toEqual([]);
});

test("edits short numbers and emergency numbers, and keeps the keys that it has no field for", async ({
  page,
  service,
  open,
}) => {
  const kept = { ssi: 100, invoke_tpi: { name: true } };
  await service.send("PUT", "short_numbers/staff", { short_numbers: { staff: { 1: kept, 2: { ssi: 3001 } } } });
  await open("rules/short_numbers/staff");
  await expect(page.getByRole("group", { name: "short number 2" })).toContainText("Workshop");
  await button(page, "Remove short number 2").click();
  await button(page, "Add short number").click();
  await page.keyboard.type("9");
  await page.keyboard.press("Tab");
  await page.keyboard.type("262-1001-77");
  await save(page);
  const { staff } = (await service.get("short_numbers/staff")).short_numbers;
  expect(staff).toEqual({ 1: kept, 9: { mcc: 262, mnc: 1001, ssi: 77 } });

  await open("rules/emergency");
  await button(page, "Add destination").click();
  await page.keyboard.type(String(GATEWAY));
  await page.getByLabel("Telephone number", { exact: true }).last().fill(ABROAD.external);
  await save(page);
  expect(await service.screen(ABROAD)).toBe("allow");
  expect((await service.get("settings")).network.dial_plan).toEqual({ country_code: "41", trunk_prefix: "0" });
});

test("tries a call by names, and logs nothing", async ({ page, service, open }) => {
  await open("try");
  await page.getByLabel("From").fill("tunnel");
  await page.getByLabel("To", { exact: true }).fill("Workshop");
  await button(page, "Try it").click();
  await expect(page.locator(".outcome")).toContainText("Refused: outside closed user group");
  await expect(page.getByText("from 7000 (Tunnel contractor) to 3001 (Workshop)")).toBeVisible();
  expect((await service.get("decisions")).decisions).toEqual([]);
});

test("follows the log, searches it and pages through it", async ({ page, service, open }) => {
  await open("calls");
  await logCalls(service, ABROAD, ...Array(50).fill(MOBILE));
  await expect(page.locator("tbody tr")).toHaveCount(50);
  await button(page, "Pause").click();
  await logCalls(service, { from: 7001, to: 2001 });
  await page.getByLabel("Verdict").selectOption("Refused");
  await expect(page.locator("tbody tr")).toHaveText([/0033123456/]);
  await button(page, "Resume").click();
  await expect(page.locator("tbody tr")).toHaveText([/7001/, /0033123456/]);
  await button(page, "Clear").click();
  await page.getByRole("link", { name: "Older" }).click();
  await expect(page.locator("tbody tr")).toHaveText([/0791234567/, /0033123456/]);
  await page.getByLabel("From").fill("2002");
  await expect(page.locator("tbody tr")).toHaveCount(50);
  await page.reload();
  await expect(page.getByLabel("From")).toHaveValue("2002");
});
