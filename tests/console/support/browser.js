// The system's Chromium, and what the tests and scripts all do with it.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ROOT } from "./service.js";

const folders = process.env.PATH?.split(delimiter) ?? [];
const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  folders.map((it) => join(it, name)),
);

export const LAUNCH = {
  executablePath: process.env.CHROMIUM ?? candidates.find((path) => existsSync(path)),
  args: ["--disable-gpu", "--disable-quic"],
};

/**
 * With CONSOLE_FROM_DISK set, a change to a script or a style sheet shows without building the program again.
 * @param {import("@playwright/test").BrowserContext} context
 */
export async function maybeServeFromDisk(context) {
  if (!process.env.CONSOLE_FROM_DISK) return;
  const source = join(ROOT, "host/service");
  await context.route("**/console/*/*", (route) =>
    route.fulfill({ path: join(source, new URL(route.request().url()).pathname) }),
  );
}

/** Waits until every panel of the page has its data, and has been painted. @param {import("@playwright/test").Page} page */
export async function settled(page) {
  await page.evaluate(async () => {
    // Two frames in a row, since one may come between a change of address and the new page.
    for (let idle = 0; idle < 2; ) {
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      idle = document.querySelector("h1") && !document.querySelector("[aria-busy=true]") ? idle + 1 : 0;
    }
  });
}
