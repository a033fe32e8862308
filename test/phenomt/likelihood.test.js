import {
  cosine,
  Detector,
  fisherMatrix,
  HeterodynedTransientLikelihoodFD,
  IMRPhenomD,
  IMRPhenomT,
  IMRPhenomTHM,
  maximizeLikelihood,
  PowerSpectrum,
  sine,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { expect, test } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { GRID, SOURCE } from "./sources.js";

const triggerTime = 1126259462;
const SKY = { ra: 1.7, dec: -1.2, psi: 0.8, t_c: 0.01 };
const TRUTH = { ...SOURCE, ...SKY, m_1: 64, m_2: 16, d_L: 500, iota: 1.2 };
const thm = new IMRPhenomTHM();

function likelihoodOf(waveform, options = {}) {
  const psd = PowerSpectrum.advancedLigo();
  const detectors = ["H1", "L1"].map((name) => {
    const span = { duration: 8, samplingFrequency: 2048, startTime: triggerTime - 6 };
    const data = psd.simulateData({ ...span, seed: 4, name });
    const injection = { waveform: thm, parameters: TRUTH, triggerTime };
    return Detector.preset(name, { data, psd }).inject(injection);
  });
  const band = { fMin: 20, fMax: 512 };
  return new TransientLikelihoodFD({ detectors, waveform, triggerTime, ...band, ...options });
}

test.each([thm, new IMRPhenomT()])("an earlier start leaves ln L of $name unchanged", (model) => {
  const fromHalf = {
    evaluate(frequencies, params) {
      const { plus, cross } = model.spectrum(params, { fMin: 10, fMax: 512, deltaF: 1 / 8 });
      const inBand = ({ re, im }) => ({ re: re.slice(80), im: im.slice(80) });
      expect(frequencies[0]).toBe(20);
      return { plus: inBand(plus), cross: inBand(cross) };
    },
  };
  const [own, earlier] = [model, fromHalf].map((waveform) =>
    likelihoodOf(waveform).evaluate(TRUTH),
  );
  expect(own).toBeGreaterThan(300);
  expectWithin(own, earlier, 1e-3);
});

test("the phase is marginalised analytically for (2,2) alone, and refused with higher modes", () => {
  const options = { marginalizePhase: true };
  expectError(() => likelihoodOf(thm, options), "UNSUPPORTED_PHYSICS", /higher modes/);
  const phase_c = Array.from({ length: 400 }, (_, i) => (i * Math.PI) / 400);
  const values = likelihoodOf(new IMRPhenomT()).evaluateBatch({ ...TRUTH, phase_c });
  // The joins of a time-domain model leak a little of (2,-2) to positive frequencies: 5e-5 of ln L.
  const top = Math.max(...values);
  const mean = values.reduce((sum, value) => sum + Math.exp(value - top), 0) / 400;
  expectWithin(likelihoodOf(new IMRPhenomT(), options).evaluate(TRUTH), top + Math.log(mean), 0.05);
});

test("a mass ratio of 4 at iota = 1.2 is fitted better with all modes than with (2,2)", async () => {
  const prior = {
    ...{ M_c: uniform(22, 32), q: uniform(0.125, 1), s1_z: uniform(-0.9, 0.9), s2_z: -0.2 },
    ...{ d_L: uniform(100, 2000), iota: sine(), phase_c: uniform(0, 2 * Math.PI) },
    ...{ ra: uniform(0, 2 * Math.PI), dec: cosine(), psi: uniform(0, Math.PI) },
    t_c: uniform(-0.1, 0.1),
  };
  const best = async (model) =>
    (await maximizeLikelihood(likelihoodOf(model), prior, { seed: 1 })).logLikelihood;
  const [all, dominant] = [await best(thm), await best(new IMRPhenomT())];
  expect(all).toBeGreaterThan(likelihoodOf(thm).evaluate(TRUTH) - 1);
  expect(all).toBeGreaterThan(dominant + 15);
});

test("the model, a plan and a likelihood give the same on a pool", async () => {
  const pool = await WorkerPool.create({ size: 2 });
  const model = new IMRPhenomTHM({ tRef: -0.2, modes: [[3, 3]], includeNegativeModes: false });
  const columns = { ...TRUTH, m_1: Float64Array.from({ length: 12 }, (_, i) => 40 * i - 20) };
  for (const target of [model.plan([-0.3, 0, 0.01]), likelihoodOf(thm)]) {
    const remote = await pool.load(target);
    expect(await remote.evaluateBatch(columns)).toEqual(target.evaluateBatch(columns));
  }
  const remote = await pool.load(model);
  expect(await remote.polarizations(SOURCE, GRID)).toEqual(model.polarizations(SOURCE, GRID));
  pool.dispose();
});

test("relative binning meets its tolerance with higher modes, and warns that it may not", () => {
  const { detectors } = likelihoodOf(thm);
  const options = { detectors, triggerTime, fMin: 20, fMax: 512, referenceParameters: TRUTH };
  const binned = (waveform) => new HeterodynedTransientLikelihoodFD({ ...options, waveform });
  const phase_c = [0.05, 0.08, 0].map((shift) => TRUTH.phase_c + shift);
  const errors = binned(thm).errors({ ...TRUTH, phase_c, iota: [1.2, 1.2, 1.1] });
  for (const error of errors) expectWithin(error, 0, 0.01);
  const dominant = new IMRPhenomD();
  const own = { evaluate: (frequencies, params) => dominant.evaluate(frequencies, params) };
  const codes = [thm, own, dominant].map((model) =>
    binned(model)
      .warnings()
      .map(({ code }) => code),
  );
  expect(codes).toEqual([["TOLERANCE_NOT_GUARANTEED"], ["TOLERANCE_NOT_GUARANTEED"], []]);
});

test("fisherMatrix names the model that it does not support", () => {
  const options = { detectors: likelihoodOf(thm).detectors, waveform: thm, triggerTime, fMin: 20 };
  expectError(() => fisherMatrix(options, TRUTH), "INVALID_ARGUMENT", /not support IMRPhenomTHM/);
});
