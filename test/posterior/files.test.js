import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  encodePosterior,
  IMRPhenomD,
  readPosterior,
  summarizeSamples,
  uniform,
  writePosterior,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectRejection, expectWithin, relativeError } from "../expectations.js";
import { scratchFolder } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";

const folder = scratchFolder();
const fixture = (name) => new URL(`../fixtures/posteriors/${name}`, import.meta.url);
const bytes = (text) => new TextEncoder().encode(text);
const encoded = (...args) => Buffer.concat([...encodePosterior(...args)]);
const plain = ({ samples }, ...names) => names.map((name) => [...samples[name]]);

describe("a result that bilby saved", () => {
  const bilby = JSON.parse(readFileSync(fixture("expected.json")));

  it.each(["bilby.json", "bilby.hdf5"])("has what bilby derives from it, as %s", async (name) => {
    const { samples, ...facts } = await readPosterior(fixture(name), { triggerTime: 1126259462 });
    expect(facts).toMatchObject({
      triggerTime: 1126259462,
      lnBayesFactor: 80.5,
      lnBayesFactorError: 0.25,
    });
    const pairs = {
      m_1: "mass_1",
      m_2: "mass_2",
      chi_eff: "chi_eff",
      s1_z: "spin_1z",
      iota: "theta_jn",
    };
    for (const [ours, theirs] of Object.entries(pairs))
      expect(relativeError(samples[ours], bilby[theirs]), ours).toBeLessThan(1e-12);
    expect(relativeError(samples.M_c_source, bilby.chirp_mass_source)).toBeLessThan(1e-4);
    expect([...samples.t_c]).toEqual(bilby.geocent_time.map((gps) => gps - 1126259462));
    expect([...samples.logLikelihood]).toEqual([100, 101, 102, 103, 104, 105]);
    expect(Object.keys(samples)).toEqual(expect.arrayContaining(["a_1", "phi_jl"]));
  });

  it("is read gzipped too, and named if it is cut off", async () => {
    const whole = readFileSync(fixture("bilby.json"));
    expect((await readPosterior(gzipSync(whole))).samples.M_c.length).toBe(6);
    await expectRejection(readPosterior(whole.subarray(0, 3000)), "INVALID_FILE", "cut off");
  });

  it.each(["// first run", "```json"])("is refused as JSON below the line %s", (line) => {
    const bytes = Buffer.from(`${line}\n${readFileSync(fixture("bilby.json"))}`);
    return expectRejection(readPosterior(bytes), "INVALID_FILE", "is not JSON");
  });
});

it("turns PyCBC's q over, and puts the heavier body first with its spin", async () => {
  const read = await readPosterior(fixture("pycbc.hdf"));
  expect(plain(read, "s1_z", "s2_z", "phase_c", "logLikelihood")).toEqual([
    [0.1, 0.4],
    [0.3, 0.2],
    [1, 1 + Math.PI],
    [10, 20],
  ]);
  const masses = plain(read, "q", "M_c").flat();
  expect(relativeError(masses, [0.5, 0.5, 30, 30])).toBeLessThan(1e-14);
});

describe("our own files", () => {
  const samples = {
    M_c: [30.1, 1 / 3],
    q: [0.5, 1],
    t_c: [0.015625, -0.03125],
    "=odd, name": [1e-300, 2],
  };
  const posterior = { samples, triggerTime: 1e9, lnBayesFactor: 3, prior: { t_c: uniform(-1, 1) } };

  it.each(["csv", "json", "bilby"])("keep every digit as %s", async (format) => {
    await writePosterior(join(folder, format), posterior, { format });
    const read = await readPosterior(join(folder, format));
    expect(plain(read, ...Object.keys(samples))).toEqual(Object.values(samples));
    expect([read.triggerTime, read.lnBayesFactor]).toEqual(
      format === "csv" ? [undefined, undefined] : [1e9, 3],
    );
  });

  it("are a plain table whose names stay text, and JSON with a version", () => {
    expect(String(encoded(posterior, "csv"))).toMatch(
      /^M_c,q,t_c,"'=odd, name"\n30.1,0.5,0.015625,1e-300\n/,
    );
    expect(JSON.parse(encoded(posterior, "json"))).toMatchObject({
      format: "chirpwave-posterior",
      version: 1,
      samples,
    });
    expect(JSON.parse(encoded(posterior, "bilby")).priors.geocent_time.kwargs.maximum).toBe(
      1e9 + 1,
    );
  });

  it("move t_c to another trigger time", async () => {
    const read = await readPosterior(encoded(posterior, "json"), { triggerTime: 1e9 - 1 });
    expect(plain(read, "t_c")).toEqual([[1.015625, 0.96875]]);
  });

  it("are refused in a later version", () =>
    expectRejection(
      readPosterior(bytes('{"format": "chirpwave-posterior", "version": 2}')),
      "INVALID_FILE",
      "version 2",
      "Update",
    ));
});

it.each([
  ["pandas", ",chirp_mass,mass_ratio,approximant\n0,30.5,0.5,IMRPhenomD\n1,31.5,0.25,IMRPhenomD\n"],
  ["a German spreadsheet", "\ufeffChirp Mass;q\r\n30,5;0,5\r\n31,5;0,25\r\n;\r\n"],
  ["NumPy", "# M_c q\n3.05e+01 5.0e-01\n3.15e+01 2.5e-01\n"],
])("reads the table of %s", async (_, text) => {
  expect(plain(await readPosterior(bytes(text)), "M_c", "q")).toEqual([
    [30.5, 31.5],
    [0.5, 0.25],
  ]);
});

it.each([
  ["no names", bytes("1.5,2.5\n3.5,4.5\n"), /does not name/],
  ["a name twice", bytes("q,q\n1.5,2.5\n3.5,4.5\n"), /two columns called "q"/],
  ["an empty cell", bytes("M_c,q,d_L\n30.1,0.5,1\n30.2,,2\n30.3,0.5,3\n"), /q in line 3/],
  ["an empty first cell", bytes("M_c,q\n,0.5\n30.2,0.6\n30.3,0.7\n"), /",0.5" above its samples/],
  ["a row of units", bytes("M_c,d_L\nMsun,Gpc\n30.2,0.6\n30.3,0.7\n"), /"Msun,Gpc" above/],
  ["units in cells", bytes("M_c,d_L\n30.2,1 Gpc\n30.3,2 Gpc\n"), /text in its column "d_L"/],
  [
    "times in milliseconds",
    bytes("M_c,q,geocent_time\n30.1,0.5,1126259462400\n30.2,0.6,1126259462401\n"),
    /"geocent_time" of 1126259462400 in line 2, which is too large for GPS seconds/,
  ],
  ["LALInference's time so", bytes("mc q time\n30.1 0.5 1126259462400\n"), /"time" .* GPS seconds/],
  ["angles in degrees", bytes("M_c,q,dec\n30.1,0.5,1.5\n30.2,0.6,-45.5\n"), /line 3.* degrees/],
  ["masses in kilograms", bytes("mass1 mass2\n7.2e31 5.8e31\n"), /"mass1" .* kilograms/],
  ["distances in metres", bytes("mc q distance\n30.1 0.5 1.2e25\n"), /"distance" .* metres/],
  ["weights", bytes("M_c,weights\n30.1,0.5\n30.2,0.1\n"), /equal weights/],
  ["chains", fixture("chains.hdf"), /burn-in/],
  [
    "strain",
    new URL("../fixtures/formats/strain-gwpy.hdf5", import.meta.url),
    /no posterior samples/,
  ],
  ["a best fit", bytes('{"format": "chirpwave-fit"}'), /best fit/],
])("refuses a file with %s", (_, source, words) =>
  expectRejection(readPosterior(source), "INVALID_FILE", words),
);

it("takes any size from samples that have no masses, and an angle that is wrapped elsewhere", async () => {
  expect((await readPosterior(bytes("x ra\n1.5 120.5\n"))).samples.ra[0]).toBe(120.5);
  expect((await readPosterior(bytes("mc q ra\n30.1 0.5 7.5\n"))).samples.ra[0]).toBe(7.5);
});

describeShared("published posteriors", () => {
  // The medians are NumPy's, from the files' own columns.
  it.each([
    ["gw150914", 1126259462.4, 31.0288691145, -0.0323521975],
    ["gw151226", 1135136350.6, 9.7110534922, 0.1986134506],
  ])("of PyCBC give %s's chirp mass and effective spin", async (name, gps, chirpMass, spin) => {
    const { samples, triggerTime } = await readPosterior(
      dataFile(`posteriors/${name}_posteriors_thinned.hdf`),
    );
    const summary = summarizeSamples(samples);
    expectWithin(summary.M_c.median, chirpMass, 1e-9);
    expectWithin(triggerTime + summary.t_c.median, gps, 0.1);
    expectWithin(summary.chi_eff.median, spin, 1e-9);
    expect(Math.max(...samples.q)).toBeLessThanOrEqual(1);
    const row = Object.fromEntries(Object.entries(samples).map(([key, own]) => [key, own[0]]));
    expect(new IMRPhenomD().evaluate([50], { ...row, phase_c: 0 }).plus.re[0]).not.toBe(0);
  });

  it("of GWTC-1 must be told apart, and give GW170817's chirp mass", async () => {
    const file = dataFile("posteriors/GW170817_GWTC-1.hdf5");
    await expectRejection(
      readPosterior(file),
      "AMBIGUOUS_FILE",
      "2 posteriors",
      "lowSpin_posterior",
    );
    const { samples } = await readPosterior(file, { dataset: "IMRPhenomPv2NRT_lowSpin_posterior" });
    expect(samples.M_c.length).toBe(8078);
    expectWithin(summarizeSamples(samples).M_c.median, 1.1975, 1e-4);
    expect(summarizeSamples(samples).iota.lower).toBeGreaterThan(Math.PI / 2);
  });
});
