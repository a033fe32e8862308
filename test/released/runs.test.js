/** The runs that each released version left unfinished go on. */

import * as fs from "node:fs";
import { join } from "node:path";
import { samplePosterior, summarizeSamples } from "chirpwave";
import { describe, expect, it } from "vitest";
import { Campaign } from "../campaign/campaigns.js";
import { expectWithin } from "../expectations.js";
import { binary, bowl, FIXTURES, SAMPLING, versions } from "./subjects.js";

describe.each(versions)("of version %s,", (version) => {
  const folder = join(FIXTURES, version);

  async function resumed(name, problem) {
    const stages = [];
    const posterior = await samplePosterior(...problem, {
      ...SAMPLING,
      onProgress: ({ stage }) => stages.push(stage),
      checkpoint: {
        read: async () => fs.readFileSync(join(folder, `${name}.checkpoint`)),
        write: async () => undefined,
      },
    });
    expect(stages).toContain("sampling");
    expect(stages).not.toContain("exploring");
    expect(posterior.diagnostics.converged).toBe(true);
    return posterior;
  }

  // Kernels that round differently move ln L by less than these scales do.
  const ROUNDINGS = [1, 1 + 1e-11];

  it.each(ROUNDINGS)(
    "a function's checkpoint gives its evidence, at a scale of %s",
    async (scale) => {
      const { lnBayesFactor, lnBayesFactorError, samples } = await resumed("bowl", bowl(scale));
      expectWithin(lnBayesFactor, Math.log((2 * Math.PI) / 100), 4 * lnBayesFactorError);
      expectWithin(summarizeSamples(samples).x.median, 1, 0.3);
    },
  );

  it.each(ROUNDINGS)("a binary's agrees with a new run, at a scale of %s", async (scale) => {
    const problem = await binary(folder, scale);
    const old = await resumed("binary", problem);
    const fresh = await samplePosterior(...problem, { ...SAMPLING, seed: 4 });
    const error = Math.hypot(old.lnBayesFactorError, fresh.lnBayesFactorError);
    expectWithin(old.lnBayesFactor, fresh.lnBayesFactor, 4 * error);
    const [ours, theirs] = [old, fresh].map(({ samples }) => summarizeSamples(samples).M_c);
    expectWithin(ours.median, theirs.median, 0.2 * (theirs.upper - theirs.lower));
  });

  it("a checkpoint is refused for data that differ by a millionth", async () => {
    await expect(resumed("binary", await binary(folder, 1 + 1e-6))).rejects.toThrow(/other data/);
  });

  it("a campaign's folder is read and completed in another place", async () => {
    const campaign = new Campaign("");
    fs.cpSync(join(folder, "campaign"), campaign.folder, { recursive: true });
    // Away from its cluster, and so without squeue.
    campaign.env.PATH = campaign.folder;
    expect((await campaign.json("status")).tasks).toMatchObject([
      { id: "from a file", state: "done" },
      { id: "GW150914", state: "interrupted" },
      { id: "GW999999", state: "failed", message: expect.stringContaining("has no event") },
    ]);
    const [table, stamps] = [fs.readFileSync(campaign.path("out/table.csv")), campaign.stamps()];
    const [first] = await campaign.rows();
    expect(fs.readFileSync(campaign.path("out/table.csv"), "utf8")).toBe(String(table));
    const rows = fs.readFileSync(campaign.path("table.csv"), "utf8");
    campaign.write({ "table.csv": rows.replace("GW999999,,\n", "") });
    expect(await campaign.json("run")).toMatchObject({ done: 2, total: 2 });
    expect(campaign.stamps()).toEqual(expect.arrayContaining(stamps));
    const [, fetched] = await campaign.rows();
    // The service had the file's strain, at another rate.
    expectWithin(fetched.networkSnr, first.networkSnr, 0.05);
  });
});
