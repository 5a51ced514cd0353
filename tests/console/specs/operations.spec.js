// Restrictions and deliveries.

import { button, confirm, expect, logCalls, save, test } from "../support/fixtures.js";

test.describe("on a metro", () => {
  test.use({ network: "examples/metro.toml" });
  const CHAT = { from: 2001, to: 2002, site: 11 };

  test("switches a restriction on for two hours, sees it refuse a call, and switches it off", async ({
    page,
    service,
    open,
  }) => {
    await logCalls(service, CHAT, { ...CHAT, to: 100 });
    await open("restrictions");
    const [toggle, row] = [page.getByRole("switch", { name: "incident" }), page.getByRole("row", { name: "incident" })];
    await toggle.click();
    await expect(page.getByRole("dialog")).toContainText("1 of the latest 2 calls");
    await page.getByLabel("How long").selectOption("For 2 hours");
    await confirm(page, "Switch on");
    await expect(toggle).toBeChecked();
    const { changes_at: end } = await service.get("restrictions/incident");
    expect((Date.parse(end) - Date.now()) / 3_600_000).toBeCloseTo(2, 1);
    const local = new Date(end).toLocaleTimeString("en-GB", { timeZone: "Europe/Berlin", timeStyle: "short" });
    await expect(row).toContainText(new RegExp(`In forceuntil .*${local}`));

    await logCalls(service, CHAT);
    await open("");
    await expect(page.locator(".notice")).toContainText(/in force: .*incident/);
    await open("calls");
    await page.getByRole("link", { name: "restrictions.incident" }).click();
    await expect(page.getByLabel("Site numbers")).toHaveValue("11\n12");

    await open("restrictions");
    await toggle.click();
    await confirm(page, "Switch off");
    await expect(toggle).not.toBeChecked();
    expect(await service.screen(CHAT)).toBe("allow");
  });

  test("defines a restriction by hours, and tries a call at a time", async ({ page, open, expectedErrors }) => {
    expectedErrors.push(/status of 422/);
    await open("restrictions?new=1");
    await page.getByLabel("Name", { exact: true }).fill("nights");
    await page.getByLabel("Barring list").selectOption("essential_only");
    await page.getByLabel("Switched on").check();
    await button(page, "Add window").click();
    await page.getByLabel("From", { exact: true }).fill("22:00");
    await page.getByLabel("To", { exact: true }).fill("25:00");
    await button(page, "Review and save").click();
    await expect(page.getByLabel("To", { exact: true })).toHaveAccessibleDescription(/25:00/);
    await page.getByLabel("To", { exact: true }).fill("05:00");
    await save(page);
    await expect(page.getByRole("heading", { name: "nights" })).toBeVisible();

    await open("try?from=2001&to=2002&at=2027-03-02 04:59");
    await expect(page.locator(".outcome")).toContainText("restrictions.nights");
    await page.getByLabel("At time").fill("2027-03-02 05:00");
    await button(page, "Try it").click();
    await expect(page.locator(".outcome")).toContainText("Allowed");
  });

  test("a radio past its last day shows as expired", async ({ page, service, open }) => {
    await open("radios/2001");
    await page.getByLabel("Valid until").fill("31.12.2020");
    await save(page);
    await expect(page.getByText("Expired")).toBeVisible();
    expect(await service.screen(CHAT)).toBe("suspended");
  });
});

test("lists the radios that still wait, and sends to one again", async ({ page, service, open }) => {
  /** To whom each PDU so far has gone. @returns {Promise<number[]>} */
  const sent = async () => (await service.get("events")).events.map((/** @type {Json} */ it) => it.to);
  /** @param {number} from @param {boolean} successful */
  const answer = (from, successful) =>
    service.send("POST", "screen", { from, ss: { type: "sna_assign_ack", numbers: 1, successful } });
  await service.send("PATCH", "settings", { network: { delivery_retry: { seconds: 3600, retries: 0 } } });
  await service.send("POST", "deliveries", { service: "short_number", identities: "2001-2004", number: 1 });
  await expect.poll(sent).toEqual([2001, 2002, 2003, 2004]);
  await answer(2001, true);
  await answer(2002, false);

  await open("deliveries");
  await expect(page.locator("tbody tr")).toHaveText([/2003.*No answer/, /2004.*No answer/]);
  await button(page, "Send again: Short number 1 to 2004").click();
  await confirm(page, "Send again");
  await expect.poll(async () => (await sent()).slice(4)).toEqual([2004]);
  await answer(2004, true);
  await expect(page.getByRole("link", { name: "Delivered 2" })).toBeVisible();

  await page.getByRole("link", { name: "Refused 1" }).click();
  await expect(page.locator("tbody tr")).toHaveText([/2002.*Refused/]);
  await button(page, "Send all again").click();
  await confirm(page, "Send again");
  await expect.poll(async () => (await sent()).slice(5)).toEqual([2002]);
});
