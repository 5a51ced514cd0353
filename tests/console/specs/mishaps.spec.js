// Mistakes, other people's edits, and a service that goes away.

import { button, confirm, expect, save, test } from "../support/fixtures.js";

test("two people who edit one list get a conflict, and both edits survive", async ({
  page,
  context,
  service,
  open,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 412/);
  await open("rules/barring/staff");
  await page.getByLabel("Barred prefixes").first().fill("00\n0900\n079");
  const other = await context.newPage();
  await other.goto(page.url());
  await other.getByLabel("Barred prefixes").first().fill("00\n0901");
  await save(other);

  await button(page, "Review and save").click();
  const conflict = page.getByRole("alert").filter({ hasText: "Someone else changed this" });
  await expect(conflict.locator("ins")).toHaveText(["0901"]);
  await expect(page.getByLabel("Barred prefixes").first()).toHaveValue("00\n0900\n079");
  const barred = async () => (await service.get("barring/staff")).barring.staff.external.bar;
  expect(await barred()).toEqual(["00", "0901"]);

  await button(page, "Merge with my edits").click();
  await save(page);
  expect(await barred()).toEqual(["00", "079", "0901"]);
  await expect(other.getByLabel("Barred prefixes").first()).toHaveValue("00\n079\n0901");
});

test("an edit that comes between the preview and the save is a conflict too", async ({
  page,
  service,
  open,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 412/);
  await open("radios/2001");
  await page.getByLabel("Barring list").selectOption("contractors");
  await button(page, "Review and save").click();
  await expect(button(page, "Save")).toBeEnabled();
  await service.send("PATCH", "identities/2001", { barring: null });
  await confirm(page, "Save");
  await expect(page.getByText("Someone else changed this")).toBeVisible();
  expect((await service.get("identities/2001")).subscribers[0].barring).toBeUndefined();
});

test("an edit of another setting is no conflict, and is kept", async ({ page, service, open, expectedErrors }) => {
  expectedErrors.push(/status of 412/);
  await open("rules/dial_plan");
  await page.getByLabel("Country code").fill("49");
  await service.send("PATCH", "settings", { network: { nearby_km: 7 } });
  await save(page);
  expect((await service.get("settings")).network).toMatchObject({ nearby_km: 7, dial_plan: { country_code: "49" } });
});

test("a mistake is shown at its field, and what was typed is kept", async ({ page, open, expectedErrors }) => {
  expectedErrors.push(/status of (400|412|422)/);
  /** @param {import("@playwright/test").Locator} field @param {string} text @param {RegExp} cause */
  async function refuses(field, text, cause, submit = "Review and save") {
    await field.fill(text);
    await button(page, submit).click();
    await expect(field).toHaveAccessibleDescription(cause);
    await expect(field).toBeFocused();
    await expect(field).toHaveValue(text);
  }
  await open("rules/barring/staff");
  await refuses(page.getByLabel("Excepted prefixes").first(), "0044\n09.x", /"09\.x"/);
  await open("rules/barring?new=1");
  await refuses(page.getByLabel("Name", { exact: true }), "staff", /name is taken/);
  await open("rules/short_numbers/staff");
  const second = page.getByRole("group", { name: "short number 2" });
  await refuses(second.getByLabel("Radio, group or gateway"), "99999999", /16777215/);
  await refuses(second.getByLabel("Short number", { exact: true }), "1", /used twice/);
  await open("rules/dial_plan");
  await refuses(page.getByLabel("Country code"), "0041", /1 to 3 digits/);
  await open("radios/2001");
  await refuses(page.getByLabel("Closed user group"), "seven", /0 to 65535/);
  await open("map/mountain");
  await refuses(page.getByLabel("Radius in km"), "501", /500/);
  await open("try?from=2001&to=2500");
  await refuses(page.getByLabel("Priority"), "16", /15/, "Try it");
  await open("calls");
  await page.getByLabel("From").fill("me");
  await expect(page.getByLabel("From")).toHaveAccessibleDescription(/0 to 16777215/);

  await open("rules/barring/staff");
  await expect(page.getByLabel("Excepted prefixes").first()).toHaveValue("0044\n09.x");
  await button(page, "Discard").click();
  await expect(page.getByLabel("Excepted prefixes").first()).toHaveValue("0044");
});

test("says that the service has gone, keeps what was typed, and recovers", async ({
  page,
  service,
  open,
  expectedErrors,
}) => {
  expectedErrors.push(/net::ERR_(CONNECTION|EMPTY|SOCKET|CONTENT)/);
  await open("rules/barring/staff");
  await page.getByLabel("Barred prefixes").first().fill("079");
  await service.stop();
  const outage = page.getByText("The service has not answered since");
  await expect(outage).toBeVisible();
  await button(page, "Review and save").click();
  await expect(page.getByRole("dialog")).toContainText("The service does not answer");
  await button(page, "Cancel").click();
  await open("radios");
  await expect(page.getByText("Waiting for the service")).toBeVisible();

  await service.start(["--decisions", "decisions.db"]);
  await expect(outage).toHaveCount(0);
  await expect(page.getByRole("cell", { name: "Duty officer" })).toBeVisible();
  await page.goBack();
  await save(page);
  expect((await service.get("barring/staff")).barring.staff.external.bar).toEqual(["079"]);
});
