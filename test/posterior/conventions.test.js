/** One posterior, written in every convention, reads back as itself or is refused. */

import { distanceFromRedshift, IMRPhenomD, IMRPhenomD_NRTidalv2, readPosterior } from "chirpwave";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expectRejection, relativeError } from "../expectations.js";
import { FORMATS, text } from "./writers.js";

const TRIGGER = 1187008882.4;

/** A name for each quantity that a program has. Its `q` is as that program defines it. */
const PROGRAMS = {
  chirpwave: {
    q: "q",
    m: "m_#",
    M_c: "M_c",
    M: "M",
    source: "$_source",
    spin: "s#_z",
    d_L: "d_L",
    t_c: "tc",
  },
  bilby: {
    q: "mass_ratio",
    m: "mass_#",
    M_c: "chirp_mass",
    M: "total_mass",
    source: "$_source",
    spin: "chi_#",
    d_L: "luminosity_distance",
    t_c: "geocent_time",
  },
  PyCBC: {
    q: "q",
    isInverted: true,
    m: "mass#",
    M_c: "mchirp",
    M: "mtotal",
    source: "src$",
    spin: "spin#z",
    d_L: "distance",
    t_c: "tc",
  },
  LALInference: {
    q: "q",
    m: "m#",
    M_c: "mc",
    M: "mtotal",
    source: "$_source",
    spin: "a#z",
    d_L: "dist",
    t_c: "time",
  },
};

const between = (min, max) =>
  fc.integer({ min: 1, max: 99_990 }).map((step) => min + ((max - min) * step) / 99_991);
const binary = fc.record({
  m_1: between(5, 80),
  q: between(0.1, 0.95),
  s1_z: between(0.1, 0.9),
  s2_z: between(-0.9, -0.1),
  redshift: between(0.05, 1),
  t_c: between(-0.1, 0.1),
});
const convention = fc.record({
  program: fc.constantFrom(...Object.keys(PROGRAMS)),
  format: fc.constantFrom(...Object.keys(FORMATS)),
  order: fc.constantFrom("heavier first", "lighter first", "either"),
  isInverted: fc.boolean(),
  frames: fc.constantFrom(["detector"], ["source"], ["detector", "source"]),
  masses: fc.constantFrom(["m"], ["m", "q"], ["M_c", "q"], ["M", "q"], ["m", "M_c", "M", "q"]),
  hasChiEff: fc.boolean(),
  hasRedshift: fc.boolean(),
  digits: fc.constantFrom(17, 17, 6),
});

function truthOf({ m_1, q, s1_z, s2_z, redshift, t_c }) {
  const m_2 = q * m_1;
  const M_c = (m_1 * m_2) ** 0.6 / (m_1 + m_2) ** 0.2;
  const chi_eff = (m_1 * s1_z + m_2 * s2_z) / (m_1 + m_2);
  const inSource = { m_1_source: m_1 / (1 + redshift), M_c_source: M_c / (1 + redshift) };
  const d_L = distanceFromRedshift(redshift);
  return { m_1, m_2, M_c, M: m_1 + m_2, q, s1_z, s2_z, chi_eff, redshift, d_L, t_c, ...inSource };
}

function rowOf(truth, index, way) {
  const names = PROGRAMS[way.program];
  const isSwapped = way.order === "lighter first" || (way.order === "either" && index % 2 === 1);
  const [first, second] = isSwapped ? [2, 1] : [1, 2];
  const row = { [names.d_L]: truth.d_L };
  for (const [body, own] of [
    [1, first],
    [2, second],
  ])
    row[names.spin.replace("#", body)] = truth[`s${own}_z`];
  const [m_1, m_2] = [truth[`m_${first}`], truth[`m_${second}`]];
  for (const frame of way.frames) {
    const put = (name, mass) => {
      if (frame === "detector") row[name] = mass;
      else row[names.source.replace("$", name)] = mass / (1 + truth.redshift);
    };
    if (way.masses.includes("m"))
      for (const [at, mass] of [m_1, m_2].entries()) put(names.m.replace("#", at + 1), mass);
    for (const name of ["M_c", "M"]) if (way.masses.includes(name)) put(names[name], truth[name]);
  }
  if (way.masses.includes("q")) row[names.q] = way.isInverted ? m_1 / m_2 : m_2 / m_1;
  if (way.hasChiEff) row.chi_eff = truth.chi_eff;
  if (way.hasRedshift) row.redshift = truth.redshift;
  const rounded = Object.entries(row).map(([name, own]) => [
    name,
    Number(own.toPrecision(way.digits)),
  ]);
  return { ...Object.fromEntries(rounded), [names.t_c]: TRIGGER + truth.t_c };
}

const columnsOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
const rowIn = (samples, row) =>
  Object.fromEntries(Object.entries(samples).map(([name, own]) => [name, own[row]]));

it("reads the same posterior back from every convention and format, or refuses it", async () => {
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(
    fc.array(binary, { minLength: 2, maxLength: 6 }),
    convention,
    async (binaries, way) => {
      const truths = binaries.map(truthOf);
      const file = FORMATS[way.format](
        columnsOf(truths.map((truth, index) => rowOf(truth, index, way))),
      );
      const valuesTell = way.masses.includes("m") || way.hasChiEff;
      // A file that uses a program's names against their meaning, with no value to show it, needs the option.
      const misleads = !valuesTell && way.isInverted !== Boolean(PROGRAMS[way.program].isInverted);
      const massRatio = way.isInverted ? "m_1/m_2" : "m_2/m_1";
      const options = { triggerTime: TRIGGER, ...(misleads && { massRatio }) };
      const { samples } = await readPosterior(file, options).then(
        (read) => {
          outcomes.read++;
          return read;
        },
        (error) => {
          outcomes.refused++;
          expect([valuesTell, error.code, error.remedy], error.message).toEqual([
            false,
            "AMBIGUOUS_FILE",
            expect.stringMatching(/massRatio/),
          ]);
          return readPosterior(file, { ...options, massRatio });
        },
      );
      for (const [name, expected] of Object.entries(columnsOf(truths))) {
        const isSmall = name === "t_c" || name === "chi_eff";
        const error = isSmall
          ? Math.max(...expected.map((own, row) => Math.abs(own - samples[name][row])))
          : relativeError(samples[name], expected);
        expect(error, name).toBeLessThan(way.digits === 6 ? 1e-4 : name === "t_c" ? 3e-7 : 1e-8);
      }
      // A model refuses a row whose spellings disagree.
      for (const row of truths.keys())
        new IMRPhenomD().evaluate([20], { ...rowIn(samples, row), iota: 0, phase_c: 0 });
    },
  );
  await fc.assert(property, { numRuns: 1500, seed: 17 });
  expect(outcomes.refused).toBeGreaterThan(0);
  expect(outcomes.read).toBeGreaterThan(20 * outcomes.refused);
});

const read = async (table, options) => {
  const { samples } = await readPosterior(Buffer.from(`${table.replaceAll("|", "\n")}\n`), options);
  return rowIn(samples, 0);
};
const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, own]) => [name, expect.closeTo(own, 3)]));

describe("the values of a table", () => {
  it.each([
    ["mass1 mass2 q|40 20 0.5", { q: 0.5, m_1: 40 }],
    ["mass1 mass2 q|40 20 2", { q: 0.5, m_1: 40 }],
    ["mass_1 mass_2 mass_ratio chi_1 chi_2|40 20 2 0.1 0.2", { q: 0.5, s1_z: 0.1 }],
    ["q mass_ratio chirp_mass a1z a2z|2.01 0.4975 30 0.1 0.2", { q: 0.4975, s1_z: 0.1 }],
    [
      "srcmass1 srcmass2 spin1z spin2z|20 40 0.1 0.2",
      { m_1_source: 40, s1_z: 0.2, s2_z: 0.1, q: 0.5 },
    ],
    ["mtotal m1 q a1z a2z|60.5 20.5 1.95122 0.1 0.2", { m_1: 40, s1_z: 0.2 }],
    ["mtotal m2|60 20", { m_1: 40, q: 0.5 }],
    ["mc eta m1 a1z a2z|24.33457 0.222222 20.00001 0.1 0.2", { m_1: 40, s1_z: 0.2 }],
    ["mc q lambda1 lambda2 lambdat|1.2 1.25 101.1 902.2 377.91", { q: 0.8, lambda_1: 101.1 }],
    ["m1 m2 lambda2|1.4 7.5 500|1.3 7.6 400", { m_2: 1.4, lambda_1: 500 }],
    ["m1,m2|30,35|29,36", { m_1: 35 }],
    ["chirp_mass q|30 2", { q: 0.5 }],
    ["mc q a1 a2|30 0.5 0.1 0.2|30 0.5 -0.1 0.3", { s1_z: 0.1, s2_z: 0.2 }],
    ["mc q chi_1 chi_2 cos_tilt_1 cos_tilt_2|30 0.5 0.4 0.2 -0.5 1", { s1_z: -0.2, a_1: 0.4 }],
  ])("settle the bodies of %s", async (table, expected) => {
    expect(await read(table)).toMatchObject(near(expected));
  });

  it.each([
    ["mass1 mass2 mchirp redshift|40.01 20.01 36.51828 0.5001", { m_1: 60.019, m_1_source: 40.01 }],
    [
      "mass1 mass2 srcmchirp redshift|40.01 20.01 24.34391 0.5001",
      { m_1: 60.019, m_1_source: 40.01 },
    ],
    ["mass1 mass2 detmass1 detmass2|40.01 20.01 60.015 30.015", { m_1: 60.015, redshift: 0.5 }],
    ["m1_source m2_source z|40 20 0.5", { m_1: 60, m_2: 30 }],
    ["mass_1 mass_2 redshift luminosity_distance|60 30 0.5 3000", { m_1_source: 40, d_L: 3000 }],
  ])("settle the frames of %s", async (table, expected) => {
    expect(await read(table)).toMatchObject(near(expected));
  });

  it("give no masses in the detector's frame where nothing has the redshift", async () => {
    for (const table of [
      "srcmass1 srcmass2|40 20",
      "mass1 mass2 srcmchirp|40.0001 20.0001 24.33465",
    ])
      expect(Object.keys(await read(table)).sort()).toEqual([
        "M_c_source",
        "eta",
        "m_1_source",
        "m_2_source",
        "q",
      ]);
    expect(await read("m1 m2 redshift|40 20 0.5", { massFrame: "source" })).toMatchObject({
      m_1: 60,
    });
  });

  it.each([
    ["delta_tc trigger_time q|0.25 1000000000 1", 1e9, 0.25],
    ["delta_tc tc q|0.25 1000000000.75 1", 1e9 + 0.5, 0.25],
    ["time q|1000000000.53125 1", 1e9 + 0.5, 0.03125],
    ["geocent_time q|0.25 1", undefined, 0.25],
    ["time q|12 1", undefined, undefined],
  ])("settle the epoch of %s", async (table, trigger, time) => {
    const { triggerTime, samples } = await readPosterior(
      Buffer.from(`${table.replace("|", "\n")}\n`),
    );
    expect([triggerTime, samples.t_c?.[0]]).toEqual([trigger, time]);
  });

  it("that were rounded keep the most precise, and still suit a model", async () => {
    const row = await read(
      "mc m1 m2 q lambda1 lambda2 lambdat|1.19752 1.48 1.28 0.865 300 701 465",
    );
    expect([row.M_c, row.q]).toEqual([1.19752, 0.865]);
    const rest = { s1_z: 0, s2_z: 0, d_L: 40, iota: 0, phase_c: 0 };
    expect(new IMRPhenomD_NRTidalv2().evaluate([50], { ...row, ...rest }).plus.re[0]).not.toBe(0);
  });

  it.each([
    ["m1 m2 q|40.1 20.1 0.81", /m_2 \/ m_1 is .* "q"/],
    ["m1 m2 mc|40.1 20.1 30.1", /total mass/],
    ["m1 m2 eta|40.1 20.1 0.249", /eta is 0.249/],
    ["m1 m2 a1z a2z chi_eff|40.1 20.1 0.51 0.11 -0.31", /chi_eff is -0.31/],
    ["m1 m2 lambda1 lambda2 lambdat|1.51 1.31 101 202 901", /lambda_tilde is 901/],
    ["m1 m1_source redshift|40.1 20.1 0.11", /"m1_source", "redshift"/],
    ["m1 m1_source dist|40.1 20.1 401", /"m1_source", "dist"/],
    ["mc q lambda1 lambda2 lambdat|1.2 1.251 101.1 902.2 346.37", /lambda_tilde/],
    ["m1 m1_source|20.1 40.1", /"m1_source"/],
    ["q redshift distance|1 0.21 1.05", /redshift/],
    ["a_1 tilt_1 spin_1z|0.51 0.11 -0.31", /s1_z is -0.31/],
    ["tc delta_tc trigger_time|1000000000.51 0.01 1000000000.25", /trigger/],
  ])("contradict each other in %s", (table, words) =>
    expectRejection(read(table), "INVALID_FILE", "contradict", "line 2", words),
  );

  it("overrule an option", () =>
    expectRejection(
      read("m1 m2 q|40.1 20.1 0.501", { massRatio: "m_1/m_2" }),
      "INVALID_FILE",
      "contradict",
    ));
});

describe("where the values cannot tell", () => {
  it.each([
    ["mchirp q spin1z spin2z|30 2 0.1 0.2", 0.1],
    ["mchirp q spin1z spin2z|30 0.5 0.1 0.2", 0.2],
    ["mchirp q s1z s2z|30 0.5 0.1 0.2", 0.1],
    ["M_c q s1_z s2_z|30 2 0.1 0.2", 0.2],
    ["chirp_mass mass_ratio chi_1 chi_2|30 2 0.1 0.2", 0.2],
  ])("the names of %s do", async (table, s1_z) => {
    expect(await read(table)).toMatchObject({ q: 0.5, s1_z });
  });

  it("and the names cannot either, each way out of the refusal works", async () => {
    const columns = (name) => text({ chirp_mass: [30], [name]: [2], chi_1: [0.1], chi_2: [0.2] });
    await expectRejection(
      readPosterior(columns("q")),
      "AMBIGUOUS_FILE",
      "massRatio",
      "inverted_mass_ratio",
    );
    const spins = [
      readPosterior(columns("q"), { massRatio: "m_1/m_2" }),
      readPosterior(columns("inverted_mass_ratio")),
      readPosterior(columns("q"), { massRatio: "m_2/m_1" }),
      readPosterior(columns("mass_ratio")),
    ];
    expect((await Promise.all(spins)).map(({ samples }) => samples.s1_z[0])).toEqual([
      0.1, 0.1, 0.2, 0.2,
    ]);
  });
});
