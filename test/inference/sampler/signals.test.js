import {
  IMRPhenomD,
  powerLaw,
  samplePosterior,
  samplePrior,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { afterAll, expect, it } from "vitest";
import { expectWithin } from "../../expectations.js";
import { asUserModel, gw150914, PRIOR, rowOf, simulated } from "../../problems.js";
import { describeShared, reference } from "../../shared.js";

const pool = await WorkerPool.create({ size: 2 });
afterAll(() => pool.dispose());

const WIDE = { ...PRIOR, d_L: powerLaw(2, 10, 8000) };
const shareBelow = (column, value) => column.filter((own) => own < value).length / column.length;

/** Two posteriors agree within their errors. */
function expectSame(found, wanted) {
  const error = Math.hypot(found.lnBayesFactorError, wanted.lnBayesFactorError);
  expectWithin(found.lnBayesFactor, wanted.lnBayesFactor, 4 * error);
  const scatter = 0.5 * Math.sqrt(1 / found.effectiveSamples + 1 / wanted.effectiveSamples);
  for (const name of [...Object.keys(PRIOR), "logLikelihood"]) {
    const sorted = wanted.samples[name].toSorted();
    if (sorted[0] === sorted.at(-1)) continue;
    for (const share of [0.1, 0.5, 0.9]) {
      const gap =
        shareBelow(found.samples[name], sorted[Math.floor(share * sorted.length)]) - share;
      expect(Math.abs(gap), `${name} at ${share}`).toBeLessThan(4 * scatter);
    }
  }
}

describeShared("on the GW150914 problem", () => {
  it("agrees with the reference for ten seeds, whose ln B scatters by its error", async () => {
    const { lnBayesFactor, probabilities, quantiles } = reference("gw150914");
    const [likelihood, runs] = [new TransientLikelihoodFD(await gw150914()), []];
    for (let seed = 0; seed < 10; seed++) {
      const posterior = await samplePosterior(likelihood, PRIOR, { seed, pool });
      const { samples } = posterior;
      const gaps = Object.entries(quantiles).flatMap(([name, values]) =>
        values.map((own, index) => Math.abs(shareBelow(samples[name], own) - probabilities[index])),
      );
      if (process.env.FIGURES)
        console.log(posterior.lnBayesFactor, posterior.lnBayesFactorError, Math.max(...gaps));
      expect(Math.max(...gaps)).toBeLessThan(0.06);
      expectWithin(posterior.lnBayesFactor, lnBayesFactor, 0.6);
      expect(posterior.effectiveSamples).toBeGreaterThanOrEqual(2000);
      expect(new Set(samples.M_c).size).toBeGreaterThanOrEqual(2000);
      expect(posterior.warnings).toEqual([]);
      expectWithin(likelihood.evaluate(rowOf(samples, seed)), samples.logLikelihood[seed], 1e-6);
      runs.push(posterior);
    }
    const centre = runs.reduce((sum, own) => sum + own.lnBayesFactor / 10, 0);
    const pulls = runs.map((own) => (own.lnBayesFactor - centre) / own.lnBayesFactorError);
    // The central 99% of chi squared with nine degrees of freedom.
    const squares = pulls.reduce((sum, own) => sum + own * own, 0);
    expect(squares).toSatisfy((own) => own > 1.73 && own < 23.6);
  });
});

it("gives a weak signal the evidence of plain draws from the prior", async () => {
  const { options } = simulated({ seed: 1, snr: 3, duration: 2, fMin: 30, fMax: 256 });
  const likelihood = new TransientLikelihoodFD(options);
  const prior = { ...PRIOR, d_L: powerLaw(2, 4000, 12_000) };
  const remote = await pool.load(likelihood);
  const values = await remote.evaluateBatch(samplePrior(prior, 400_000, { seed: 1 }));
  const moment = (power) => values.reduce((sum, own) => sum + Math.exp(power * own), 0) / 400_000;
  const error = Math.sqrt((moment(2) / moment(1) ** 2 - 1) / 400_000);
  const found = await samplePosterior(likelihood, prior, { seed: 1, pool });
  expect(error).toBeLessThan(0.05);
  const tolerance = 4 * Math.hypot(error, found.lnBayesFactorError);
  expectWithin(found.lnBayesFactor, Math.log(moment(1)), tolerance);
});

it.each([
  [500, ["H1", "L1"]],
  [25, ["H1", "L1", "V1"]],
  [15, ["H1"]],
])("finds a signal of SNR %i in %j", async (snr, names) => {
  const { options, source } = simulated({ seed: 3, snr, names });
  const likelihood = new TransientLikelihoodFD(options);
  const { samples, warnings } = await samplePosterior(likelihood, WIDE, { seed: 1, pool });
  expect(warnings).toEqual([]);
  for (const name of ["M_c", "q", "d_L", "t_c"])
    expectWithin(shareBelow(samples[name], source[name]), 0.5, 0.498);
  expectWithin(shareBelow(samples.logLikelihood, likelihood.evaluate(source)), 0.5, 0.498);
});

const { options } = simulated({ seed: 3, snr: 14, duration: 2, fMin: 30, fMax: 256 });
const make = (changes) => new TransientLikelihoodFD({ ...options, ...changes });
const run = (likelihood, prior = WIDE, effectiveSamples = 1000) =>
  samplePosterior(likelihood, prior, { seed: 1, pool, effectiveSamples });
const usual = await run(make(), WIDE, 4000);

it("agrees with the general path, which takes nothing apart", async () => {
  const likelihood = make();
  const [evaluate, evaluateBatch] = [() => NaN, (own) => likelihood.evaluateBatch(own)];
  const prior = { ...WIDE, s1_z: 0.3, s2_z: -0.2, ra: 1.7, dec: -1.1, psi: 0.8 };
  const general = await run({ evaluate, evaluateBatch }, prior);
  expect(general.diagnostics.integrated).toBe("");
  expectSame(await run(likelihood, prior, 4000), general);
});

it("warns where the general path meets more narrow modes than a proposal can cover", async () => {
  // A comb of 5000 teeth, which together hold 3% of the prior.
  const evaluate = ({ x }) => ((5000 * x) % 1 < 0.03 ? 0 : -Infinity);
  const evaluateBatch = ({ x }) => x.map((value) => evaluate({ x: value }));
  const settings = { seed: 1, effectiveSamples: 100 };
  const found = await samplePosterior({ evaluate, evaluateBatch }, { x: uniform(0, 1) }, settings);
  expect(found.warnings.map(({ code }) => code)).toEqual(["POORLY_MIXED"]);
  expectWithin(found.lnBayesFactor, Math.log(0.03), 4 * found.lnBayesFactorError);
});

it("gives the same posterior for a user's model, and for a marginalised likelihood", async () => {
  expectSame(await run(make({ waveform: asUserModel(new IMRPhenomD()) })), usual);
  const marginal = make({
    marginalizeTime: true,
    tcRange: [-0.1, 0.1],
    marginalizePhase: true,
    marginalizeDistance: true,
    distancePrior: WIDE.d_L,
  });
  expectSame(await run(marginal), usual);
});

it("applies a function in fixedParameters", async () => {
  const { s2_z: _, ...prior } = WIDE;
  const { samples } = await run(make({ fixedParameters: { s2_z: (own) => own.s1_z } }), prior, 200);
  expect(samples.s2_z).toEqual(samples.s1_z);
  expectWithin(make().evaluate(rowOf(samples, 0)), samples.logLikelihood[0], 1e-6);
});
