import * as fs from "node:fs";
import { ppTest, readPosterior } from "chirpwave";
import { beforeAll, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { Campaign, sampled } from "./campaigns.js";

const whole = new Campaign(sampled(3));
let [rows, collected] = [];
const filesOf = (campaign, folder) =>
  fs
    .readdirSync(campaign.path("out", folder))
    .sort()
    .map((name) => campaign.path("out", folder, name));

beforeAll(async () => {
  await whole.json("run");
  collected = await whole.json("collect");
  rows = collected.rows;
});

it("gives each injection's interval and credible level, which are those of its samples", async () => {
  for (const [index, path] of filesOf(whole, "samples").entries()) {
    const [row, { samples }] = [rows[index], await readPosterior(path)];
    const below = (value) => samples.M_c.filter((own) => own < value).length / samples.M_c.length;
    expectWithin(row.level_M_c, below(row.injected_M_c), 0.01);
    for (const [name, share] of Object.entries({ M_c_lower: 0.05, M_c: 0.5, M_c_upper: 0.95 }))
      expectWithin(below(row[name]), share, 0.02);
    expectWithin(row.M_c, row.injected_M_c, 1.5);
    expect(row.logLikelihood).toBe(Math.max(...samples.logLikelihood));
    expect(row.effectiveSamples).toSatisfy((count) => count >= 200 && count < 2000);
  }
  expect(filesOf(whole, "samples")).toHaveLength(3);
  expect(filesOf(whole, "checkpoints")).toEqual([]);
});

it("reports the P-P test of the parameters that were sampled", () => {
  const levels = Object.fromEntries(
    ["M_c", "d_L", "phase_c", "t_c"].map((name) => [name, rows.map((row) => row[`level_${name}`])]),
  );
  expect(collected.pValues).toEqual(ppTest(levels).pValues);
  expectWithin(collected.combinedPValue, ppTest(levels).combinedPValue, 1e-12);
  const page = fs.readFileSync(whole.path("out/report.html"), "utf8");
  expect(page).toContain("The P-P test of 3 injections");
  expect(page).toContain(fs.readFileSync(whole.path("out/pp.svg"), "utf8"));
});

it("goes on from a killed task's checkpoint to the same result", async () => {
  const campaign = new Campaign(sampled(1));
  campaign.hold("samples/");
  const run = campaign.start("run");
  process.kill(await campaign.held(), "SIGKILL");
  campaign.release();
  expect((await run.ended).code).toBe(1);
  const [checkpoint] = filesOf(campaign, "checkpoints");
  const bytes = fs.readFileSync(checkpoint);
  // That a damaged one is noticed shows that it is read.
  fs.writeFileSync(checkpoint, bytes.subarray(0, -1));
  expect((await campaign.call("run")).stdout).toMatch(/1 failed.*checkpoint .* is damaged/s);
  fs.writeFileSync(checkpoint, bytes);
  campaign.write({ "campaign.toml": sampled(1).replace("= 200\n", "= 300\n") });
  await campaign.refusal(["run"], /effective-samples was 200 and is now 300/);
  campaign.write({ "campaign.toml": sampled(1, "keep-samples = false") });
  await campaign.json("run");
  expect(await campaign.rows()).toEqual(rows.slice(0, 1));
  expect(filesOf(campaign, "checkpoints")).toEqual([]);
  expect(
    fs
      .readdirSync(campaign.path("out"), { recursive: true })
      .filter((name) => name.startsWith("samples/")),
  ).toEqual([]);
});
