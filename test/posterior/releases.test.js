/** The files of catalogues and of other programs. test/peers/releases.py wrote the fixtures. */

import { readFileSync } from "node:fs";
import {
  encodePosterior,
  IMRPhenomD,
  PowerSpectrum,
  readPosterior,
  summarizeSamples,
  uniform,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectRejection, expectWithin, relativeError } from "../expectations.js";
import { fixture as anyFixture } from "../io/files.js";
import { dataFile, describeShared } from "../shared.js";
import { compound, hdf5, npz, text, under } from "./writers.js";

const fixture = (name) => anyFixture(`posteriors/${name}`);
const EXPECTED = JSON.parse(readFileSync(fixture("pesummary-expected.json")));
const [XPHM, SEOB, MIXED] = Object.keys(EXPECTED);
const ANGLES = ["a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn"];
const PAIRS = {
  m_1: "mass_1",
  m_2: "mass_2",
  q: "mass_ratio",
  s1_z: "spin_1z",
  s2_z: "spin_2z",
  chi_eff: "chi_eff",
};

function expectSamples(samples, label, more) {
  const pairs = [...Object.entries({ ...PAIRS, ...more }), ...ANGLES.map((name) => [name, name])];
  for (const [ours, theirs] of pairs)
    expect(relativeError(samples[ours], EXPECTED[label][theirs]), ours).toBeLessThan(1e-12);
  const row = Object.fromEntries(Object.entries(samples).map(([name, own]) => [name, own[0]]));
  expect(new IMRPhenomD().evaluate([20], { d_L: 1, phase_c: 0, ...row }).plus.re[0]).not.toBe(0);
}

describe.each(["h5", "json"])("PESummary's .%s", (ending) => {
  const [release, single] = ["pesummary", "pesummary-one"].map((name) =>
    fixture(`${name}.${ending}.gz`),
  );
  const more = {
    iota: "iota",
    d_L: "luminosity_distance",
    M_c_source: "chirp_mass_source",
    logLikelihood: "log_likelihood",
  };

  it("of one analysis opens, whatever its injection and its priors", async () => {
    const { samples, ...facts } = await readPosterior(single);
    expectSamples(samples, XPHM, more);
    expect(facts).toMatchObject({
      triggerTime: 1126259462.4,
      lnBayesFactor: 80.5,
      lnBayesFactorError: 0.25,
    });
    expect(facts.format).toMatch(/^PESummary/);
  });

  it("of several lists their labels, and gives each", async () => {
    await expectRejection(
      readPosterior(release),
      "AMBIGUOUS_FILE",
      "3 posteriors",
      `"${XPHM}"`,
      `"${SEOB}"`,
      `"${MIXED}"`,
    );
    await expectRejection(readPosterior(single, { dataset: MIXED }), "AMBIGUOUS_FILE", `"${XPHM}"`);
    for (const [index, dataset] of [XPHM, SEOB, MIXED].entries()) {
      const { samples, lnBayesFactor } = await readPosterior(release, { dataset });
      expectSamples(samples, dataset, more);
      expect(lnBayesFactor).toBe(80.5 + index);
    }
  });

  it("gives a detector's PSD, and asks for the analysis only where theirs differ", async () => {
    const levelOf = async (options) => {
      const { frequencies, values, name } = await PowerSpectrum.fromFile(release, options);
      expect([frequencies.length, frequencies[0]]).toEqual([64, 16]);
      return [name, Math.round((1e46 * values[0]) / (1 + (16 / 200) ** 2))];
    };
    expect(await levelOf({ name: "H1" })).toEqual(["H1", 1]);
    expect(await levelOf({ name: "L1", column: XPHM })).toEqual(["L1", 2]);
    expect(await levelOf({ column: `${SEOB}/psds/L1` })).toEqual(["L1", 3]);
    await expectRejection(
      levelOf({ name: "L1" }),
      "AMBIGUOUS_FILE",
      `one of "${XPHM}", "${SEOB}".`,
    );
    await expectRejection(
      levelOf({ name: "L1", column: MIXED }),
      "INVALID_ARGUMENT",
      `one of "${XPHM}", "${SEOB}".`,
    );
    await expectRejection(levelOf({ name: "V1", column: XPHM }), "INVALID_FILE", "only of H1, L1");
  });
});

it("takes a label whole, though another begins with it", async () => {
  const curve = (level) => [10, 20].map((f) => [f, level]);
  const file = hdf5({
    "C00:XPHM-SpinTaylor/psds/H1": curve(1e-46),
    "C00:XPHM/psds/H1": curve(2e-46),
  });
  expect((await PowerSpectrum.fromFile(file, { name: "H1", column: "C00:XPHM" })).values[0]).toBe(
    2e-46,
  );
});

it("swaps precessing bodies so that LALSuite's spin angles are those of the other order", async () => {
  const read = async (name) => (await readPosterior(fixture(`${name}-first.csv`))).samples;
  const [heavier, lighter] = [await read("heavier"), await read("lighter")];
  expect(Object.keys(lighter).sort()).toEqual(Object.keys(heavier).sort());
  for (const name of Object.keys(heavier))
    expect(relativeError(lighter[name], heavier[name]), name).toBeLessThan(1e-9);
});

it("gives spin angles for components in the plane, which an aligned model never sees", async () => {
  const names = [
    "mass_1",
    "mass_2",
    ...[1, 2].flatMap((body) => [..."xyz"].map((axis) => `spin_${body}${axis}`)),
  ];
  const { samples } = await readPosterior(
    text(Object.fromEntries(names.map((name) => [name, EXPECTED[XPHM][name]]))),
  );
  for (const name of ANGLES.slice(0, 5))
    expect(relativeError(samples[name], EXPECTED[XPHM][name]), name).toBeLessThan(1e-9);
  expect(samples.s1_x).toBeUndefined();
});

describe("LALInference's", () => {
  it("HDF5 gives its posterior, and not its nested samples", async () => {
    const { samples, ...facts } = await readPosterior(fixture("lalinference.hdf5"));
    expectSamples(samples, XPHM, {
      d_L: "luminosity_distance",
      ra: "ra",
      logLikelihood: "log_likelihood",
    });
    expect(facts).toMatchObject({
      format: "LALInference HDF5",
      triggerTime: 1126259462.4,
      lnBayesFactor: 80.5,
    });
  });

  it.each([
    [{ logl: [12.5] }],
    [{ logl: [-87.5], deltalogl: [12.5] }],
    [{ logl: [-87.5], nulllogl: [-100] }],
  ])("table has its time and ln L in %j", async (likelihood) => {
    const { samples, triggerTime } = await readPosterior(
      text({ mc: [30], q: [0.5], time: [1e9 + 0.03125], ...likelihood }, "\t"),
    );
    expect([triggerTime, samples.t_c[0], samples.logLikelihood[0]]).toEqual([1e9, 0.03125, 12.5]);
  });
});

describe("NumPy's", () => {
  it.each(["records.npy", "zip64.npz"])("%s is read", async (name) => {
    const { samples } = await readPosterior(fixture(name));
    expect([...samples.M_c]).toEqual(EXPECTED[XPHM].chirp_mass);
    expect([...samples.d_L]).toEqual(EXPECTED[XPHM].luminosity_distance);
  });

  it("archive is read where only its zip64 record has the directory", async () => {
    const bytes = readFileSync(fixture("zip64.npz"));
    const { samples } = await readPosterior(bytes.fill(0xff, bytes.length - 14, bytes.length - 2));
    expect([...samples.q]).toEqual(EXPECTED[XPHM].mass_ratio);
  });

  it("archive may hold more than samples, but no parameter that is short", async () => {
    const columns = { M_c: [30, 31, 32], t_c: [0, 0.5, 1] };
    const read = await readPosterior(
      npz({ ...columns, frequencies: [1, 2, 3, 4], trigger_time: 1e9 }),
    );
    expect([Object.keys(read.samples), read.triggerTime]).toEqual([["M_c", "t_c"], 1e9]);
    await expectRejection(
      readPosterior(npz({ ...columns, q: [1, 1] })),
      "INVALID_FILE",
      '2 samples of "q"',
    );
  });

  it("structured array is refused if it is cut off", () =>
    expectRejection(
      readPosterior(readFileSync(fixture("records.npy")).subarray(0, -9)),
      "INVALID_FILE",
      "cut off",
    ));
});

it.each(["big", "mixed", "numbers"])(
  "reads the HDF5 table %s, in its byte order",
  async (dataset) => {
    const { samples } = await readPosterior(fixture("byte-orders.hdf5"), { dataset });
    expect([...samples.M_c, ...samples.q, ...samples.d_L]).toEqual([
      30.5, 31.5, 0.5, 0.25, 400, 500,
    ]);
  },
);

it("reads a table of more rows than one block, and of some hundreds of columns", async () => {
  const long = {
    M_c: Array.from({ length: 70_001 }, (_, row) => 10 + row),
    q: Array(70_001).fill(0.5),
  };
  expect([...(await readPosterior(hdf5({ table: compound(long) }))).samples.M_c]).toEqual(long.M_c);
  const wide = Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`node${at}`, [at, at]]));
  expect((await readPosterior(text({ ...wide, q: [0.5, 1] }))).samples.node399[1]).toBe(399);
});

describe("a posterior file of PyCBC", () => {
  const samples = under("samples/", {
    srcmchirp: [20, 21],
    q: [2, 4],
    redshift: [0.5, 0.5],
    logwt: [-3, -4],
  });
  const FACTOR = 5.9029581035870565e20 ** 2;
  const psd = [0, 4e-46, 1e-46, 2e-46];

  it("has equal weights once it is extracted, as 3-OGC's have, and not before", async () => {
    const read = await readPosterior(hdf5(samples, { "": { filetype: "posterior_file" } }));
    expect([...read.samples.M_c, ...read.samples.q]).toEqual(
      [30, 31.5, 0.5, 0.25].map((own) => expect.closeTo(own, 12)),
    );
    await expectRejection(
      readPosterior(hdf5(samples, { "": { filetype: "dynesty_file" } })),
      "INVALID_FILE",
      "weights",
    );
  });

  it.each([
    ["psds/H1", FACTOR],
    ["data/H1/psds/0", FACTOR],
    ["H1/psds/0", 1],
  ])("gives %s without the factor of its dynamic range", async (path, factor) => {
    const file = hdf5(
      { ...samples, [path]: psd.map((own) => own * factor) },
      { [path]: { delta_f: 0.25 } },
    );
    for (const options of [{}, { kind: "psd", name: "H1" }, { column: path }]) {
      const { values, frequencies, name } = await PowerSpectrum.fromFile(file, options);
      expect([name, frequencies[0]]).toEqual(["H1", 0.25]);
      expect(relativeError(values, psd.slice(1))).toBeLessThan(1e-15);
    }
  });
});

it.each([
  ["names", "event,mass_1,mass_2\nGW150914,35,30\nGW151226,14,8\n", "GW151226"],
  ["error bars", "m1,m1_lower,m1_upper\n35,3,4\n14,3,8\n", "m1_lower"],
  ["significance", "mass1,mass2,ifar\n35,30,1000\n14,8,10\n", "ifar"],
  ["times", "gps,mass1,mass2\n1126259462.4,35,30\n1135136350.6,14,8\n", "a month"],
  [
    "many samples of each",
    `event,m1,m2\n${"GW150914,35,30\n".repeat(400)}GW151226,14,8\n`,
    "GW151226",
  ],
])("refuses a table of events, which shows by its %s", (_, table, words) =>
  expectRejection(readPosterior(Buffer.from(table)), "INVALID_FILE", "is a table of events", words),
);

it("reads samples that each name their one event", async () => {
  const table = "event,m1,m2\nGW150914,35,30\nGW150914,36,29\n";
  expect([...(await readPosterior(Buffer.from(table))).samples.m_1]).toEqual([35, 36]);
});

describe("our result for bilby", () => {
  const analysis = {
    model: "IMRPhenomD",
    detectors: ["H1", "L1"],
    triggerTime: 1e9,
    duration: 4,
    fRef: 20,
  };
  const written = (posterior) => String(Buffer.concat([...encodePosterior(posterior, "bilby")]));
  const result = written({
    samples: { M_c: [24, 25], q: [0.5, 1], psi: [1, 2], t_c: [0, 0.5] },
    prior: { M_c: uniform(20, 30) },
    simulated: { m_1: 20, m_2: 40, s1_z: 0.25, s2_z: 0, d_L: 1400, psi: 4, t_c: 0 },
    analysis,
  });

  it("has the injection in every spelling, as floats, and in the terms of the samples", () => {
    const injection = /"injection_parameters": (\{[^}]*\})/.exec(result)[1];
    expect(injection).not.toMatch(/: -?\d+[,\n]/);
    expect(JSON.parse(injection)).toMatchObject({
      chirp_mass: expect.closeTo(800 ** 0.6 / 60 ** 0.2, 12),
      mass_ratio: 0.5,
      mass_1: 40,
      chi_2: 0.25,
      spin_2z: 0.25,
      luminosity_distance: 1400,
      psi: 4 - Math.PI,
      geocent_time: 1e9,
    });
  });

  it("has the word by which PESummary knows it, and the settings where CBCResult looks", () => {
    expect(JSON.parse(result)).toMatchObject({
      version: expect.stringMatching(/^chirpwave=.*bilby/),
      meta_data: {
        likelihood: {
          duration: 4,
          interferometers: { H1: {}, L1: {} },
          waveform_arguments: { reference_frequency: 20, waveform_approximant: "IMRPhenomD" },
        },
      },
    });
  });

  it("keeps both inclinations of a precessing posterior", async () => {
    const { samples } = await readPosterior(
      Buffer.from(written(await readPosterior(fixture("pesummary-one.h5.gz")))),
    );
    expectSamples(samples, XPHM, { iota: "iota" });
  });
});

describeShared("4-OGC's", () => {
  it("posterior has the medians that NumPy finds, its trigger and its Bayes factor", async () => {
    const read = await readPosterior(dataFile("posteriors/4OGC_GW200210_005122_XPHM.hdf"));
    const { q, M_c, t_c, a_1, tilt_2 } = summarizeSamples(read.samples);
    expectWithin(q.median, 1 / 1.51874649, 1e-8);
    expectWithin(M_c.median, 7.864925616, 1e-8);
    expectWithin(t_c.median, 0.01870949, 1e-8);
    expectWithin(a_1.median, 0.338580579, 1e-8);
    expectWithin(tilt_2.median, 1.45877127, 1e-8);
    expect(read.triggerTime).toBe(1265331100.74);
    expectWithin(read.lnBayesFactor, 9.7258, 1e-4);
  });

  it.each(["catalogs/4OGC_PEtable.txt", "gwosc/event-versions.csv"])(
    "table, like GWOSC's, is refused (%s)",
    (name) =>
      expectRejection(readPosterior(dataFile(name)), "INVALID_FILE", "is a table of events"),
  );
});
