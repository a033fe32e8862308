import {
  HeterodynedTransientLikelihoodFD,
  IMRPhenomXAS,
  IMRPhenomXAS_NRTidalv3,
  IMRPhenomXP_NRTidalv3,
  samplePrior,
  TransientLikelihoodFD,
  uniform,
  waveformModels,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectWithin, relativeError } from "../expectations.js";
import { columnsOf, difference, evenGrid, simulated } from "../problems.js";
import { describeShared, reference } from "../shared.js";
import { ANGLES, SEEN, SKY, SPIN_PRIOR } from "./sources.js";

const aligned = new IMRPhenomXAS_NRTidalv3();
const precessing = new IMRPhenomXP_NRTidalv3();
const STARS = { m_1: 1.6, m_2: 1.2, lambda_1: 300, lambda_2: 1500, ...SEEN };
const SPINS = { s1_z: 0.3, s2_z: -0.2, iota: 0.9 };
/** Its fitted phase has a minimum at 0.97 of the merger frequency, and a pole at 1.06. */
const WITH_POLE = {
  ...STARS,
  m_1: 2.388,
  m_2: 2,
  lambda_1: 3.5,
  lambda_2: 4734,
  ...SPINS,
  s1_z: 0.03,
  s2_z: 0.03,
};
/** Its fitted phase is rising by 0.9 of the merger frequency. */
const RISING = { ...WITH_POLE, m_1: 2.14, lambda_1: 21, lambda_2: 1745, s1_z: 0.41, s2_z: 0.58 };
const CASES = [
  ["aligned spins", aligned, { ...STARS, ...SPINS }],
  ["a phase that is held at its minimum", aligned, WITH_POLE],
  ["a phase that is held before the merger", aligned, RISING],
  ["precession", precessing, { ...STARS, ...ANGLES, a_1: 0.3, a_2: 0.2 }],
];

const mergerOf = (model, source) => model.lastFrequency(source) / 1.2;
const picked = ({ re, im }, bins) => ({
  re: bins.map((bin) => re[bin]),
  im: bins.map((bin) => im[bin]),
});
/** The phase turns fastest with the masses, and slowest with the deformabilities. */
const stepOf = (name) => (name.startsWith("m_") ? 3e-6 : name.startsWith("lambda") ? 1e-2 : 3e-5);

describeShared("against LALSuite", () => {
  it.each(["IMRPhenomXAS_NRTidalv3", "IMRPhenomXP_NRTidalv3"])("%s has its values", (name) => {
    const rows = reference("precessing").filter(({ model }) => model === name);
    expect(rows.length).toBeGreaterThan(5);
    for (const { options, params, frequencies, plus, cross, scatter } of rows) {
      const strain = new waveformModels[name](options).evaluate(frequencies, params);
      expect(relativeError(strain, { plus, cross })).toBeLessThan(1e-7 + 30 * scatter);
    }
  });
});

it("puts the merger at t = 0", () => {
  const source = { ...STARS, ...SPINS };
  const merger = mergerOf(aligned, source);
  const { phase } = aligned.amplitudeAndPhase([merger - 0.05, merger + 0.05], source);
  expectWithin((phase[1] - phase[0]) / 0.1 / (2 * Math.PI), 0, 1e-9);
});

it.each([WITH_POLE, RISING])("holds the tidal phase from where it would rise", (source) => {
  const merger = mergerOf(aligned, source);
  // Beside the baseline there are only a line and the spins' slowly changing terms, with no pole.
  const bends = (first, last) => {
    const grid = evenGrid(first * merger, last * merger, 5);
    const [tidal, bare] = [aligned, new IMRPhenomXAS()].map((model) => {
      const params = model.hasTides ? source : { ...source, lambda_1: 0, lambda_2: 0 };
      return model.amplitudeAndPhase(grid, params).phase;
    });
    const gap = tidal.map((phase, bin) => phase - bare[bin]);
    return Math.max(...gap.slice(2).map((own, bin) => Math.abs(own - 2 * gap[bin + 1] + gap[bin])));
  };
  expect(bends(1, 1.14)).toBeLessThan(0.1 * bends(0.7, 0.85));
});

describe.each(CASES)("with %s", (_, model, source) => {
  const merger = mergerOf(model, source);

  it("has the same values on a grid that ends before the merger", () => {
    const [short, long] = [512, 4096].map((last) => model.evaluate(evenGrid(20, last, 4), source));
    const bins = Array.from(short.plus.re, (_, bin) => bin);
    expect(relativeError(short.plus, picked(long.plus, bins))).toBeLessThan(1e-8);
  });

  it("has the same values on a dense grid as on a sparse one", () => {
    const dense = evenGrid(0.85 * merger, 1.18 * merger, 1 / 128);
    const bins = Array.from({ length: Math.floor(dense.length / 51) }, (_, index) => 51 * index);
    const sparse = model.evaluate(
      bins.map((bin) => dense[bin]),
      source,
    ).plus;
    expect(relativeError(picked(model.evaluate(dense, source).plus, bins), sparse)).toBeLessThan(
      1e-8,
    );
  });

  it.each([0.05, 0.5, 0.95, 1.08, 1.17])(
    "has exact derivatives at %d of the merger frequency",
    (share) => {
      const grid = [share * merger];
      const jacobian = model.jacobian(grid, source);
      expect(Object.keys(jacobian).sort()).toEqual(Object.keys(source).sort());
      for (const name of Object.keys(source)) {
        const expected = difference(
          (moved) => model.evaluate(grid, moved),
          source,
          name,
          stepOf(name),
        );
        expect(relativeError(jacobian[name], expected), name).toBeLessThan(1e-5);
      }
    },
  );

  it.each([0.4, 1.14])(
    "has a likelihood with an exact gradient, from %d of the merger frequency",
    (share) => {
      const band = { rate: 4096, fMin: share * merger, fMax: 2000 };
      const problem = simulated({
        waveform: model,
        source: { ...source, ...SKY },
        seed: 5,
        snr: 20,
        ...band,
      });
      const likelihood = new TransientLikelihoodFD(problem.options);
      const { gradient } = likelihood.gradient(problem.source);
      for (const name of Object.keys(source)) {
        const step = stepOf(name);
        const expected = difference(
          (moved) => likelihood.evaluate(moved),
          problem.source,
          name,
          step,
        );
        expect(Math.abs(gradient[name] - expected), name).toBeLessThan(
          1e-5 * Math.abs(expected) + 1e-8 / step,
        );
      }
    },
  );

  it("has a binned likelihood that agrees with the full one, in a band that ends before the merger", () => {
    const band = { duration: 16, fMin: 60, fMax: 512 };
    const problem = simulated({
      waveform: model,
      source: { ...source, ...SKY },
      seed: 5,
      snr: 20,
      ...band,
    });
    const { options, source: referenceParameters } = problem;
    const binned = new HeterodynedTransientLikelihoodFD({ ...options, referenceParameters });
    const moved = { ...referenceParameters, lambda_2: source.lambda_2 * 1.02 };
    expectWithin(binned.evaluate(moved), new TransientLikelihoodFD(options).evaluate(moved), 0.02);
  });
});

it("has at equal masses, where its fit has a kink, the derivatives with body 1 the heavier", () => {
  const [grid, source] = [[100, 600, 1200], { ...STARS, ...SPINS, m_2: STARS.m_1 }];
  const [equal, above, below] = [0, 1e-11, -1e-11].map(
    (excess) => aligned.jacobian(grid, { ...source, m_1: source.m_1 + excess }).m_1,
  );
  expect(relativeError(equal, above)).toBeLessThan(1e-7);
  expect(relativeError(equal, below)).toBeGreaterThan(1e-6);
});

it("gives each row of a batch its own ending", () => {
  const [grid, rows] = [evenGrid(400, 1800, 7), CASES.slice(0, 3).map((own) => own[2])];
  const { plus } = aligned.evaluateBatch(grid, columnsOf(rows));
  rows.forEach((source, row) => {
    const bins = Array.from(grid, (_, bin) => row * grid.length + bin);
    expect(relativeError(picked(plus, bins), aligned.evaluate(grid, source).plus)).toBeLessThan(
      1e-9,
    );
  });
});

it.each([
  [
    "IMRPhenomXAS_NRTidalv3",
    aligned,
    { s1_z: uniform(-0.99, 0.99), s2_z: uniform(-0.99, 0.99), iota: 1, phase_c: 0 },
  ],
  ["IMRPhenomXP_NRTidalv3", precessing, SPIN_PRIOR],
  [
    "IMRPhenomXP_NRTidalv3 with low spins",
    precessing,
    { ...SPIN_PRIOR, a_1: uniform(0, 0.05), a_2: uniform(0, 0.05) },
  ],
])("%s gives no NaN for 100,000 draws of the prior", (_, model, spins) => {
  const tides = { lambda_1: uniform(0, 5000), lambda_2: uniform(0, 5000) };
  const prior = { M_c: uniform(0.8, 3), q: uniform(0.05, 1), d_L: 100, ...tides, ...spins };
  const { plus, cross, valid } = model.evaluateBatch(
    [25, 400, 1100],
    samplePrior(prior, 100_000, { seed: 2 }),
  );
  expect(valid.every((flag) => flag === 1)).toBe(true);
  for (const part of [plus.re, plus.im, cross.re, cross.im])
    expect(part.every(Number.isFinite)).toBe(true);
});
