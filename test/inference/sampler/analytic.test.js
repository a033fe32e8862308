import { constraint, powerLaw, samplePosterior, sine, uniform, ZeroLikelihood } from "chirpwave";
import { expect, it } from "vitest";
import { expectRejection, expectWithin } from "../../expectations.js";
import { ksStatistic, PRIOR } from "../../problems.js";

const TURN = 2 * Math.PI;
const mean = (values) => values.reduce((sum, own) => sum + own, 0) / values.length;
const normal = (x, centre, sigma) =>
  Math.exp(-0.5 * ((x - centre) / sigma) ** 2) / (sigma * Math.sqrt(TURN));
const box = (size, prior) =>
  Object.fromEntries(Array.from({ length: size }, (_, axis) => [`x${axis}`, prior]));

function expectEvidence({ lnBayesFactor, lnBayesFactorError, warnings }, exact) {
  expect(warnings).toEqual([]);
  expect(lnBayesFactorError).toBeLessThan(0.05);
  expectWithin(lnBayesFactor, exact, 4 * lnBayesFactorError);
}

it("gives the evidence and the covariance of a correlated Gaussian in 15 dimensions", async () => {
  // Each coordinate is 0.9 of the last, plus noise: the covariance is 0.9^|i - j|.
  const names = Object.keys(box(15));
  const evaluate = (at) =>
    names.reduce((sum, name, axis) => {
      const [centre, sigma] = axis ? [0.9 * at[names[axis - 1]], Math.sqrt(0.19)] : [0, 1];
      return sum - 0.5 * ((at[name] - centre) / sigma) ** 2 - Math.log(sigma * Math.sqrt(TURN));
    }, 0);
  const posterior = await samplePosterior({ evaluate }, box(15, uniform(-10, 10)), { seed: 1 });
  expectEvidence(posterior, -15 * Math.log(20));
  const { samples } = posterior;
  for (const [i, first] of names.entries())
    for (const [j, second] of names.entries()) {
      const products = samples[first].map((own, row) => own * samples[second][row]);
      expectWithin(mean(products), 0.9 ** Math.abs(i - j), 4 * Math.sqrt(2 / 2000));
    }
});

it.each([1, 2, 3])("weighs two unequal, separated modes, with seed %i", async (seed) => {
  const mode = (at, centre, sigma) =>
    Object.values(at).reduce((product, x) => product * normal(x, centre, sigma), 1);
  const evaluate = (at) => Math.log(0.8 * mode(at, -4, 0.2) + 0.2 * mode(at, 5, 0.6));
  const posterior = await samplePosterior({ evaluate }, box(4, uniform(-10, 10)), { seed });
  expectEvidence(posterior, -4 * Math.log(20));
  expectWithin(mean(posterior.samples.x0.map((x) => x < 0)), 0.8, 4 * Math.sqrt(0.16 / 2000));
});

it("joins a mode across the ends of a periodic prior", async () => {
  const evaluate = ({ x0, x1 }) => 30 * Math.cos(x0 - 0.05) + 8 * Math.cos(2 * x1);
  const prior = box(2, uniform(0, TURN, { periodic: true }));
  const posterior = await samplePosterior({ evaluate }, prior, { seed: 1 });
  const angles = Array.from({ length: 400 }, (_, index) => (TURN * index) / 400);
  const bessel = (order, x) =>
    mean(angles.map((own) => Math.cos(order * own) * Math.exp(x * Math.cos(own))));
  expectEvidence(posterior, Math.log(bessel(0, 30) * bessel(0, 8)));
  const { x0, x1 } = posterior.samples;
  expectWithin(mean(x0.map((own) => Math.cos(own - 0.05))), bessel(1, 30) / bessel(0, 30), 0.002);
  expectWithin(mean(x0.map((own) => Math.sin(own - 0.05))), 0, 0.017);
  expectWithin(mean(x1.map((own) => Math.cos(own) > 0)), 0.5, 0.045);
});

it("returns the prior, and ln B = 0, for ZeroLikelihood", async () => {
  const posterior = await samplePosterior(new ZeroLikelihood(), PRIOR, { seed: 1 });
  expectWithin(posterior.lnBayesFactor, 0, 1e-12);
  expect(posterior.effectiveSamples).toBeGreaterThanOrEqual(2000);
  for (const [name, prior] of Object.entries(PRIOR))
    expect(
      ksStatistic(posterior.samples[name], (own) => prior.cdf(own)),
      name,
    ).toBeLessThan(1.95);
});

it("normalises a prior that a constraint cuts", async () => {
  const prior = { M_c: uniform(10, 80), q: uniform(0.125, 1), m_1: constraint(20, 50) };
  const posterior = await samplePosterior(new ZeroLikelihood(), prior, { seed: 1 });
  expectEvidence(posterior, 0);
  expect(posterior.samples.m_1.every((own) => own >= 20 && own <= 50)).toBe(true);
});

it("counts a prior's shape, and where the likelihood is zero", async () => {
  const evaluate = ({ r, angle }) => (angle < 1 ? -2 * Math.log(r) : -Infinity);
  const prior = { r: powerLaw(2, 1, 10), angle: sine(), other: 3 };
  const posterior = await samplePosterior({ evaluate }, prior, { seed: 1 });
  expectEvidence(posterior, Math.log(((27 / 999) * (1 - Math.cos(1))) / 2));
  expectWithin(mean(posterior.samples.r), 5.5, 0.24);
  expect(new Set(posterior.samples.other)).toEqual(new Set([3]));
});

it("says when it stopped short, or never arrived", async () => {
  const likelihood = { evaluate: ({ x0, x1 }) => -50 * (x0 * x0 + x1 * x1) };
  const prior = box(2, uniform(-1, 1));
  const options = { effectiveSamples: 100_000, maxCalls: 40_000 };
  const { diagnostics, warnings } = await samplePosterior(likelihood, prior, options);
  expect(diagnostics.converged).toBe(false);
  expect(warnings.map(({ code }) => code)).toEqual(["NOT_CONVERGED"]);
  await expectRejection(samplePosterior(likelihood, prior, { maxCalls: 10 }), "LIMIT_EXCEEDED");
});

it("refuses a likelihood that is zero everywhere, or not a number", async () => {
  const run = (value) => samplePosterior({ evaluate: () => value }, { x: uniform(0, 1) });
  await expectRejection(run(-Infinity), "INVALID_PRIOR", /zero at all/);
  await expectRejection(run(NaN), "INVALID_ARGUMENT", /returned NaN for { \w+ = -?\d/);
});
