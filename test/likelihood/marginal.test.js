import {
  fixed,
  logUniform,
  powerLaw,
  sine,
  TransientLikelihoodFD,
  truncatedNormal,
  uniform,
  uniformComovingVolume,
  waveformPresets,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { asUserModel, gw150914, ksStatistic, PRIOR, simulated } from "../problems.js";
import { describeShared, reference } from "../shared.js";
import { BruteForce } from "./quadrature.js";

const COMBINATIONS = [
  "time",
  "phase",
  "distance",
  "time+phase",
  "time+distance",
  "phase+distance",
  "time+phase+distance",
];

const marginalsOf = (names, range, prior) => ({
  time: names.includes("time") && range,
  phase: names.includes("phase"),
  distance: names.includes("distance") && prior,
});

const likelihoodOf = (options, { time, phase, distance }) =>
  new TransientLikelihoodFD({
    ...options,
    marginalizeTime: !!time,
    tcRange: time || undefined,
    marginalizePhase: !!phase,
    marginalizeDistance: !!distance,
    distancePrior: distance || undefined,
  });

function expectQuadrature({ options, source }, marginals, snr) {
  expectWithin(
    likelihoodOf(options, marginals).evaluate(source),
    new BruteForce(options, source, marginals, snr).logMarginal(),
    0.01,
  );
}

it.each(COMBINATIONS)("tells that it marginalises %s", (names) => {
  const own = likelihoodOf(simulated().options, marginalsOf(names, [-0.1, 0.1], PRIOR.d_L));
  expect([own.marginalizeTime, own.marginalizePhase, own.marginalizeDistance]).toEqual(
    ["time", "phase", "distance"].map((name) => names.includes(name)),
  );
});

describeShared("on the GW150914 problem", () => {
  it("has every reference value", async () => {
    const problem = await gw150914();
    for (const { model, params, marginalized } of reference("likelihood")) {
      for (const [names, expected] of Object.entries(marginalized)) {
        const likelihood = likelihoodOf(
          { ...problem, waveform: new waveformPresets[model]() },
          marginalsOf(names, [-0.1, 0.1], PRIOR.d_L),
        );
        expectWithin(likelihood.evaluate(params), expected, 0.01);
      }
    }
  });
});

describe.each([5, 40, 200])("at an SNR of %d", (snr) => {
  const problem = simulated({ seed: snr, snr });
  const prior = powerLaw(2, problem.source.d_L / 4, 3 * problem.source.d_L);

  it.each(COMBINATIONS)("%s agrees with quadrature", (names) =>
    expectQuadrature(problem, marginalsOf(names, [-0.01, 0.04], prior), snr),
  );
});

it("agrees with quadrature wherever the signal lies between two samples", () => {
  const { source } = simulated({ snr: 40 });
  for (const share of [0, 0.25, 0.5])
    expectQuadrature(
      simulated({ source: { ...source, t_c: 0.02 + share / 2048 } }),
      { time: [0, 0.03] },
      40,
    );
});

it("agrees with quadrature when the peak lies just outside the range of time or of distance", () => {
  const problem = simulated({ seed: 3, snr: 20 });
  expectQuadrature(problem, { time: [0.0215, 0.03], phase: true }, 1000);
  expectQuadrature(
    problem,
    { distance: powerLaw(2, 1.5 * problem.source.d_L, 2 * problem.source.d_L) },
    400,
  );
  expectQuadrature(
    problem,
    { distance: uniform(0.5 * problem.source.d_L, 0.7 * problem.source.d_L), phase: true },
    400,
  );
});

describe.each([3, 7, 100])("distance at an SNR of %d", (snr) => {
  const problem = simulated({ seed: 4, snr });
  const { d_L } = problem.source;

  it.each([
    ["uniform from 0", uniform(0, 5 * d_L)],
    ["a wide power law", powerLaw(2, 0, 100 * d_L)],
    ["a steep power law", powerLaw(-12, 0.5 * d_L, 3 * d_L)],
    ["log-uniform", logUniform(d_L / 100, 100 * d_L)],
    ["comoving", uniformComovingVolume(d_L / 10, 10 * d_L)],
    ["a narrow normal in tension", truncatedNormal(1.2 * d_L, 0.01 * d_L, 0.1 * d_L, 2 * d_L)],
  ])("takes a prior that is %s", (_, distance) => {
    for (const phase of [false, true])
      expectQuadrature(problem, { distance, phase }, Math.max(snr, 100));
  });
});

it("does not depend on a given distance, and is 0 for a signal without power", () => {
  const { options, source } = simulated({ seed: 5, snr: 100 });
  for (const names of COMBINATIONS) {
    const likelihood = likelihoodOf(options, marginalsOf(names, [-0.1, 0.1], PRIOR.d_L));
    expectWithin(likelihood.evaluate({ ...source, M_c: 5000 }), 0, 1e-9);
    if (names.includes("distance"))
      expect(likelihood.evaluate({ ...source, d_L: 3 })).toBe(
        likelihood.evaluate({ ...source, d_L: undefined }),
      );
  }
  expect(likelihoodOf(options, { distance: sine() }).evaluate(source)).toSatisfy(Number.isFinite);
});

it("marginalises a user's model like a built-in one, unless it does not scale as required", () => {
  const { options, source } = simulated({ seed: 6 });
  const marginals = marginalsOf("time+phase+distance", [-0.1, 0.1], PRIOR.d_L);
  const user = (change) => ({
    ...options,
    waveform: {
      evaluate: (f, params) => options.waveform.evaluate(f, { ...params, ...change(params) }),
    },
  });
  expectWithin(
    likelihoodOf({ ...options, waveform: asUserModel(options.waveform) }, marginals).evaluate(
      source,
    ),
    likelihoodOf(options, marginals).evaluate(source),
    1e-8,
  );
  expectError(
    () =>
      likelihoodOf(
        user(({ phase_c }) => ({ phase_c: 1.5 * phase_c })),
        marginals,
      ).evaluate(source),
    "UNSUPPORTED_PHYSICS",
    "higher modes",
  );
  expectError(
    () =>
      likelihoodOf(
        user(({ d_L }) => ({ d_L: d_L ** 1.1 })),
        marginals,
      ).evaluate(source),
    "UNSUPPORTED_PHYSICS",
    "1 / d_L",
  );
});

describe.each([5, 25])("recovery at an SNR of %d", (snr) => {
  const { options, source } = simulated({ seed: 7, snr });

  it.each(COMBINATIONS)("of %s follows the conditional distribution", (names) => {
    const marginals = marginalsOf(
      names,
      [0.005, 0.035],
      powerLaw(2, source.d_L / 3, 3 * source.d_L),
    );
    const likelihood = likelihoodOf(options, marginals);
    const draws = Array.from({ length: 1500 }, (_, seed) =>
      likelihood.recoverParameters(source, { seed }),
    );
    const cdfs = new BruteForce(options, source, marginals, 2 * snr).cdfs();
    for (const [kind, name] of [
      ["time", "t_c"],
      ["phase", "phase_c"],
      ["distance", "d_L"],
    ]) {
      if (marginals[kind])
        expect(
          ksStatistic(
            draws.map((own) => (kind === "phase" ? own[name] % Math.PI : own[name])),
            cdfs[name],
          ),
          name,
        ).toBeLessThan(1.95);
      else expect(draws[0][name]).toBe(source[name]);
    }
    if (marginals.phase)
      expectWithin(draws.filter(({ phase_c }) => phase_c > Math.PI).length, 750, 65);
    expect(likelihood.recoverParameters(source, { seed: 3 })).toEqual(draws[3]);
  });
});

it.each([
  [
    { marginalizePhase: true, fixedParameters: { phase_c: 0 } },
    "CONFLICTING_PARAMETERS",
    "phase_c",
  ],
  [{ marginalizeDistance: true }, "INVALID_ARGUMENT", "distancePrior"],
  [{ marginalizeDistance: true, distancePrior: fixed(100) }, "INVALID_ARGUMENT", "distancePrior"],
  [{ marginalizeDistance: true, distancePrior: uniform(-5, 100) }, "INVALID_PRIOR", "-5"],
  [{ marginalizeTime: true, tcRange: [0.1, -0.1] }, "INVALID_ARGUMENT", "tcRange"],
  [{ marginalizeTime: true, tcRange: [-9, 0.1] }, "OUT_OF_RANGE", "tcRange"],
])("refuses %o at construction", (changes, code, words) => {
  expectError(() => new TransientLikelihoodFD({ ...simulated().options, ...changes }), code, words);
});
