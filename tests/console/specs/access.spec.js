// Tokens and roles, other sites' pages, and names that look like markup.

import { once } from "node:events";
import { createServer } from "node:http";
import { button, confirm, expect, logCalls, save, test } from "../support/fixtures.js";
import { TOKENS } from "../support/service.js";

/** @param {import("@playwright/test").Page} page @param {string} token */
async function signIn(page, token) {
  await page.getByLabel("Token").fill(token);
  await button(page, "Sign in").click();
}

test.describe("with tokens", () => {
  test.use({ serveOptions: "--decisions decisions.db --tokens tokens" });

  test("a viewer may look but not change, and sees no calls", async ({ page, service, open, expectedErrors }) => {
    expectedErrors.push(/status of 401/);
    await logCalls(service, { from: 7001, to: 2001 });
    await page.goto(service.url);
    await signIn(page, "a-token-that-is-wrong");
    await expect(page.getByLabel("Token")).toHaveAccessibleDescription(/not known/);
    await signIn(page, TOKENS.switch);
    await expect(page.getByLabel("Token")).toHaveAccessibleDescription(/a switch's token/);
    await signIn(page, TOKENS.viewer);
    await expect(page.getByRole("main")).toContainText("Outside closed user group1");

    for (const address of [
      "",
      "calls",
      "radios",
      "radios/7001",
      "rules/barring/staff",
      "map/mountain",
      "restrictions",
      "deliveries",
      "history",
    ]) {
      await open(address);
      await expect(page.getByRole("button", { name: /Suspend|Review|Delete|Undo|Add|Explain|Send/ })).toHaveCount(0);
      await expect(page.locator(".editor :is(input, textarea):read-write, .editor select:enabled")).toHaveCount(0);
    }
    await open("calls");
    await expect(page.getByText("Only an operator may read the decision log")).toBeVisible();
    await open("try?from=2001&to=2500");
    await expect(page.locator(".outcome")).toContainText("Allowed");

    await button(page, "Sign out").click();
    await expect(page.getByLabel("Token")).toBeVisible();
    expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage, document.cookie]))).not.toContain(
      "token-of",
    );
  });

  test("an operator whose token is replaced signs in again, and loses nothing", async ({
    page,
    service,
    expectedErrors,
  }) => {
    expectedErrors.push(/status of 401/);
    await page.goto(`${service.url}/#/rules/barring/staff`);
    await signIn(page, TOKENS.operator);
    await page.getByLabel("Barred prefixes").first().fill("079");
    service.writeTokens({ operator: "the-operator's-next-token", viewer: TOKENS.operator.toUpperCase() });
    service.reloadTokens();
    await signIn(page, "the-operator's-next-token");
    await save(page);
    await page.getByRole("status").getByRole("link", { name: "History" }).click();
    await expect(page.getByRole("listitem").filter({ hasText: "change 2" })).toContainText("operator-desk");
  });
});

test("another site's page can neither read nor change a service without tokens", async ({
  page,
  service,
  expectedErrors,
}) => {
  expectedErrors.push(/./);
  const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end("<p>Elsewhere"));
  await once(site.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (site.address());
  await service.send("PATCH", "identities/2001", { suspended: true });

  // Another port of the same address counts as the same site, and another name does not.
  for (const host of ["127.0.0.1", "localhost"]) {
    await page.goto(`http://${host}:${port}/`);
    const outcomes = await page.evaluate(async (url) => {
      const json = { "Content-Type": "application/json" };
      const attempts = [
        fetch(`${url}/v1/export`),
        fetch(`${url}/v1/export`, { mode: "no-cors" }),
        fetch(`${url}/v1/undo`, { method: "POST", body: "{}", mode: "no-cors" }),
        fetch(`${url}/v1/undo`, { method: "POST", body: "{}", headers: json }),
        fetch(`${url}/v1/identities/2001`, { method: "DELETE" }),
      ];
      const frame = Object.assign(document.createElement("iframe"), { src: url });
      await new Promise((resolve) => document.body.appendChild(frame).addEventListener("load", resolve));
      return Promise.all(attempts.map((it) => it.then((response) => response.text()).catch(() => "")));
    }, service.url);
    expect(outcomes).toEqual(["", "", "", "", ""]);
    expect(page.frames()[1]?.url()).toMatch(/^chrome-error:/);
  }
  site.close();
  expect((await service.get("session")).revision).toBe(2);
  const metrics = await (await fetch(`${service.url}/v1/metrics`)).text();
  expect(metrics).toContain('tetrascreen_http_responses_total{status="403"} 10');
});

test("the policy stops inline scripts and parsing text as HTML", async ({ page, open, expectedErrors }) => {
  expectedErrors.push(/Trusted|Content Security Policy/);
  await open("");
  await expect(page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>"))).rejects.toThrow(
    /TrustedHTML/,
  );
  await expect(page.addScriptTag({ content: "document.title = 'ran'" })).rejects.toThrow();
});

test("names with markup, quotes and slashes stay text, and their links work", async ({ page, service, open }) => {
  const name = `<script>alert("1")</script><img src=x> 'a/b?c#d%' &amp;`;
  const path = encodeURIComponent(name);
  await service.send("PUT", "sites/2", { sites: [{ id: 2, lat: 46.585, lon: 7.96, name }] });
  await service.send("PUT", `barring/${path}`, { barring: { [name]: { services: ["data"] } } });
  await service.send("PUT", `areas/${path}`, { areas: { [name]: { sites: [2] } } });
  await service.send("PATCH", "identities/2001", { name, barring: name });
  await logCalls(service, { from: 2001, to: 2500, service: "data" });

  const pages = [
    "",
    "radios",
    "radios/2001",
    "rules/barring",
    "map",
    `map/${path}`,
    "map?site=2",
    "history",
    "try?from=2001&to=100",
    `radios?uses=barring.${path}`,
    "calls",
  ];
  for (const address of pages) {
    await open(address);
    // An explanation shortens names.
    await expect(page.getByRole("main")).toContainText(address.startsWith("try") ? name.slice(0, 38) : name);
    await expect(page.locator("body script, main img")).toHaveCount(0);
  }
  await button(page, "Suspend 2001").click();
  await expect(page.getByRole("dialog").getByRole("heading", { level: 2 })).toContainText(name);
  await confirm(page, "Suspend");
  await page.getByRole("link", { name: "barring." }).click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
  await page.getByLabel("Speech").check();
  await save(page);
  await page.getByRole("main").getByRole("link", { name: "History" }).click();
  await expect(page.locator(".changes > li")).toHaveCount(2);
});
