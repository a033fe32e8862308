import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bandpass, Data, PowerSpectrum, TransientLikelihoodFD } from "chirpwave";
import { beforeAll, describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { BLACK_HOLES, neutronStars, simulated, TRIGGER } from "../problems.js";
import { chirpwave, scratchFolder } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);

async function fit(...args) {
  const { code, stdout, stderr } = await chirpwave("fit", ...args, "--json");
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Writes each detector's data under a name that says which it is. */
function written(prefix, { options }) {
  return Promise.all(
    options.detectors.map(({ name, data }) =>
      new Data({ td: data.td, deltaT: data.deltaT, startTime: data.startTime })
        .toFile(at(`${prefix}_${name}_data.npz`))
        .then(() => at(`${prefix}_${name}_data.npz`)),
    ),
  );
}

describeShared("on real events, given only the files and a time that is 0.1 s off", () => {
  it.each([
    ["GW150914", 1126259446, 1126259462.32, 31, 1, 23],
    ["GW151226", 1135136334, 1135136350.75, 9.7, 0.15, 13],
  ])("finds %s", async (_, start, gps, chirpMass, tolerance, snr) => {
    const result = await fit(
      ...["H-H1", "L-L1"].map((site) => dataFile(`strain/${site}_LOSC_4_V2-${start}-32.hdf5`)),
      "--gps",
      gps,
    );
    expectWithin(result.parameters.M_c, chirpMass, tolerance);
    expectWithin(result.networkSnr, snr, 1);
    expect([result.significant, result.simulated]).toEqual([true, false]);
  });

  it("takes a short file as the segment, and so has the GW150914 problem's peak", async () => {
    const given = ["H1", "L1"].flatMap((name) => [
      dataFile(`strain/GW150914_strain_${name}.npz`),
      "--psd",
      `${name}=${dataFile(`noise/GW150914_psd_${name}.npz`)}`,
    ]);
    expectWithin(
      (
        await fit(
          ...given,
          "--gps",
          TRIGGER,
          "--f-max",
          512,
          "--duration",
          4,
          "--prior",
          "M_c=10:80",
        )
      ).logLikelihood,
      277.51,
      1,
    );
  });

  it("names a file that is cut off", async () => {
    writeFileSync(
      at("cut.hdf5"),
      readFileSync(dataFile("strain/H-H1_LOSC_4_V2-1126259446-32.hdf5")).subarray(0, 500_000),
    );
    const { code, stderr } = await chirpwave("fit", at("cut.hdf5"), "--gps", TRIGGER);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^chirpwave: .*cut\.hdf5.*\n$/)]);
  });
});

it("fits a simulated signal when given nothing, says so, and prints units", async () => {
  const { code, stdout, stderr } = await chirpwave("fit");
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /simulated[\s\S]*chirp mass +M_c +M_sun +3[01]\.\d+[\s\S]*source frame[\s\S]*is significant/,
  );
  expect(stderr).toMatch(/100% done/);
});

it.each([
  ["5 + 5", 4.353, "M_c", 4.353, 0.05],
  // At this mass the data measure the total, and say little of the ratio.
  ["150 + 150", 130.6, "M", 300, 60],
])("finds %s solar masses without flags", async (name, M_c, measured, expected, tolerance) => {
  const files = await written(
    name,
    simulated({
      source: { ...BLACK_HOLES, M_c, q: 1 },
      seed: 3,
      snr: 16,
      duration: 32,
      rate: 4096,
    }),
  );
  const result = await fit(...files, "--gps", TRIGGER + 0.1);
  expectWithin(result.parameters[measured], expected, tolerance);
  expect(result.significant).toBe(true);
});

it("raises fMin for a signal that is longer than the data", async () => {
  const files = await written(
    "long",
    simulated({ source: { ...BLACK_HOLES, M_c: 4.4 }, seed: 4, snr: 20, duration: 16, rate: 4096 }),
  );
  const { analysis, warnings } = await fit(...files, "--gps", TRIGGER);
  expect(analysis.fMin).toBeGreaterThan(20);
  expect(warnings.map(({ code }) => code)).not.toContain("SIGNAL_LONGER_THAN_DATA");
});

it("reaches the injected ln L of 128 s of neutron stars", async () => {
  const stars = neutronStars();
  await PowerSpectrum.advancedLigo().toFile(at("design.npz"));
  const curves = ["H1", "L1", "V1"].flatMap((name) => ["--psd", `${name}=${at("design.npz")}`]);
  const result = await fit(
    ...(await written("stars", stars)),
    ...curves,
    "--gps",
    TRIGGER,
    "--model",
    "IMRPhenomD_NRTidalv2",
    "--f-min",
    23,
    "--prior",
    "M_c=1.18:1.22",
  );
  const detectors = stars.options.detectors.map((own) =>
    own.with({ data: own.data.withTukeyWindow({ rollOff: 1 }) }),
  );
  expect(result.logLikelihood).toBeGreaterThanOrEqual(
    new TransientLikelihoodFD({ ...stars.options, detectors }).evaluate(stars.source),
  );
  expectWithin(result.parameters.M_c, 1.1975, 1e-3);
});

describe("with 16 s of a simulated signal", () => {
  const QUICK = ["--gps", TRIGGER, "--prior", "M_c=20:40"];
  let files;
  beforeAll(async () => {
    const problem = simulated({ seed: 5, snr: 20, duration: 16 });
    files = await written("event", problem);
    const { td, deltaT, startTime } = problem.options.detectors[0].data;
    const variant = (name, changes) =>
      new Data({ td, deltaT, startTime, ...changes }).toFile(at(name));
    await variant("later_L1.npz", { startTime: startTime + 100 });
    await variant("gap_H1.npz", { td: td.slice().fill(Number.NaN, 13 * 2048, 14 * 2048) });
    await variant("early_gap_H1.npz", { td: td.slice().fill(Number.NaN, 0, 2048) });
    await variant("silent_H1.npz", { td: td.slice().fill(0, 0, 5 * 2048) });
    await variant("late_silence_H1.npz", { td: td.slice().fill(0, 12 * 2048, 13 * 2048) });
    await variant("ending_H1.npz", { td: td.slice(0, 14.7 * 2048) });
    await variant("rescaled_H1.npz", { td: td.map((own) => own * 1e21) });
    await bandpass(new Data({ td, deltaT, startTime }), 40, 200).toFile(at("filtered_H1.npz"));
    const other = { duration: 16, samplingFrequency: 1000, startTime: startTime + 5e-5, seed: 1 };
    await PowerSpectrum.advancedLigo().simulateData(other).toFile(at("offset_L1.npz"));
    await variant("unnamed.npz", {});
    await new PowerSpectrum({ frequencies: [30, 900], values: [1e-46, 1e-46] }).toFile(
      at("narrow.npz"),
    );
    writeFileSync(at("empty_H1.hdf5"), "");
    writeFileSync(at("broken.toml"), "gps = 1\nmodel = IMRPhenomD\n");
    writeFileSync(at("twice.toml"), "f-min = 20\nfMin = 30\n");
  });

  it("has one result on one worker and on two, and from a config file in UTF-16", async () => {
    const result = await fit(
      ...files,
      ...QUICK,
      "--workers",
      1,
      "--seed",
      7,
      "--model",
      "IMRPhenomXAS",
    );
    const config = `inputs = ["event_H1_data.npz", "L1=event_L1_data.npz"]\r\ngps = ${TRIGGER}\rseed\u00a0= 1\r\nf_min = 20\r\nmodel = "IMRPhenomXAS"\r\n[prior]\r\nM_c = [20, 40]\r\n`;
    writeFileSync(at("settings.toml"), Buffer.from(`\ufeff${config}`, "utf16le"));
    expect(await fit("--config", at("settings.toml"), "--workers", 2, "--seed", 7)).toEqual(result);
  });

  it("warns of a prior's edge, and of a range that the model was not calibrated in", async () => {
    const { code, stderr } = await chirpwave(
      "fit",
      ...files,
      "--gps",
      TRIGGER,
      "--prior",
      "M_c=40:50",
      "--prior",
      "s1_z=0.995",
    );
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/warning: .*calibrated[\s\S]*warning: The best M_c lies on the edge/),
    ]);
  });

  it("says that noise is not significant, and exits with 0", async () => {
    const { code, stdout } = await chirpwave(
      "fit",
      ...files,
      "--gps",
      TRIGGER - 6,
      "--prior",
      "M_c=20:40",
    );
    expect([code, stdout]).toEqual([0, expect.stringContaining("no louder than noise")]);
  });

  it.each([
    ["zeros for a gap", ["silent_H1.npz"], ["SHORTENED_SEGMENT"]],
    ["zeros shortly before it", ["late_silence_H1.npz"], ["ZEROED_DATA"]],
    ["NaN for a gap", ["early_gap_H1.npz"], ["SHORTENED_SEGMENT"]],
    ["an end 0.3 s after the merger", ["ending_H1.npz"], []],
    ["a partner at another rate and offset", ["event_H1_data.npz", "offset_L1.npz"], []],
  ])("finds the signal in a file with %s", async (_, names, codes) => {
    const result = await fit(
      ...names.map(at),
      "--gps",
      TRIGGER,
      "--prior",
      "M_c=5:40",
      "--prior",
      "s1_z=0",
      "--prior",
      "s2_z=0",
    );
    expectWithin(result.detectorSnr.H1, 14, 3);
    expect(result.significant).toBe(true);
    expect(result.warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
  });

  it.each(["rescaled", "filtered"])("warns of data that were %s", async (name) => {
    expect((await fit(at(`${name}_H1.npz`), ...QUICK)).warnings.map(({ code }) => code)).toContain(
      "CONDITIONED_DATA",
    );
  });

  it("is not troubled by NaN outside the stretch in use", async () =>
    expect((await fit(at("early_gap_H1.npz"), ...QUICK)).significant).toBe(true));

  it.each([
    ["a missing file", () => [at("absent_H1.hdf5"), ...QUICK], /absent_H1/],
    ["an empty file", () => [at("empty_H1.hdf5"), ...QUICK], /empty/],
    ["a file of no known detector", () => [at("unnamed.npz"), ...QUICK], /H1=/],
    ["an empty config file", () => ["--config", at("empty_H1.hdf5")], /is empty/],
    ["no time", () => files, /--gps/],
    ["a time that is no number", () => [...files, "--gps", "1126259462,4"], /--gps/],
    ["a time outside the data", () => [...files, "--gps", 1126259000], /outside the data/],
    ["data that do not overlap", () => [files[0], at("later_L1.npz"), ...QUICK], /overlap/],
    ["NaN in the stretch in use", () => [at("gap_H1.npz"), ...QUICK], /NaN.*1126259461/],
    [
      "a PSD that does not cover the band",
      () => [...files, ...QUICK, "--psd", `H1=${at("narrow.npz")}`],
      /30.*20|20.*30/,
    ],
    [
      "a negative mass",
      () => [...files, "--gps", TRIGGER, "--prior", "M_c=-5:10"],
      /M_c.*-5.*positive/,
    ],
    ["a spin beyond 1", () => [...files, ...QUICK, "--prior", "s1_z=0:1.5"], /s1_z.*1\.5.*-1 to 1/],
    ["an unknown parameter", () => [...files, ...QUICK, "--prior", "mass=1:2"], /mass.*M_c/],
    ["an unknown model", () => ["--model", "SEOBNR"], /IMRPhenomXAS/],
    ["a broken config file", () => ["--config", at("broken.toml")], /line 2/],
    ["a setting in two spellings", () => ["--config", at("twice.toml")], /f-min twice/],
  ])("refuses %s in one line", async (_, args, words) => {
    const { code, stdout, stderr } = await chirpwave("fit", ...args());
    expect([code, stdout, stderr]).toEqual([1, "", expect.stringMatching(/^chirpwave: [^\n]*\n$/)]);
    expect(stderr).toMatch(words);
  });
});
