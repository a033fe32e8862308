/** The checks on the command line and in campaigns, and the runs that version 0.1.0 began. */

import * as fs from "node:fs";
import { join } from "node:path";
import { highpass, IMRPhenomD, samplePosterior, TransientLikelihoodFD } from "chirpwave";
import { analysisPrior, analysisViews, prepareAnalysis, sample } from "chirpwave/analysis";
import { beforeAll, describe, expect, it } from "vitest";
import { Campaign } from "../campaign/campaigns.js";
import { chirpwave, scratchFolder } from "../processes.js";
import { codesOf, eventWith, GPS, messagesOf, withGlitch } from "./events.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);
const glitched = (data) => withGlitch(data, { offset: -2, snr: 60 });
const FIXED = { q: 0.7, s1_z: 0.1, s2_z: 0, iota: 0.3, ra: 1.7, dec: -1.1, psi: 0.5 };
const TOML = `prior = { M_c = [20, 30], ${Object.entries(FIXED).map((pair) => pair.join(" = "))} }\n`;

beforeAll(async () => {
  const [{ data, psd }] = eventWith({ names: ["L1"], change: glitched }).detectors;
  await data.toFile(at("L1.npz"));
  await psd.toFile(at("curve.npz"));
});

describe("the command line", () => {
  async function fitWith(settings, ...flags) {
    const config = at(`${Math.random()}.toml`);
    fs.writeFileSync(
      config,
      `inputs = ["L1.npz"]\ngps = ${GPS}\npsd = { L1 = "curve.npz" }\n${TOML}${settings}`,
    );
    const { code, stdout, stderr } = await chirpwave(
      "fit",
      "--config",
      config,
      "--workers",
      1,
      "--json",
      ...flags,
    );
    return { code, stderr, ...(code === 0 && JSON.parse(stdout)) };
  }
  const [start, end] = [GPS - 2.25, GPS - 1.75];

  it.each([
    ["", ["--gate", `L1=${start}:${end}`]],
    [`gate = { L1 = [${start}, ${end}] }`, []],
    [`gate = { l1 = [[${start}, ${end}]] }`, []],
    [`gate = ["L1=${start}:${end}"]`, []],
    ["no-gate = true", ["--gate", `L1=${start}:${end}`]],
  ])("removes a span that is named, with %j and %j", async (settings, flags) => {
    const { analysis, warnings } = await fitWith(settings, ...flags);
    expect([analysis.removed, warnings]).toEqual([
      [{ detector: "L1", cause: "gate", start, end }],
      [],
    ]);
  });

  it.each([
    ["", ["--no-gate"]],
    ["no-gate = true", []],
    ["gate = false", []],
    [`gate = "L1=${start}:${end}"`, ["--no-gate"]],
  ])("removes nothing with %j and %j", async (settings, flags) => {
    const result = await fitWith(settings, ...flags);
    expect([result.analysis.removed, codesOf(result)]).toEqual([[], ["GLITCH_IN_DATA"]]);
  });

  it("gives advice that can be pasted, and that cures the fault", async () => {
    const [, gate] = /--gate (L1=[\d.]+:[\d.]+),/.exec((await fitWith("", "--no-gate")).stderr);
    expect((await fitWith("", "--gate", gate)).warnings).toEqual([]);
  });

  it("records the reference frequency", async () => {
    expect((await fitWith("f-ref = 30")).analysis.fRef).toBe(30);
    expect((await fitWith("f-ref = 30", "--f-ref", 11)).analysis.fRef).toBe(11);
  });

  it.each([
    [["--gate", `${start}:${end}`], /DETECTOR=START:END/],
    [["--gate", "L1=1187008880"], /DETECTOR=START:END/],
    [["--gate", "L1=-2:-1"], /GPS times/],
    [["--no-gate", "--gate", `L1=${start}:${end}`], /Give one of them/],
    [["--f-ref", "0"], /--f-ref/],
  ])("refuses %j", async (flags, words) => {
    expect(await fitWith("", ...flags)).toEqual({ code: 1, stderr: expect.stringMatching(words) });
  });
});

describe("a campaign", () => {
  const campaignOf = (table) =>
    new Campaign(
      `command = "fit"\nout = "out"\ntable = "table.csv"\npsd = { L1 = "curve.npz" }\n${TOML}`,
      {
        "table.csv": table,
        "L1.npz": fs.readFileSync(at("L1.npz")),
        "curve.npz": fs.readFileSync(at("curve.npz")),
      },
    );
  function resultsOf(campaign) {
    const names = fs.readdirSync(campaign.path("out/results")).sort();
    return names.map(
      (name) => JSON.parse(fs.readFileSync(campaign.path("out/results", name))).result,
    );
  }

  it("removes glitches, and takes a gate and a reference frequency from a row", async () => {
    const campaign = campaignOf(
      `id,gps,L1,gate,f-ref\na,${GPS},L1.npz,,\nb,${GPS},L1.npz,L1=${GPS - 2.5}:${GPS - 1.5},25\n`,
    );
    await campaign.json("run");
    expect(
      resultsOf(campaign).map(({ analysis }) => [analysis.removed[0].cause, analysis.fRef]),
    ).toEqual([
      ["glitch", 20],
      ["gate", 25],
    ]);
  });

  it("that version 0.1.0 began keeps its conditioning, run after run, and says what it misses", async () => {
    const campaign = campaignOf(`id,gps,L1\na,${GPS},L1.npz\n`);
    await campaign.json("run");
    const {
      setup: { checksData, ...setup },
      ...plan
    } = JSON.parse(fs.readFileSync(campaign.path("out/campaign.json")));
    expect(checksData).toBe(true);
    campaign.write({ "out/campaign.json": JSON.stringify({ ...plan, setup }) });
    for (const id of ["b", "c"]) {
      fs.appendFileSync(campaign.path("table.csv"), `${id},${GPS},L1.npz\n`);
      await campaign.json("run");
      const result = resultsOf(campaign).at(-1);
      expect(result.analysis).toMatchObject({ defaults: "0.1.0", removed: [] });
      expect(messagesOf(result, "OLD_DEFAULTS")).toMatch(/A new run would say: L1 has a glitch/);
    }
  });
});

describe("a checkpoint", () => {
  function store() {
    const written = [];
    return {
      written,
      read: async () => written.at(-1),
      write: async (bytes) => void written.push(bytes),
    };
  }
  const options = { effectiveSamples: 100, seed: 2 };

  it.each([
    ["a glitch", { change: glitched }, [20, 30]],
    ["filtered strain", { change: (data) => highpass(data, 35) }, [20, 30]],
    ["a signal that is too long", { source: { M_c: 7, d_L: 500 } }, [6.8, 11]],
  ])("of 0.1.0 goes on with the band and the data that wrote it: %s", async (_, faults, M_c) => {
    // Version 0.1.0 gave samplePosterior the windowed segment and nothing more.
    const [event, settings] = [
      eventWith({ names: ["L1"], ...faults }),
      { prior: { ...FIXED, M_c } },
    ];
    const detectors = event.detectors.map((own) =>
      own.with({ data: own.data.withTukeyWindow({ rollOff: 1 }) }),
    );
    const likelihood = new TransientLikelihoodFD({
      detectors,
      waveform: new IMRPhenomD(),
      triggerTime: GPS,
      fMin: 20,
      fMax: 1024,
    });
    const checkpoint = store();
    const old = await samplePosterior(likelihood, analysisPrior(settings), {
      ...options,
      checkpoint,
    });
    const analysis = prepareAnalysis(event, settings);
    for (const _ of ["once", "again"]) {
      const resumed = await sample(analysis, { ...options, checkpoint });
      expect(resumed.samples).toEqual(old.samples);
      expect(resumed.analysis).toMatchObject({ fMin: 20, removed: [], defaults: "0.1.0" });
      expect(analysisViews(analysis, resumed)[0].removed).toEqual([]);
    }
    const fresh = await sample(analysis, options);
    expect(fresh.analysis.fMin > 20 || fresh.analysis.removed.length > 0).toBe(true);
  });

  it("of a run that has raised fMin goes on in the raised band", async () => {
    const event = eventWith({ names: ["L1"], source: { M_c: 7, d_L: 500 } });
    const [analysis, checkpoint, stages] = [
      prepareAnalysis(event, { prior: { ...FIXED, M_c: [6.8, 11] } }),
      store(),
      [],
    ];
    const whole = await sample(analysis, { ...options, checkpoint });
    const resumed = await sample(analysis, {
      ...options,
      checkpoint,
      onProgress: ({ stage }) => stages.push(stage),
    });
    expect(codesOf(whole)).toEqual(["F_MIN_RAISED"]);
    expect(resumed).toEqual(whole);
    expect(stages).not.toContain("placing templates");
  });
});
