import {
  fisherMatrix,
  HeterodynedTransientLikelihoodFD,
  IMRPhenomXAS,
  IMRPhenomXHM,
  IMRPhenomXP,
  IMRPhenomXPHM,
  powerLaw,
  TransientLikelihoodFD,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import {
  asUserModel,
  columnsOf,
  difference,
  evenGrid,
  ksStatistic,
  simulated,
} from "../problems.js";
import { describeShared } from "../shared.js";
import { ANGLES, inCartesian, MASSES, SEEN, SKY, sharedProblem } from "./sources.js";

const SOURCE = { ...MASSES, ...ANGLES, ...SEEN, ...SKY };
const ALIGNED = { ...MASSES, s1_z: 0.3, s2_z: -0.2, iota: 0.9, ...SEEN, ...SKY };
const CASES = [
  ["IMRPhenomXHM", IMRPhenomXHM, ALIGNED],
  ["IMRPhenomXP", IMRPhenomXP, SOURCE],
  ["IMRPhenomXPHM", IMRPhenomXPHM, SOURCE],
];
const DISTANCE = { marginalizeDistance: true, distancePrior: powerLaw(2, 100, 5000) };
const TIME = { marginalizeTime: true, tcRange: [0.01, 0.03] };
const PHASE = { marginalizePhase: true };

const problemOf = (Model, source, snr = 20) =>
  simulated({ waveform: new Model(), source, seed: 5, snr });
const nudged = (source) => ({
  ...source,
  M_c: source.M_c * 1.002,
  q: source.q * 1.02,
  psi: source.psi + 0.03,
});

function logMean(values) {
  const top = Math.max(...values);
  return (
    top + Math.log(values.reduce((sum, value) => sum + Math.exp(value - top), 0) / values.length)
  );
}

function expectGradient(likelihood, source) {
  const { value, gradient } = likelihood.gradient(source);
  expectWithin(value, likelihood.evaluate(source), 1e-7);
  for (const [name, slope] of Object.entries(gradient)) {
    const step = name === "t_c" ? 2e-7 : 2e-5 * Math.max(1, Math.abs(source[name]));
    const expected = difference((moved) => likelihood.evaluate(moved), source, name, step);
    expect(Math.abs(slope - expected), name).toBeLessThan(1e-5 * Math.abs(expected) + 1e-8 / step);
  }
  return Object.keys(gradient);
}

describeShared("the shared problems", () => {
  it.each(["gw150914", "asymmetric"])(
    "%s has LALSuite's ln L, in both forms of the spins",
    async (name) => {
      const { options, reference } = await sharedProblem(name);
      const likelihood = new TransientLikelihoodFD(options);
      for (const { lnL, cartesian, angles } of reference.points)
        for (const source of [cartesian, angles])
          expectWithin(likelihood.evaluate(source), lnL, 0.005);
    },
  );
});

describe.each(CASES)("a likelihood of %s", (_, Model, truth) => {
  it("equals that of its h+ and hx, singly and in a batch", () => {
    const { options, source } = problemOf(Model, truth);
    const rows = [source, nudged(source), { ...source, phase_c: 3 }];
    const ofUser = new TransientLikelihoodFD({
      ...options,
      waveform: asUserModel(options.waveform),
    });
    new TransientLikelihoodFD(options).evaluateBatch(columnsOf(rows)).forEach((value, row) => {
      expectWithin(value, ofUser.evaluate(rows[row]), 1e-7);
    });
  });

  it("has an exact gradient by every parameter, also when binned", () => {
    const { options, source } = problemOf(Model, truth);
    const binned = new HeterodynedTransientLikelihoodFD({
      ...options,
      referenceParameters: source,
      nBins: 63,
    });
    for (const likelihood of [new TransientLikelihoodFD(options), binned])
      expect(expectGradient(likelihood, nudged(source)).sort()).toEqual(Object.keys(source).sort());
  });

  it.each([
    [8, {}],
    [25, DISTANCE],
    [25, TIME],
    [200, {}],
  ])("marginalises the phase as a plain sum does, at an SNR of %d with %j", (snr, more) => {
    const { options, source } = problemOf(Model, truth, snr);
    const phase_c = evenGrid(0, 2 * Math.PI, Math.PI / (8 * snr)).slice(1);
    const expected = logMean(
      new TransientLikelihoodFD({ ...options, ...more }).evaluateBatch({ ...source, phase_c }),
    );
    expectWithin(
      new TransientLikelihoodFD({ ...options, ...more, ...PHASE }).evaluate(source),
      expected,
      2e-3,
    );
  });

  it.each([[PHASE], [{ ...PHASE, ...DISTANCE }]])("has a gradient under %j", (more) => {
    const { options, source } = problemOf(Model, truth);
    expectGradient(new TransientLikelihoodFD({ ...options, ...more }), nudged(source));
    expectGradient(
      new HeterodynedTransientLikelihoodFD({
        ...options,
        ...more,
        referenceParameters: source,
        nBins: 63,
      }),
      nudged(source),
    );
  });

  it.each([[TIME], [{ ...TIME, ...PHASE }]])(
    "has a gradient under %j, to the accuracy of that integral",
    (more) => {
      const { options, source } = problemOf(Model, truth, 12);
      const likelihood = new TransientLikelihoodFD({ ...options, ...more });
      const { gradient } = likelihood.gradient(nudged(source));
      for (const name of ["M_c", "q", "psi", "d_L"]) {
        const expected = difference(
          (moved) => likelihood.evaluate(moved),
          nudged(source),
          name,
          1e-3 * source[name],
        );
        expectWithin(gradient[name], expected, 0.01 * Math.abs(expected) + 1e-3 / source[name]);
      }
    },
  );

  it("draws the phase back from its posterior", () => {
    const { options, source } = problemOf(Model, truth, 10);
    const phase_c = evenGrid(0, 2 * Math.PI, Math.PI / 1000).slice(0, -1);
    const values = new TransientLikelihoodFD(options).evaluateBatch({
      ...source,
      phase_c: phase_c.map((x) => x + Math.PI / 2000),
    });
    const mean = logMean(values);
    const cdf = (x) =>
      values.reduce((sum, value, at) => sum + (phase_c[at] < x ? Math.exp(value - mean) : 0), 0) /
      values.length;
    const marginal = new TransientLikelihoodFD({ ...options, ...PHASE });
    const draws = Array.from(
      { length: 500 },
      (_, seed) => marginal.recoverParameters(source, { seed }).phase_c,
    );
    expect(ksStatistic(draws, cdf)).toBeLessThan(1.95);
  });

  it("is binned mode by mode, with no warning, and the same in a batch", () => {
    const { options, source } = problemOf(Model, truth, 30);
    const binned = new HeterodynedTransientLikelihoodFD({
      ...options,
      referenceParameters: source,
    });
    const rows = Array.from({ length: 11 }, (_, row) => ({
      ...source,
      q: source.q * (1 + 0.002 * row),
      phase_c: source.phase_c + 0.01 * row,
    }));
    expect(Math.max(...binned.errors(columnsOf(rows)).map(Math.abs))).toBeLessThan(0.01);
    binned.evaluateBatch(columnsOf(rows)).forEach((value, row) => {
      expectWithin(value, binned.evaluate(rows[row]), 1e-6);
    });
    expect(binned.warnings(source).map(({ code }) => code)).not.toContain(
      "TOLERANCE_NOT_GUARANTEED",
    );
    expect(binned.nBins).toBeLessThan(600);
  });

  it("has the Fisher matrix of its Jacobian", () => {
    const { options, source } = problemOf(Model, truth);
    const { parameters, matrix } = fisherMatrix({ ...options, deltaF: 0.25 }, source);
    expect([...parameters].sort()).toEqual(Object.keys(source).sort());
    const likelihood = new TransientLikelihoodFD(
      simulated({ waveform: options.waveform, source }).options,
    );
    for (const name of ["q", "phase_c", "psi", parameters[3]]) {
      const at = parameters.indexOf(name);
      const step = 0.05 / Math.sqrt(matrix[at][at]);
      const [below, top, above] = [-step, 0, step].map((shift) =>
        likelihood.evaluate({ ...source, [name]: source[name] + shift }),
      );
      expectWithin((2 * top - below - above) / step ** 2 / matrix[at][at], 1, 0.02);
    }
  });
});

it("has a gradient by Cartesian spins, at which the phase cannot be marginalised", () => {
  const { options, source } = problemOf(IMRPhenomXPHM, SOURCE);
  const vectors = inCartesian(nudged(source));
  expect(expectGradient(new TransientLikelihoodFD(options), vectors).sort()).toEqual(
    Object.keys(vectors).sort(),
  );
  expectError(
    () => new TransientLikelihoodFD({ ...options, ...PHASE }).evaluate(vectors),
    "UNSUPPORTED_PHYSICS",
    /Cartesian/,
    /tilt_1/,
  );
});

it("warns that the bins of another model's reference hold no tolerance", () => {
  const { options, source } = problemOf(IMRPhenomXHM, ALIGNED);
  const binned = new HeterodynedTransientLikelihoodFD({
    ...options,
    referenceParameters: source,
    referenceWaveform: new IMRPhenomXAS(),
  });
  expect(binned.warnings(source).map(({ code }) => code)).toContain("TOLERANCE_NOT_GUARANTEED");
});

it("draws the phase back for a row with both forms of the spins, which then still evaluates", () => {
  const { options, source } = problemOf(IMRPhenomXPHM, SOURCE);
  const marginal = new TransientLikelihoodFD({ ...options, ...PHASE });
  const drawn = marginal.recoverParameters({ ...inCartesian(source), ...source }, { seed: 1 });
  const plain = new TransientLikelihoodFD(options);
  expectWithin(plain.evaluate(drawn), plain.evaluate({ ...source, phase_c: drawn.phase_c }), 1e-9);
});
