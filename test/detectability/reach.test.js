import { readFileSync } from "node:fs";
import {
  deriveParameters,
  detectedFraction,
  detectionRange,
  horizon,
  IMRPhenomD,
  IMRPhenomT,
  IMRPhenomTHM,
  match,
  PowerSpectrum,
  sourceSnr,
  TaylorF2,
} from "chirpwave";
import { PostNewtonian } from "chirpwave/pn";
import { expect, test } from "vitest";
import { expectError, expectWithin } from "../expectations.js";

const known = JSON.parse(readFileSync(new URL("../fixtures/reach.json", import.meta.url)));
const psd = new PowerSpectrum({ frequencies: known.frequencies, values: known.values });
const model = new IMRPhenomD();
const twins = (mass) => ({ m_1_source: mass, m_2_source: mass, s1_z: 0, s2_z: 0 });
const HERE = { ...twins(30), redshift: 0.5 };

test.each(known.sources)("the reach for $mass + $mass is LALSuite's with Astropy", (expected) => {
  const [source, { redshift }] = [twins(expected.mass), expected];
  const ours = {
    horizon: horizon(model, source, psd).distance,
    range: detectionRange(model, source, psd),
    snr: sourceSnr(model, { ...source, redshift }, psd),
    fraction: detectedFraction(model, { ...source, redshift }, psd),
  };
  for (const [name, value] of Object.entries(ours)) expectWithin(value / expected[name], 1, 3e-3);
});

test("masses and distance may be spelled in either frame, but must agree", () => {
  const snr = sourceSnr(model, HERE, psd);
  const row = deriveParameters({ m_1: 45, m_2: 45, s1_z: 0, s2_z: 0, d_L: 2918.3 });
  expectWithin(sourceSnr(model, row, psd) / snr, 1, 1e-4);
  expectWithin(sourceSnr(model, { ...HERE, iota: Math.PI / 2 }, psd) / snr, 0.5, 1e-12);
  expectError(() => sourceSnr(model, { ...HERE, m_1: 30 }, psd), "CONFLICTING_PARAMETERS", /m_1/);
  expectError(() => sourceSnr(model, { ...HERE, d_L: 9 }, psd), "CONFLICTING_PARAMETERS", /d_L/);
  expectError(() => sourceSnr(model, twins(30), psd), "MISSING_PARAMETER", /redshift/);
  expectError(() => horizon(model, { m_1: 30, m_2: 30 }, psd), "MISSING_PARAMETER", /m_1_source/);
  expectError(() => sourceSnr(model, HERE, psd, { fMin: 1 }), "OUT_OF_RANGE", /10/);
});

test("orientations found by sampling a user's model are those of the dominant mode", () => {
  const own = { evaluate: (frequencies, params) => model.evaluate(frequencies, params) };
  expectWithin(detectedFraction(own, HERE, psd), detectedFraction(model, HERE, psd), 1e-3);
});

test("every kind of model has about the same horizon", () => {
  const source = { ...twins(5), lambda_1: 0, lambda_2: 0 };
  const expected = horizon(model, source, psd).distance;
  for (const other of [new IMRPhenomT(), new PostNewtonian(), new TaylorF2()]) {
    expectWithin(horizon(other, source, psd).distance / expected, 1, 0.1);
  }
});

test("higher modes raise the share that is detected of an unequal, heavy binary", () => {
  const source = { m_1_source: 200, m_2_source: 25, s1_z: 0, s2_z: 0, redshift: 0.4 };
  const [all, alone] = [IMRPhenomTHM, IMRPhenomT].map((M) =>
    detectedFraction(new M(), source, psd),
  );
  expect(all).toBeGreaterThan(1.2 * alone);
});

test("a source that ends below the band has no reach", () => {
  expect(horizon(model, twins(1e5), psd)).toEqual({ distance: 0, redshift: 0 });
  expect(detectionRange(new IMRPhenomTHM(), twins(1e5), psd)).toBe(0);
});

test.each([
  [10, 10, 0.97],
  [20, 20, 0.95],
  [36, 29, 0.96],
  [60, 60, 0.98],
  [40, 10, 0.8],
])(
  "the post-Newtonian %i + %i has its documented match with IMRPhenomD",
  (m_1, m_2, documented) => {
    const source = { m_1, m_2, s1_z: 0, s2_z: 0, d_L: 400, phase_c: 0, iota: 0 };
    const { frequencies, plus } = new PostNewtonian().spectrum(source, {
      fMin: 20,
      fMax: 2048,
      deltaF: 1 / 16,
    });
    const value = match(plus, model.evaluate(frequencies, source).plus, psd, frequencies);
    expectWithin(value, documented, 0.006);
  },
);

test("a source that peaks below fRef has an SNR, unless that depends on phase_c", () => {
  const heavy = { ...twins(300), m_2_source: 30, redshift: 0.62 };
  for (const [Model, iota] of [
    [IMRPhenomTHM, 0],
    [IMRPhenomT, 1],
  ]) {
    const [atPeak, usual] = [0, 20].map((fRef) => new Model({ fRef }));
    const expected = sourceSnr(atPeak, { ...heavy, iota }, psd);
    expect(expected).toBeGreaterThan(1);
    expectWithin(sourceSnr(usual, { ...heavy, iota }, psd) / expected, 1, 1e-12);
  }
  const inclined = () => sourceSnr(new IMRPhenomTHM(), { ...heavy, iota: 1 }, psd);
  expectError(inclined, "OUT_OF_DOMAIN", /fRef: 0/);
});

test("PostNewtonian overstates the horizon of 30 + 30 as its page says", () => {
  const design = PowerSpectrum.advancedLigo();
  const [rough, good] = [new PostNewtonian(), model].map((own) => horizon(own, twins(30), design));
  expectWithin(rough.distance / good.distance, 1.68, 0.01);
});
