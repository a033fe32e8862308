import {
  alignedSpin,
  constraint,
  HeterodynedTransientLikelihoodFD,
  IMRPhenomPv2,
  IMRPhenomXHM,
  IMRPhenomXPHM,
  maximizeLikelihood,
  powerLaw,
  samplePosterior,
  sine,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { simulated } from "../problems.js";
import { describeShared } from "../shared.js";
import { ANGLES, SEEN, SKY, SKY_PRIOR, SPIN_PRIOR, sharedProblem } from "./sources.js";

const LONG = 600_000;
const HEAVY = { M_c: 55, q: 0.4, ...ANGLES, ...SEEN, ...SKY };
const MASS_PRIOR = { M_c: uniform(45, 70), q: uniform(0.25, 1) };
const SEEN_PRIOR = { ...SKY_PRIOR, t_c: uniform(0, 0.04), d_L: powerLaw(2, 500, 12_000) };
const PRIOR = { ...MASS_PRIOR, ...SPIN_PRIOR, ...SEEN_PRIOR };

const without = (entries, ...names) =>
  Object.fromEntries(Object.entries(entries).filter(([name]) => !names.includes(name)));
const rowOf = (samples, row) =>
  Object.fromEntries(Object.entries(samples).map(([name, column]) => [name, column[row]]));
const shareBelow = (column, value) =>
  column.filter((sample) => sample <= value).length / column.length;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function likelihoodOf(waveform, source, snr) {
  const { options } = simulated({ waveform, source, snr, seed: 3, rate: 512, fMin: 25, fMax: 180 });
  return new TransientLikelihoodFD(options);
}

describeShared("the shared problem", () => {
  it.each(["gw150914", "asymmetric"])(
    "%s has the reference's posterior, near whose peak the bins keep their tolerance",
    async (name) => {
      const { options, prior, reference } = await sharedProblem(name);
      const posterior = await samplePosterior(new TransientLikelihoodFD(options), prior, {
        seed: 1,
      });
      const { samples } = posterior;
      expect(codesOf(posterior)).not.toContain("POORLY_MIXED");
      expect(posterior.diagnostics).toMatchObject({ converged: true, binned: true });
      expectWithin(posterior.lnBayesFactor, reference.lnBayesFactor, 0.5);
      for (const [parameter, quantiles] of Object.entries(reference.quantiles))
        for (const [index, quantile] of quantiles.entries())
          expectWithin(
            shareBelow(samples[parameter], quantile),
            reference.probabilities[index],
            0.06,
          );

      const peak = Math.max(...samples.logLikelihood);
      const referenceParameters = rowOf(samples, samples.logLikelihood.indexOf(peak));
      const errors = new HeterodynedTransientLikelihoodFD({
        ...options,
        referenceParameters,
      }).errors(samples);
      const near = errors.filter((_, row) => samples.logLikelihood[row] > peak - 15);
      expect(near.length).toBeGreaterThan(2000);
      expect(Math.max(...near.map(Math.abs))).toBeLessThan(0.02);
    },
    LONG,
  );
});

describe("a precessing posterior", () => {
  const likelihood = () => likelihoodOf(new IMRPhenomXPHM(), HEAVY, 13);
  const options = { seed: 2, effectiveSamples: 100 };

  it(
    "is the same on a pool and after an interruption, with both forms of the spins",
    async () => {
      const whole = await samplePosterior(likelihood(), PRIOR, options);
      expect(whole.diagnostics).toMatchObject({
        binned: true,
        integrated: "phase_c, ra, dec, psi, t_c, d_L",
      });
      const row = rowOf(whole.samples, 0);
      for (const form of [row, without(row, ...Object.keys(ANGLES))])
        expectWithin(likelihood().evaluate(form), row.logLikelihood, 1e-6);

      let [stored, writes] = [undefined, 0];
      const stop = new AbortController();
      const checkpoint = {
        read: async () => stored,
        write: async (bytes) => {
          stored = bytes;
          if (++writes === 2) stop.abort();
        },
      };
      await samplePosterior(likelihood(), PRIOR, {
        ...options,
        checkpoint,
        signal: stop.signal,
      }).catch(() => {});
      expect(stop.signal.aborted).toBe(true);
      const pool = await WorkerPool.create({ size: 2 });
      const resumed = await samplePosterior(likelihood(), PRIOR, {
        ...options,
        checkpoint,
        pool,
      }).finally(() => pool.dispose());
      expect(resumed.samples).toEqual(whole.samples);
      expect(resumed.lnBayesFactor).toBe(whole.lnBayesFactor);
    },
    LONG,
  );

  it(
    "leads to a best fit that is as good as the truth, with Cartesian spins too",
    async () => {
      const component = uniform(-0.7, 0.7);
      const spins = Object.fromEntries(
        ["s1_x", "s1_y", "s1_z", "s2_x", "s2_y", "s2_z"].map((name) => [name, component]),
      );
      const prior = { ...without(PRIOR, ...Object.keys(ANGLES)), ...spins, iota: sine() };
      const { options, source } = simulated({
        waveform: new IMRPhenomXPHM(),
        source: HEAVY,
        snr: 15,
        rate: 512,
        fMin: 25,
        fMax: 180,
      });
      const noiseless = new TransientLikelihoodFD(options);
      const best = await maximizeLikelihood(noiseless, prior, { maxSteps: 150 });
      // Without noise no source beats the truth.
      expectWithin(best.logLikelihood, noiseless.evaluate(source) - 0.25, 0.25);
      expect(best.logLikelihood).toBeGreaterThan(best.noiseThreshold);
    },
    LONG,
  );
});

describe.each([
  [
    "IMRPhenomXHM",
    IMRPhenomXHM,
    { s1_z: 0.3, s2_z: 0, iota: 2.2 },
    { s1_z: alignedSpin(), s2_z: alignedSpin(), iota: sine(), phase_c: PRIOR.phase_c },
  ],
  ["IMRPhenomPv2", IMRPhenomPv2, { ...ANGLES, theta_jn: 2.2 }, SPIN_PRIOR],
])("the posterior of %s", (_, Model, spins, spinPrior) => {
  it(
    "takes the mirror and the phase apart without error",
    async () => {
      const source = { ...without(HEAVY, ...Object.keys(ANGLES)), ...spins };
      const prior = { ...MASS_PRIOR, ...spinPrior, ...SEEN_PRIOR };
      const { diagnostics, samples } = await samplePosterior(
        likelihoodOf(new Model(), source, 20),
        prior,
        { effectiveSamples: 100 },
      );
      expect(diagnostics.binned).toBe(true);
      expect(diagnostics.reweightingEfficiency).toBeGreaterThan(0.95);
      expect(shareBelow(samples.iota, Math.PI / 2)).toBeLessThan(0.9);
    },
    LONG,
  );
});

const CARTESIAN_SPINS = Object.fromEntries(
  ["s1_x", "s1_y", "s1_z", "s2_x", "s2_y", "s2_z"].map((name) => [name, uniform(-0.5, 0.5)]),
);

describe("on a weak signal, the plain sampler agrees under", () => {
  it.each([
    ["a fixed sky", { ...PRIOR, ra: SKY.ra, dec: SKY.dec }],
    ["a one-sided theta_jn", { ...PRIOR, theta_jn: sine(0, 1.2) }],
    [
      "Cartesian spins",
      { ...without(PRIOR, ...Object.keys(ANGLES)), ...CARTESIAN_SPINS, iota: sine() },
    ],
    ["a constraint on chi_p", { ...PRIOR, chi_p: constraint(0.5, 1) }],
  ])(
    "%s",
    async (_, changed) => {
      const { options: weak, source } = simulated({
        waveform: new IMRPhenomXPHM(),
        source: HEAVY,
        snr: 3.5,
        duration: 2.5,
        rate: 512,
        fMin: 25,
        fMax: 110,
      });
      const ours = new TransientLikelihoodFD(weak);
      const prior = { ...changed, d_L: powerLaw(2, 0.7 * source.d_L, 1.3 * source.d_L) };
      const opaque = {
        evaluate: (params) => ours.evaluate(params),
        evaluateBatch: (columns) => ours.evaluateBatch(columns),
      };
      const options = { seed: 1, effectiveSamples: 1000 };
      const [fast, plain] = [
        await samplePosterior(ours, prior, options),
        await samplePosterior(opaque, prior, options),
      ];
      expect(fast.diagnostics.integrated).toContain("t_c");
      expect(plain.diagnostics.integrated).toBe("");
      expectWithin(
        fast.lnBayesFactor,
        plain.lnBayesFactor,
        4 * Math.hypot(fast.lnBayesFactorError, plain.lnBayesFactorError),
      );
      for (const [name, column] of Object.entries(plain.samples)) {
        const sorted = column.toSorted();
        for (const quantile of [0.1, 0.3, 0.5, 0.7, 0.9].map(
          (share) => sorted[Math.floor(share * sorted.length)],
        ))
          expect(
            Math.abs(shareBelow(fast.samples[name], quantile) - shareBelow(column, quantile)),
            name,
          ).toBeLessThan(0.08);
      }
    },
    LONG,
  );
});
