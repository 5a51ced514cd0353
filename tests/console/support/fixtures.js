// Gives each test a service of its own, and fails it on an error in the browser or a request to another origin.

import { test as base, expect } from "@playwright/test";
import { maybeServeFromDisk, settled } from "./browser.js";
import { Service } from "./service.js";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {{network: string, serveOptions: string, service: Service, expectedErrors: RegExp[], open: (address: string) => Promise<void>}} Own */
/** @typedef {import("@playwright/test").PlaywrightTestArgs} Given */

/** @type {import("@playwright/test").Fixtures<Own, object, Given>} */
const fixtures = {
  network: ["examples/network.toml", { option: true }],
  serveOptions: ["--decisions decisions.db", { option: true }],

  async service({ network, serveOptions }, use) {
    const service = new Service();
    service.import(network);
    service.writeTokens();
    await service.start(serveOptions.split(" ").filter(Boolean));
    await use(service);
    await service.remove();
  },

  // The browser logs each refused request. A test that provokes one lists it here.
  expectedErrors: [
    async ({ context, service }, use) => {
      /** @type {string[]} */
      const errors = [];
      /** @type {RegExp[]} */
      const expected = [];
      context.on("console", (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()));
      context.on("weberror", (error) => errors.push(String(error.error().stack)));
      context.on("request", (it) => it.url().startsWith(`${service.url}/`) || errors.push(`a request to ${it.url()}`));
      await maybeServeFromDisk(context);
      await use(expected);
      expect(errors.filter((error) => !expected.some((it) => it.test(error)))).toEqual([]);
    },
    { auto: true },
  ],

  async open({ page, service }, use) {
    await use(async (address) => {
      await page.goto(`${service.url}/#/${address}`);
      await settled(page);
    });
  },
};

export const test = base.extend(fixtures);
export { expect };

/** @param {Page | import("@playwright/test").Locator} scope @param {string | RegExp} name */
export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

/** Confirms the change that is being reviewed, and waits until it is made. @param {Page} page @param {string} action */
export async function confirm(page, action) {
  const review = page.locator("dialog.review");
  await button(review, action).click();
  await expect(review).toHaveCount(0);
}

/** @param {Page} page */
export async function save(page) {
  await button(page, "Review and save").click();
  await confirm(page, "Save");
}

/** Makes calls, and waits until the log has them. @param {Service} service @param {Call[]} calls */
export async function logCalls(service, ...calls) {
  const logged = async () => (await service.get("decisions")).decisions.length;
  const before = await logged();
  for (const call of calls) await service.screen(call);
  await expect.poll(logged).toBe(before + calls.length);
}

export const GATEWAY = 16777184;
