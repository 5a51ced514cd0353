// Times every page on a national network. scripts/test-console --timing runs it.
//
// A page is opened by its address in a new tab. It is usable once the element that the job needs has been painted, and
// complete once every panel has its data. Each time is the median of three. It fails if a page is usable after 1 s.

import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { LAUNCH, maybeServeFromDisk } from "./support/browser.js";
import { Service, TARGET } from "./support/service.js";

const [SITES, FLEETS, FLEET, LISTS, CALLS] = [5000, 4000, 500, 128, 200_000];
const GATEWAY = 16777184;
const RUNS = 3;

/** @param {number} fleet @param {number} index */
const member = (fleet, index) => 10_000 + fleet * 2000 + index;
/** @param {number} site */
const place = (site) => `lat = ${47 + Math.floor(site / 70) / 10}, lon = ${6 + (site % 70) / 8}`;
/** @param {number} length @param {(index: number) => string} text */
const repeat = (length, text) => Array.from({ length }, (_, index) => text(index)).join("");

/** Each subscriber has an entry and a name, and each fleet two areas and its short numbers. @param {string} file */
function writeNetwork(file) {
  appendFileSync(file, `sites = [${repeat(SITES, (id) => `{ id = ${id}, name = "Site ${id}", ${place(id)} },\n`)}]\n`);
  appendFileSync(file, `[network]\nmcc = 901\nmnc = 9999\nemergency = [{ ssi = ${GATEWAY}, external = "112" }]\n`);
  appendFileSync(
    file,
    repeat(LISTS, (it) => `[barring.list${it}]\nexternal = { bar = ["00", "09${it}"] }\n`),
  );
  appendFileSync(
    file,
    repeat(20, (it) => `[restrictions.incident${it}]\nbarring = "list${it}"\narea = "round${it}"\n`),
  );
  for (let fleet = 0; fleet < FLEETS; fleet++) {
    const district = (fleet * 37) % (SITES - 25);
    const rules = `barring = "list${fleet % LISTS}"\nshort_numbers = "fleet${fleet}"\nareas = { 1 = "round${fleet}", 2 = "list${fleet}" }\n`;
    const parts = [
      `[areas.round${fleet}]\ncircle = { ${place(district)}, radius_km = 30 }\n`,
      `[areas.list${fleet}]\nsites = [${repeat(20, (it) => `${district + it},`)}]\n`,
      `[short_numbers.fleet${fleet}]\n${repeat(10, (it) => `${it} = { ssi = ${member(fleet, it)} }\n`)}`,
      repeat(
        FLEET,
        (it) =>
          `[[subscribers]]\nssi = ${member(fleet, it)}\nname = "Fleet ${fleet} radio ${it}"\nsite = ${district + (it % 25)}\n${rules}`,
      ),
    ];
    appendFileSync(file, parts.join(""));
  }
}

/** @param {Service} service */
async function makeCalls(service) {
  for (let first = 0; first < CALLS; first += 2000) {
    const calls = Array.from({ length: 2000 }, (_, index) => {
      const [fleet, radio] = [(first + index) % FLEETS, (first / 2000) % FLEET];
      return {
        from: member(fleet, radio),
        ...(index % 10 ? { to: member(fleet, 499) } : { to: GATEWAY, external: `0033${index}` }),
      };
    });
    await service.send("POST", "screen/batch", { calls });
    // The log drops what it cannot keep up with.
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

/** Each page's address, and the element that makes it usable. */
const PAGES = {
  "": ".chart",
  calls: "tbody tr",
  "calls?reason=barred_address": "tbody tr",
  radios: "tbody tr",
  "radios?q=fleet 3999 radio 499": "tbody tr",
  "radios?suspended=true": "tbody tr",
  [`radios/${member(3999, 0)}`]: ".editor select",
  "rules/barring": ".editor textarea",
  "rules/short_numbers/fleet3999": ".editor input",
  "rules/emergency": ".editor input",
  map: ".choices a",
  "map/round3999": ".coverage strong",
  restrictions: "tbody tr",
  deliveries: "tbody tr",
  [`try?from=${member(3999, 0)}&short=1`]: ".steps",
  history: ".changes",
};

/** Runs in the page before its own scripts. @param {string} selector */
function watch(selector) {
  /** @param {() => unknown} isSo */
  const when = async (isSo) => {
    while (!isSo()) await new Promise(requestAnimationFrame);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now();
  };
  const isUsable = () => document.querySelector(selector);
  Reflect.set(
    window,
    "times",
    Promise.all([when(isUsable), when(() => isUsable() && !document.querySelector("[aria-busy=true]"))]),
  );
}

/** @param {number[]} values */
const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN);

const [service, browser] = [new Service(), await chromium.launch(LAUNCH)];
try {
  console.log("Making a network of 2 million subscribers, which takes a minute");
  writeNetwork(join(service.folder, "national.toml"));
  service.import(join(service.folder, "national.toml"));
  await service.start(["--decisions", "decisions.db"]);
  await service.send("PATCH", `identities/${member(3999, 7)}`, { suspended: true });
  await makeCalls(service);
  await service.send("POST", "deliveries", { service: "barring", identities: `${member(0, 0)}-${member(199, FLEET)}` });

  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  await maybeServeFromDisk(context);
  console.log(`${"PAGE".padEnd(36)}USABLE  COMPLETE`);
  for (const [address, selector] of Object.entries(PAGES)) {
    /** @type {[number, number][]} */
    const times = [];
    while (times.length < RUNS) {
      const page = await context.newPage();
      await page.addInitScript(watch, selector);
      await page.goto(`${service.url}/#/${address}`);
      times.push(await page.evaluate(() => Reflect.get(window, "times")));
      if (times.length === RUNS)
        await page.screenshot({
          path: join(TARGET, `console/national/${address.replace(/\W/g, "-")}.png`),
          caret: "initial",
        });
      await page.close();
    }
    const [usable, complete] = [median(times.map((it) => it[0])), median(times.map((it) => it[1]))];
    console.log(`${`#/${address}`.padEnd(35)}${`${usable} ms`.padStart(7)}${`${complete} ms`.padStart(10)}`);
    if (usable > 1000) process.exitCode = 1;
  }
} finally {
  await browser.close();
  await service.remove();
}
