// Takes a picture of every page, on the network and traffic of `scripts/demo --console`. scripts/test-console runs it.

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { LAUNCH, maybeServeFromDisk } from "./support/browser.js";
import { ROOT, Service, TARGET } from "./support/service.js";
import { prepare, SCREENS, tour } from "./support/tour.js";

const folder = join(TARGET, "console/screenshots");
const [service, browser] = [new Service(), await chromium.launch(LAUNCH)];
try {
  service.import("examples/console/network.toml");
  await service.start(["--decisions", "decisions.db", "--engine", "sim"]);
  await service.startTraffic();
  await prepare(service);
  for (const [screen, options] of Object.entries(SCREENS)) {
    const context = await browser.newContext(options);
    await maybeServeFromDisk(context);
    const page = await context.newPage();
    await tour(page, service, (name) =>
      page.screenshot({ path: join(folder, `${screen}-${name}.png`), caret: "initial" }),
    );
    await context.close();
  }
  copyFileSync(join(folder, "desktop-overview.png"), join(ROOT, "docs/console.png"));
  console.log(`Wrote docs/console.png, and every page into ${folder}`);
} finally {
  await browser.close();
  await service.remove();
}
