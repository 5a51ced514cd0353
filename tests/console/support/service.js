// Runs the real program, with a database and a decision log in a folder of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
const PROGRAM = resolve(TARGET, process.env.TETRASCREEN_PROGRAM ?? "debug/tetrascreen");

export const TOKENS = {
  operator: "token-of-the-operator",
  viewer: "token-of-the-viewer",
  switch: "token-of-the-switch",
};

/** @param {import("node:child_process").ChildProcess} child @returns {Promise<string>} */
async function firstLine(child) {
  if (child.stdout) for await (const line of createInterface(child.stdout)) return line;
  throw new Error(`${child.spawnargs.join(" ")} ended without a word`);
}

export class Service {
  folder = mkdtempSync(join(tmpdir(), "tetrascreen-console-"));
  url = "";
  /** @type {import("node:child_process").ChildProcess[]} */
  #children = [];

  /** @param {string} network A network file, from the root of the checkout. */
  import(network) {
    execFileSync(PROGRAM, ["import", "--db", "network.db", resolve(ROOT, network)], {
      cwd: this.folder,
      stdio: "pipe",
    });
  }

  /** Gives each role a token, in the file `tokens`. @param {Record<string, string>} [tokens] */
  writeTokens(tokens = TOKENS) {
    const lines = Object.entries(tokens).map(([role, token]) => `${role}-desk ${token} ${role}\n`);
    writeFileSync(join(this.folder, "tokens"), lines.join(""));
  }

  /** A second start takes the port of the first. @param {string[]} options */
  async start(options) {
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const line = await this.#run(PROGRAM, ["serve", "--db", "network.db", "--listen", listen, ...options]);
    this.url = line.replace("listening on ", "");
  }

  /** Starts the traffic of `scripts/demo --console`, and waits for its first hour. */
  async startTraffic() {
    await this.#run("python3", [join(ROOT, "examples/console/traffic.py"), this.url, "decisions.db"]);
  }

  /** @param {string} program @param {string[]} options */
  #run(program, options) {
    const env = { ...process.env, TETRASCREEN_TOKEN: undefined, RUST_LOG: "error" };
    const child = spawn(program, options, { cwd: this.folder, env, stdio: ["ignore", "pipe", "inherit"] });
    this.#children.push(child);
    return firstLine(child);
  }

  reloadTokens() {
    this.#children[0]?.kill("SIGHUP");
  }

  async stop() {
    for (const child of this.#children.splice(0).reverse()) {
      if (child.kill("SIGKILL")) await once(child, "exit");
    }
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  /** As an operator at another desk. @param {string} method @param {string} path @param {Json} [body] @returns {Promise<Json>} */
  async send(method, path, body) {
    const headers = { "Content-Type": "application/json", Authorization: `Bearer ${TOKENS.operator}` };
    const response = await fetch(`${this.url}/v1/${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  /** @param {string} path */
  get(path) {
    return this.send("GET", path);
  }

  /** As the switch. @param {Call} call @returns {Promise<string>} The reason if it is refused, or else the verdict. */
  async screen(call) {
    const { verdict, reason } = await this.send("POST", "screen", call);
    return reason ?? verdict;
  }
}
