// A walk through every page and dialog, on the network of examples/console.

import { settled } from "./browser.js";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {import("./service.js").Service} Service */

/** @type {Record<string, import("@playwright/test").BrowserContextOptions>} */
export const SCREENS = {
  desktop: { viewport: { width: 1440, height: 900 }, colorScheme: "light" },
  tablet: { viewport: { width: 768, height: 1024 }, colorScheme: "dark", hasTouch: true },
};

/** @param {Page} page @param {string | RegExp} name */
const press = (page, name) => page.getByRole("button", { name }).first().click();

/** Each stop's name and address, and what is then done there. @type {[string, string, ((page: Page) => Promise<void>)?][]} */
const STOPS = [
  ["overview", ""],
  ["calls", "calls"],
  ["explanation", "calls?reason=barred_address", (page) => press(page, /^Explain/)],
  ["radios", "radios"],
  ["suspension", "radios?q=3014", (page) => press(page, "Suspend 3014")],
  ["radio", "radios/4000"],
  ["barring", "rules/barring/staff"],
  ["short-numbers", "rules/short_numbers/operations"],
  ["access-priority", "rules/access_priority/vehicles"],
  ["dial-plan", "rules/dial_plan"],
  ["emergency", "rules/emergency"],
  ["network", "rules/network"],
  ["map", "map"],
  ["area", "map/east_line"],
  ["site", "map?site=2"],
  ["restrictions", "restrictions"],
  ["switching", "restrictions", (page) => page.getByRole("switch", { checked: false }).click()],
  ["restriction", "restrictions/contractors_by_day"],
  ["deliveries", "deliveries"],
  ["try", "try?from=3014&to=20&group=true&area=1&site=8"],
  ["history", "history"],
];

/** Makes some history. @param {Service} service */
export async function prepare(service) {
  await service.send("PATCH", "identities/5012", { suspended: true, name: "Stolen on line 2" });
  const external = { bar: ["00", "0900", "0901", "0906"], except: ["0049"] };
  await service.send("PUT", "barring/staff", { barring: { staff: { external } } });
}

/** @param {Page} page @param {Service} service @param {(name: string) => Promise<unknown>} look Called at each stop. */
export async function tour(page, service, look) {
  for (const [name, address, act] of STOPS) {
    await page.goto(`${service.url}/#/${address}`);
    await settled(page);
    if (act) await act(page).then(() => settled(page));
    await look(name);
  }
}
