import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { credibleLevels, readPosterior, skyArea, summarizeSamples } from "chirpwave";
import { simulatedEvent } from "chirpwave/analysis";
import { beforeAll, describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { chirpwave, ROOT, scratchFolder } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

async function sample(...args) {
  const { code, stdout, stderr } = await chirpwave("sample", ...args, "--json");
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

async function expectRefusal(args, words) {
  const { code, stdout, stderr } = await chirpwave(...args);
  expect([code, stdout, stderr]).toEqual([1, "", expect.stringMatching(/^chirpwave: [^\n]*\n$/)]);
  expect(stderr).toMatch(words);
}

/** The two-sample Kolmogorov-Smirnov distance. */
function distance(ours, theirs) {
  const below = (column, value) => column.filter((own) => own < value).length / column.length;
  return Math.max(
    ...ours.slice(0, 300).map((own) => Math.abs(below(ours, own) - below(theirs, own))),
  );
}

describeShared("on real events, with the default settings", () => {
  it.each([
    ["gw150914", 1126259446, 1126259462.4],
    ["gw151226", 1135136334, 1135136350.6],
  ])("overlaps the published posterior of %s", async (name, start, gps) => {
    const files = ["H-H1", "L-L1"].map((site) =>
      dataFile(`strain/${site}_LOSC_4_V2-${start}-32.hdf5`),
    );
    const published = dataFile(`posteriors/${name}_posteriors_thinned.hdf`);
    const result = await sample(...files, "--gps", gps, "--out", at(name), "--compare", published);
    const { samples: ours } = await readPosterior(at(name, "samples.csv"));
    const { samples: theirs } = await readPosterior(published);
    // The priors, the models and the PSDs differ, so the two should overlap well and need not be one.
    for (const parameter of ["M_c", "d_L", "chi_eff"])
      expect(distance(ours[parameter], theirs[parameter]), parameter).toBeLessThan(0.25);
    expectWithin(result.skyArea / skyArea(theirs), 1, 0.3);
    expect([result.effectiveSamples >= 2000, result.warnings]).toEqual([true, []]);
    expect(readFileSync(at(name, "report.html"), "utf8")).toContain(`>${name}_posteriors_thinned<`);
  });
});

it("samples a simulated signal when given nothing, says so, and prints its intervals", async () => {
  const { code, stdout } = await chirpwave("sample", "--prior", "M_c=20:40");
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /simulated[\s\S]*median +5% +95% +simulated\n +chirp mass +M_c +M_sun( +\d\d\.\d+){4}\n[\s\S]*ln B = \d+\.\d\d ± /,
  );
});

describe("with the files of a simulated signal", () => {
  const files = [at("H1.npz"), at("L1.npz")];
  const ARGS = [...files, "--gps", 1126259462.4, "--prior", "M_c=20:40", "--seed", 5];
  let [event, result] = [];

  beforeAll(async () => {
    event = simulatedEvent();
    for (const [index, { data }] of event.detectors.entries()) await data.toFile(files[index]);
    writeFileSync(
      at("<b>other.csv"),
      "chirp_mass,luminosity_distance\n30.1,900\n31.2,1200\n29.3,1500\n",
    );
    result = await sample(
      ...ARGS,
      "--workers",
      2,
      "--out",
      at("first"),
      "--compare",
      at("<b>other.csv"),
    );
  });

  it("leaves the same samples in three formats, which cover the truth, and no checkpoint", async () => {
    const names = ["samples.csv", "result.json", "bilby_result.json"];
    expect(readdirSync(at("first")).sort()).toEqual(
      [...names, "report.html", "H1.wav", "L1.wav"].sort(),
    );
    const [csv, json, bilby] = await Promise.all(
      names.map((name) => readPosterior(at("first", name))),
    );
    expect(json.samples).toEqual(csv.samples);
    expect(bilby.samples.M_c).toEqual(csv.samples.M_c);
    expectWithin(bilby.samples.t_c[7], csv.samples.t_c[7], 3e-7);
    expect(summarizeSamples(csv.samples)).toEqual(result.summary);
    expect(JSON.parse(readFileSync(at("first/result.json")))).toMatchObject({
      version: 1,
      ...result,
    });
    const { m_1, d_L, t_c } = event.simulated;
    for (const level of Object.values(credibleLevels(csv.samples, { m_1, d_L, t_c })))
      expectWithin(level, 0.5, 0.495);
  });

  it("records the version, the settings, the seed and the hashes of its inputs", () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json")));
    expect(result).toMatchObject({
      chirpwaveVersion: version,
      seed: 5,
      analysis: { prior: { M_c: { min: 20, max: 40 } } },
    });
    expect(result.hashes.files).toEqual(
      ["H1.npz", "L1.npz"].map((name) => ({ name, sha256: sha256(readFileSync(at(name))) })),
    );
    const { startTime, duration } = result.analysis;
    expect(result.hashes.detectors.L1.strain).toBe(
      sha256(event.detectors[1].data.crop(startTime, startTime + duration).td),
    );
  });

  it("has a report that needs nothing else, in which a file's name stays text", () => {
    const page = readFileSync(at("first/report.html"), "utf8");
    expect(page).not.toMatch(/<script|<b>|(src|href)="(?!data:)|[ "M]NaN/);
    for (const part of [
      "&lt;b&gt;other",
      "deg²",
      "90% of the posterior</text>",
      "reweighting efficiency",
      result.hashes.files[0].sha256,
    ])
      expect(page).toContain(part);
  });

  it("overwrites nothing without the flag, and neither does fit", async () => {
    const before = readFileSync(at("first/result.json"));
    for (const command of ["sample", "fit"])
      await expectRefusal(
        [command, ...ARGS, "--out", at("first")],
        /already has result.json.*--overwrite/,
      );
    expect(readFileSync(at("first/result.json")).equals(before)).toBe(true);
    mkdirSync(at("used"));
    writeFileSync(at("used/report.html"), "mine");
    for (const name of ["samples.csv", "V1.wav"]) writeFileSync(at(`used/${name}`), "earlier");
    const { code, stderr } = await chirpwave("fit", ...ARGS, "--out", at("used"), "--overwrite");
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/still has V1.wav, samples.csv from/),
    ]);
    expect(readFileSync(at("used/samples.csv"), "utf8")).toBe("earlier");
    expect(readFileSync(at("used/report.html"), "utf8")).toContain("Best fit");
  });

  it("goes on after a kill to the same result, on one worker, and refuses other settings", async () => {
    const args = [...ARGS, "--workers", 1, "--out", at("killed")];
    const child = spawn(
      process.execPath,
      [join(ROOT, "dist/cli/main.js"), "sample", ...args.map(String)],
      { stdio: "ignore" },
    );
    const ended = once(child, "exit");
    while (!existsSync(at("killed/checkpoint.bin")) && child.exitCode === null) await sleep(10);
    child.kill("SIGKILL");
    expect(await ended).toEqual([null, "SIGKILL"]);
    await expectRefusal(["sample", ...args, "--seed", 6], /checkpoint.*another seed/);
    expect(await sample(...args)).toEqual(result);
    expect(sha256(readFileSync(at("killed/samples.csv")))).toBe(
      sha256(readFileSync(at("first/samples.csv"))),
    );
  });

  it("says when it fell short, and keeps the checkpoint to go on from", async () => {
    const { code, stdout, stderr } = await chirpwave(
      "sample",
      ...ARGS,
      "--effective-samples",
      100_000,
      "--max-calls",
      25_000,
      "--out",
      at("short"),
    );
    expect([code, existsSync(at("short/checkpoint.bin"))]).toEqual([0, true]);
    expect(stdout).toContain("do not rely on this result");
    expect(stderr).toMatch(/warning: .*--max-calls/);
  });

  it.each([
    [["--compare", "x.csv"], /--out/],
    [["--compare", at("absent.csv"), "--out", at("never")], /absent.csv/],
    [["--effective-samples", "many"], /--effective-samples/],
  ])("refuses %j before the work", (more, words) =>
    expectRefusal(["sample", ...ARGS, ...more], words),
  );
});
