/** Campaigns in scratch folders, driven through the command line. */

import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { ROOT, scratchFolder } from "../processes.js";

const root = scratchFolder();

/** Settings under which a fit takes a moment. */
export const QUICK = `
duration = 2
f-min = 30
f-max = 200
prior = { M_c = [28, 32], q = 0.9, s1_z = 0, s2_z = 0, d_L = [500, 900], iota = 0.4, ra = 1, dec = -1, psi = 0.3, t_c = [-0.01, 0.01] }
`;

export const drawn = (count, more = "") =>
  `command = "fit"\nseed = 7\nout = "out"\ninjections = { count = ${count} }\n${QUICK}${more}`;

export const sampled = (count, more = "") =>
  `effective-samples = 200\n${drawn(count, more).replace('"fit"', '"sample"')}`;

export const tabled = (more = QUICK) =>
  `command = "fit"\nout = "out"\ntable = "table.csv"\n${more}`;

export async function until(holds, seconds = 150) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(50)) {
    const value = await holds();
    if (value) return value;
  }
  throw new Error(`${holds} never held`);
}

export class Campaign {
  /** `files` are written beside the campaign's own. */
  constructor(toml, files = {}, prefix = "campaign-") {
    this.folder = fs.mkdtempSync(join(root, prefix));
    // Nothing listens at that address, so no test can reach the real service.
    this.env = {
      ...process.env,
      CHIRPWAVE_GWOSC_URL: "http://127.0.0.1:1",
      CHIRPWAVE_CACHE: this.path("cache"),
      GATE: this.path("gate"),
      NODE_OPTIONS: `--import=${new URL("gate.js", import.meta.url)}`,
    };
    this.write({ "campaign.toml": toml, ...files });
  }

  path(...parts) {
    return join(this.folder, ...parts);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(this.path(name), content);
  }

  /** The child, with a promise of how it `ended`. */
  start(verb, ...flags) {
    const args = [
      join(ROOT, "dist/cli/main.js"),
      "campaign",
      verb,
      this.path("campaign.toml"),
      ...flags,
    ];
    const child = spawn(process.execPath, args.map(String), { env: this.env, timeout: 170_000 });
    const output = { stdout: "", stderr: "" };
    for (const name of Object.keys(output))
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    child.ended = new Promise((resolve) =>
      child.on("close", (code, signal) => resolve({ code: code ?? signal, ...output })),
    );
    return child;
  }

  call(...args) {
    return this.start(...args).ended;
  }

  async json(...args) {
    const { code, stdout, stderr } = await this.call(...args, "--json");
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  /** Expects a failure in plain words that match every pattern. */
  async refusal(args, ...patterns) {
    const { code, stderr } = await this.call(...args);
    expect(code, stderr).toBe(1);
    expect(stderr).not.toMatch(/^\s+at /m);
    for (const pattern of patterns) expect(stderr).toMatch(pattern);
  }

  async rows() {
    return (await this.json("collect")).rows;
  }

  /** Stops whichever process is about to publish a file whose path holds `text`. */
  hold(text) {
    fs.rmSync(this.path("gate.pid"), { force: true });
    this.write({ gate: text });
  }

  /** The pid of the process that `hold` stopped. */
  async held() {
    await until(() => fs.existsSync(this.path("gate.pid")));
    return Number(fs.readFileSync(this.path("gate.pid"), "utf8"));
  }

  release() {
    fs.rmSync(this.path("gate"));
  }

  /** What tells whether a result was written anew. */
  stamps() {
    const names = fs.readdirSync(this.path("out/results"));
    return names.map((name) => `${name} ${fs.statSync(this.path("out/results", name)).mtimeMs}`);
  }

  /** One more run must give exactly these rows, and leave the results that were there untouched. */
  async expectCompletion(rows, ...flags) {
    const before = this.stamps();
    expect(await this.json("run", ...flags)).toMatchObject({
      done: rows.length,
      total: rows.length,
    });
    expect(await this.rows()).toEqual(rows);
    expect(this.stamps()).toHaveLength(rows.length);
    expect(this.stamps()).toEqual(expect.arrayContaining(before));
    expect(fs.readdirSync(this.path("out/scratch"))).toEqual([]);
  }
}

/** The rows of an unbroken local run on one worker. */
export async function referenceRows(toml, files) {
  const campaign = new Campaign(toml, files);
  await campaign.json("run", "--workers", 1);
  return campaign.rows();
}
