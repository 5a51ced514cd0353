import { defineConfig } from "@playwright/test";
import { LAUNCH } from "./support/browser.js";
import { TARGET } from "./support/service.js";

export default defineConfig({
  testDir: "specs",
  outputDir: `${TARGET}/console/results`,
  reporter: "list",
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  // Only a test that has gone wrong waits this long, even on a busy machine.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: LAUNCH, viewport: { width: 1440, height: 900 }, actionTimeout: 30_000, timezoneId: "UTC" },
});
