import {
  IMRPhenomXAS,
  IMRPhenomXHM,
  IMRPhenomXP,
  IMRPhenomXPHM,
  samplePrior,
  uniform,
  WorkerPool,
  waveformModels,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { difference, evenGrid, rowOf } from "../problems.js";
import { describeShared, reference } from "../shared.js";
import {
  ANGLES,
  CARTESIAN,
  inCartesian,
  MASSES,
  SEEN,
  SPIN_PRIOR,
  WITHOUT_MIXING,
} from "./sources.js";

const GRID = evenGrid(20, 512, 2);
const SOURCE = { ...MASSES, ...ANGLES, ...SEEN };
const xphm = new IMRPhenomXPHM();
const MODELS = [
  ["IMRPhenomXP", new IMRPhenomXP()],
  ["IMRPhenomXPHM", xphm],
  ["IMRPhenomXPHM with NNLO angles", new IMRPhenomXPHM({ angles: "NNLO" })],
];

function draws(count, more = {}, seed = 1) {
  const prior = { M_c: uniform(8, 60), q: uniform(0.05, 1), d_L: 500, ...SPIN_PRIOR, ...more };
  const columns = samplePrior(prior, count, { seed });
  return Array.from({ length: count }, (_, row) => rowOf(columns, row));
}

const mapped = ({ plus, cross }, change) => ({ plus: change(plus), cross: change(cross) });

describeShared("against LALSuite", () => {
  it.each(["IMRPhenomXP", "IMRPhenomXPHM"])("%s has its values", (name) => {
    const rows = reference("precessing").filter(
      ({ model, options }) => model === name && options.angles !== "SpinTaylor",
    );
    expect(rows.length).toBeGreaterThan(5);
    for (const { options, params, frequencies, plus, cross, scatter } of rows) {
      const strain = new waveformModels[name](options).evaluate(frequencies, params);
      expect(relativeError(strain, { plus, cross })).toBeLessThan(1e-7 + 30 * scatter);
    }
  });
});

describe.each(MODELS)("%s", (_, model) => {
  it("is the same for angles and for the vectors that they stand for", () => {
    for (const source of draws(20))
      expect(
        relativeError(model.evaluate(GRID, source), model.evaluate(GRID, inCartesian(source))),
      ).toBeLessThan(1e-8);
  });

  it("is a sum of exp(i m phase_c) over m from 1 to 4, at fixed angles", () => {
    const phases = Array.from({ length: 8 }, (_, index) => (index * Math.PI) / 4);
    const sizeOfOrder = (source, m) => {
      const series = phases.map((phase_c) => model.evaluate(GRID, { ...source, phase_c }).plus);
      const part = (take) =>
        GRID.map((_, bin) => series.reduce((sum, h, at) => sum + take(h, bin, m * phases[at]), 0));
      const re = part((h, bin, angle) => h.re[bin] * Math.cos(angle) + h.im[bin] * Math.sin(angle));
      const im = part((h, bin, angle) => h.im[bin] * Math.cos(angle) - h.re[bin] * Math.sin(angle));
      return Math.hypot(...re, ...im);
    };
    for (const source of draws(5))
      for (const m of [0, 5, 6, 7])
        expect(sizeOfOrder(source, m)).toBeLessThan(1e-8 * sizeOfOrder(source, 2));
    const fixed = inCartesian(SOURCE);
    expect(sizeOfOrder(fixed, 0)).toBeGreaterThan(1e-2 * sizeOfOrder(fixed, 2));
  });

  it("keeps h+ and negates hx in the mirror", () => {
    for (const source of draws(20)) {
      const { plus, cross } = model.evaluate(GRID, source);
      const mirrored = {
        ...source,
        theta_jn: Math.PI - source.theta_jn,
        phi_jl: source.phi_jl + Math.PI,
      };
      const negated = { re: cross.re.map((x) => -x), im: cross.im.map((x) => -x) };
      expect(relativeError(model.evaluate(GRID, mirrored), { plus, cross: negated })).toBeLessThan(
        1e-8,
      );
    }
  });

  it("does not change when the masses and the Cartesian spins are swapped", () => {
    for (const { M_c, q, s1_x, s1_y, s1_z, s2_x, s2_y, s2_z, ...rest } of draws(20).map((row) =>
      inCartesian(row),
    )) {
      const given = { ...rest, m_1: 30, m_2: 30 * q, s1_x, s1_y, s1_z, s2_x, s2_y, s2_z };
      const swapped = {
        ...rest,
        m_1: 30 * q,
        m_2: 30,
        s1_x: s2_x,
        s1_y: s2_y,
        s1_z: s2_z,
        s2_x: s1_x,
        s2_y: s1_y,
        s2_z: s1_z,
      };
      expect(
        relativeError(model.evaluate(GRID, swapped), model.evaluate(GRID, given)),
      ).toBeLessThan(1e-8);
    }
  });

  it("has the same values where its rotations are interpolated as at single frequencies", () => {
    const dense = evenGrid(20, 512, 1 / 16);
    for (const source of [
      ...draws(12),
      ...draws(6, { M_c: 1.2, a_1: uniform(0, 0.05), a_2: uniform(0, 0.05) }),
    ]) {
      const picks = Array.from({ length: 60 }, (_, index) => Math.round(1.16 ** index) + index);
      const pick = ({ re, im }) => ({
        re: picks.map((bin) => re[bin]),
        im: picks.map((bin) => im[bin]),
      });
      const singles = picks.map((bin) => model.evaluate([dense[bin]], source));
      const joined = (name) => ({
        re: singles.map((h) => h[name].re[0]),
        im: singles.map((h) => h[name].im[0]),
      });
      const expected = { plus: joined("plus"), cross: joined("cross") };
      expect(relativeError(mapped(model.evaluate(dense, source), pick), expected)).toBeLessThan(
        3e-8,
      );
    }
  });

  it.each([
    ["angles", SOURCE],
    ["vectors", { m_1: 40, m_2: 22, ...CARTESIAN, ...SEEN }],
    ["the lighter body first", { m_1: 14, m_2: 33, ...CARTESIAN, ...SEEN }],
  ])("has exact derivatives by %s", (_, source) => {
    const jacobian = model.jacobian(GRID, source);
    expect(Object.keys(jacobian).sort()).toEqual(Object.keys(source).sort());
    for (const name of Object.keys(source)) {
      const expected = difference(
        (moved) => model.evaluate(GRID, moved),
        source,
        name,
        2e-5 * Math.max(1, source[name]),
      );
      expect(relativeError(jacobian[name], expected), name).toBeLessThan(1e-5);
    }
  });
});

it("gives no NaN for 100,000 draws of the prior", () => {
  const prior = { M_c: uniform(2, 200), q: uniform(0.05, 1), d_L: 500, ...SPIN_PRIOR };
  const { plus, cross, valid } = xphm.evaluateBatch(
    [12, 35, 110],
    samplePrior(prior, 100_000, { seed: 2 }),
  );
  expect(valid.every((flag) => flag === 1)).toBe(true);
  expect([plus.re, plus.im, cross.re, cross.im].every((part) => part.every(Number.isFinite))).toBe(
    true,
  );
});

describe("the limits", () => {
  const aligned = { ...MASSES, s1_z: 0.4, s2_z: -0.3, iota: 0.9, ...SEEN };
  it.each([0, 1e-9])(
    "NNLO angles with spins of %s in the plane give the aligned models",
    (small) => {
      const source = { ...aligned, s1_x: small, s1_y: -small, s2_x: 0, s2_y: small };
      for (const [Precessing, Aligned] of [
        [IMRPhenomXPHM, IMRPhenomXHM],
        [IMRPhenomXP, IMRPhenomXAS],
      ]) {
        const strain = new Precessing({ angles: "NNLO" }).evaluate(GRID, source);
        expect(relativeError(strain, new Aligned().evaluate(GRID, aligned))).toBeLessThan(1e-7);
      }
    },
  );

  it("equal masses are the limit of unequal ones", () => {
    for (const source of draws(20, { q: 1 })) {
      const [equal, near] = [1, 1 - 1e-9].map((q) => xphm.evaluate(GRID, { ...source, q }));
      expect(relativeError(near, equal)).toBeLessThan(1e-5);
    }
  });

  it("tiny or nearly aligned spins do not feel the rounding of a mass", () => {
    const tiny = draws(20, {
      M_c: 1.2,
      q: uniform(0.7, 1),
      a_1: uniform(0, 0.05),
      a_2: uniform(0, 0.05),
    });
    const model = new IMRPhenomXP();
    const nearlyAligned = draws(20, { tilt_1: uniform(0, 0.02), tilt_2: uniform(0, 0.02) });
    // A double root keeps half of its digits. In LALSuite one rounding moves alpha by 0.01.
    for (const source of [...tiny, ...nearlyAligned]) {
      const [one, other] = [1, 1 + 2e-15].map((factor) =>
        model.evaluate(GRID, { ...source, q: source.q * factor }),
      );
      expect(relativeError(one, other)).toBeLessThan(tiny.includes(source) ? 1e-5 : 1e-4);
    }
  });

  it("MSA falls back on NNLO for about 1 source in 500", () => {
    const [msa, nnlo] = ["MSA", "NNLO"].map((angles) => new IMRPhenomXP({ angles }));
    const columns = samplePrior(
      { M_c: uniform(8, 60), q: uniform(0.05, 1), d_L: 500, ...SPIN_PRIOR },
      20_000,
      { seed: 3 },
    );
    const [first, second] = [msa, nnlo].map((model) => model.evaluateBatch([30], columns).plus.re);
    const share = first.filter((value, row) => value === second[row]).length / first.length;
    expect(share).toBeGreaterThan(3e-4);
    expect(share).toBeLessThan(2e-2);
  });

  it("J along L has no derivative by the spins in the plane", () => {
    expectError(
      () => xphm.jacobian(GRID, { ...SOURCE, tilt_1: 0, tilt_2: 0 }),
      "NOT_DIFFERENTIABLE",
      /J lies along L/,
    );
  });
});

describe("the parameters", () => {
  const vectors = { ...MASSES, ...CARTESIAN, ...SEEN };
  it("refuse a spin whose size is above 1, which is an invalid row of a batch", () => {
    expectError(
      () => xphm.evaluate(GRID, { ...vectors, s2_x: 0.8, s2_y: 0.7 }),
      "OUT_OF_DOMAIN",
      /s2_x, s2_y and s2_z/,
    );
    expectError(() => xphm.evaluate(GRID, { ...SOURCE, a_1: 1.01 }), "OUT_OF_DOMAIN", /a_1/);
    expect([...xphm.evaluateBatch(GRID, { ...vectors, s1_x: [0.4, 0.99] }).valid]).toEqual([1, 0]);
  });

  it("may be given in both forms, which must then agree", () => {
    const both = { ...SOURCE, ...inCartesian(SOURCE) };
    expect(xphm.evaluate(GRID, both)).toEqual(xphm.evaluate(GRID, SOURCE));
    for (const name of ["s1_x", "s2_z", "iota"])
      expectError(
        () => xphm.evaluate(GRID, { ...both, [name]: both[name] + 0.01 }),
        "CONFLICTING_PARAMETERS",
        name,
      );
    expectError(
      () => xphm.evaluate(GRID, { ...vectors, a_1: 0.9 }),
      "CONFLICTING_PARAMETERS",
      "a_1",
    );
  });

  it("name what is missing from either form", () => {
    const [{ s2_y, ...fewVectors }, { theta_jn, ...fewAngles }] = [vectors, SOURCE];
    expectError(() => xphm.evaluate(GRID, fewVectors), "MISSING_PARAMETER", "s2_y");
    const inBilbysNames = { ...MASSES, ...SEEN, iota: 1, s1_z: 0, s2_z: 0, spin_1x: 0.5 };
    expectError(() => xphm.evaluate(GRID, inBilbysNames), "MISSING_PARAMETER", "s1_x");
    expectError(
      () => xphm.evaluate(GRID, { ...fewAngles, iota: 1, s1_z: 0, s2_z: 0 }),
      "MISSING_PARAMETER",
      "theta_jn",
    );
    expectError(
      () => xphm.evaluate(GRID, { ...MASSES, ...SEEN, iota: 1 }),
      "MISSING_PARAMETER",
      /s1_x.*tilt_1/,
    );
  });

  it("are still ignored as angles by an aligned model", () => {
    const [model, aligned] = [
      new IMRPhenomXAS(),
      { ...MASSES, ...SEEN, s1_z: 0.1, s2_z: 0, iota: 1 },
    ];
    expect(model.evaluate(GRID, { ...aligned, ...ANGLES })).toEqual(model.evaluate(GRID, aligned));
  });
});

it("has Euler angles that lead to the orbit's frame at the reference frequency", () => {
  const { alpha, beta, gamma } = new IMRPhenomXP({ angles: "NNLO" }).eulerAngles([20, 30, 60], {
    ...SOURCE,
    a_2: 0,
  });
  // With one spin, beta is the true angle between J and L, and the observer is at theta_jn in the x-z plane.
  const { theta_jn } = SOURCE;
  const cosine =
    Math.sin(theta_jn) * Math.sin(beta[0]) * Math.cos(alpha[0]) +
    Math.cos(theta_jn) * Math.cos(beta[0]);
  expectWithin(Math.acos(cosine), inCartesian({ ...SOURCE, a_2: 0 }).iota, 0.02);
  // The frame turns as little as it can.
  expectWithin(
    (gamma[1] - gamma[0]) / (alpha[1] - alpha[0]),
    -Math.cos(0.5 * (beta[0] + beta[1])),
    0.03,
  );
  expect(alpha[2]).toBeGreaterThan(alpha[1]);
});

it("transforms to the time domain with every mode whole", () => {
  const [model, deltaT] = [new IMRPhenomXPHM({ modes: WITHOUT_MIXING }), 1 / 4096];
  const { times, plus } = model.polarizations(SOURCE, { fMin: 15, deltaT });
  const frequencies = [40, 55, 90, 150];
  const transform = (wave) =>
    frequencies.map(
      (f) => deltaT * plus.reduce((sum, h, at) => sum + h * wave(-2 * Math.PI * f * times[at]), 0),
    );
  const found = { re: transform(Math.cos), im: transform(Math.sin) };
  expect(relativeError(found, model.evaluate(frequencies, SOURCE).plus)).toBeLessThan(2e-3);
});

it("runs on a pool, and has no h0", async () => {
  const pool = await WorkerPool.create({ size: 2 });
  try {
    const [remote, columns] = [await pool.load(xphm), { ...SOURCE, phi_12: [0, 1, 2, 3, 4, 5] }];
    expect(await remote.evaluateBatch(GRID, columns)).toEqual(xphm.evaluateBatch(GRID, columns));
    expect([xphm.h0, remote.h0]).toEqual([undefined, undefined]);
  } finally {
    pool.dispose();
  }
});
