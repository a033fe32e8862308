import { IMRPhenomD, IMRPhenomT, IMRPhenomTHM, rotatePolarizations } from "chirpwave";
import * as phenomt from "chirpwave/phenomt";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { largest, MODES, SOURCE } from "./sources.js";

const thm = new IMRPhenomTHM();

describe("the fits", () => {
  test("give numerical relativity's remnant of two equal holes without spin", () => {
    const twins = { m_1: 30, m_2: 30, s1_z: 0, s2_z: 0 };
    expectWithin(phenomt.finalMass(twins), 0.95162, 2e-4);
    expectWithin(phenomt.finalSpin(twins), 0.68646, 2e-4);
  });

  // M omega of the fundamental mode, and the damping of its first overtone, by Leaver's method.
  test.each([
    [[2, 2], 0.37367, 0.08896, 0.27391],
    [[2, 1], 0.37367, 0.08896, 0.27391],
    [[2, 0], 0.37367, 0.08896, 0.27391],
    [[3, 3], 0.59944, 0.0927, 0.2813],
    [[4, 4], 0.80918, 0.09416, 0.28433],
    [[5, 5], 1.0123, 0.09487, 0.28582],
  ])("give a Schwarzschild hole's ringing for %j", (mode, frequency, damping, overtone) => {
    expectWithin(2 * Math.PI * phenomt.ringdownFrequency(0, mode), frequency, 1e-3);
    expectWithin(2 * Math.PI * phenomt.dampingFrequency(0, mode), damping, 1e-4);
    expectWithin(2 * Math.PI * phenomt.dampingFrequency(0, mode, 1), overtone, 3e-4);
  });

  test.each(MODES)("are those that the (%i,%i) mode passes through", (l, m) => {
    const [mode, index] = [[l, m], MODES.findIndex((own) => own[1] === m)];
    const peak = phenomt.massToSeconds(phenomt.peakTime(SOURCE, mode), 60);
    const { amplitude } = thm.amplitudesAndPhases([peak - 1e-4, peak, peak + 1e-4], SOURCE)[index];
    const strain = phenomt.amplitudeToStrain(phenomt.peakAmplitude(SOURCE, mode), 400, 60);
    expectWithin(amplitude[1] / strain, 1, 1e-12);
    expect(largest(amplitude)).toBe(amplitude[1]);
    const [atPeak, late] = phenomt.hzToMass(thm.frequency([0, 1], SOURCE, mode), 60);
    expectWithin(atPeak, phenomt.peakFrequency(SOURCE, mode), 1e-14);
    const ringing = phenomt.ringdownFrequency(phenomt.finalSpin(SOURCE), mode);
    expectWithin(late, ringing / phenomt.finalMass(SOURCE), 1e-14);
  });

  // phentax's intermediate_freq_cp1, intermediate_amp_cp1, rd_freq_d2, rd_freq_d3 and rd_amp_c3.
  test.each([
    [0, [0.18957711567955, 0.28343730344992, 0.15854877058563, 1.9656796122742, -0.37551282788276]],
    [
      2,
      [0.32120537739211, 0.033582151312416, 0.16245330267939, 1.9865282385314, -0.18626598465077],
    ],
  ])("of the merger and the ringdown can be read from mode number %i", (index, expected) => {
    const { eta, massSeconds, modes } = phenomt.sourceCoefficients(SOURCE);
    const fitted = index === 0 ? -5 / eta / 0.95 ** 8 : -25;
    const [frequency] = thm.frequency([fitted * massSeconds], SOURCE, MODES[index]);
    const [amplitude] = thm.amplitudesAndPhases([-25 * massSeconds], SOURCE)[index].amplitude;
    const found = [
      2 * Math.PI * frequency * massSeconds,
      amplitude / phenomt.amplitudeToStrain(1, 400, 60),
      ...modes[index].phase.ringdown.slice(1),
      modes[index].amplitude.ringdown[2],
    ];
    expect(relativeError(found, expected)).toBeLessThan(1e-12);
  });

  test("take columns, such as a posterior's, and give each row what it gives alone", () => {
    const columns = {
      ...SOURCE,
      m_1: [30, 40, 90],
      s2_z: Float64Array.of(0, 0.5, -0.5),
      other: [1],
    };
    const rows = columns.m_1.map((m_1, row) => ({ ...SOURCE, m_1, s2_z: columns.s2_z[row] }));
    const { finalMass, finalSpin, peakFrequency, peakAmplitude, peakTime } = phenomt;
    for (const fit of [finalMass, finalSpin, peakFrequency, peakAmplitude, peakTime]) {
      const alone = rows.map((row) => fit(row, [3, 3]));
      expect([[...fit(columns, [3, 3])], new Set(alone).size]).toEqual([alone, 3]);
    }
    for (const fit of [phenomt.ringdownFrequency, phenomt.dampingFrequency])
      expect([...fit([0, 0.7], [4, 4])]).toEqual([fit(0, [4, 4]), fit(0.7, [4, 4])]);
    expectError(() => phenomt.finalSpin({ ...SOURCE, s1_z: [0, 2] }), "OUT_OF_DOMAIN", /s1_z/);
  });

  test("refuse what they lack", () => {
    expectError(() => phenomt.peakAmplitude(SOURCE, [2, 0]), "UNSUPPORTED_PHYSICS", /\(2,0\)/);
    expectError(() => phenomt.ringdownFrequency(1.1), "INVALID_ARGUMENT", /spin/);
    expectError(() => phenomt.spinWeightedHarmonic(0, 0, [2, 3]), "INVALID_ARGUMENT", /m is 3/);
  });
});

test("the harmonics have their closed form and are orthonormal", () => {
  const y = phenomt.spinWeightedHarmonic(0.7, 0.2, [3, 2]);
  const size = Math.sqrt(7 / Math.PI) * Math.cos(0.35) ** 4 * (3 * Math.cos(0.7) - 2) * 0.5;
  expect(relativeError([y.re, y.im], [size * Math.cos(0.4), size * Math.sin(0.4)])).toBeLessThan(
    1e-14,
  );
  const angles = Array.from({ length: 2000 }, (_, i) => ((i + 0.5) * Math.PI) / 2000);
  const product = (a, b) =>
    angles.reduce((sum, angle) => {
      const [first, second] = [a, b].map((l) => phenomt.spinWeightedHarmonic(angle, 0, [l, -1]).re);
      return sum + (first * second * Math.sin(angle) * 2 * Math.PI ** 2) / 2000;
    }, 0);
  expectWithin(product(16, 16), 1, 1e-5);
  expectWithin(product(3, 5), 0, 1e-5);
});

test("units are LALSuite's", () => {
  expect(phenomt.massToSeconds(1, 1)).toBe(4.925490947641267e-6);
  expectWithin(phenomt.secondsToMass([1], 10)[0], 20302.544673, 1e-5);
  expectWithin(phenomt.massToHz(0.1, 10), 2030.2544673, 1e-6);
  expectWithin(phenomt.amplitudeToStrain(1, 1, 1) / 4.78541584e-20, 1, 1e-8);
});

test("the view of a source is read-only, and its series meet their collocation points", () => {
  const view = phenomt.sourceCoefficients({ ...SOURCE, m_1: 20, m_2: 40 });
  expect(view.spins).toEqual([-0.2, 0.3]);
  expectWithin(view.M, 60, 1e-12);
  expectWithin(view.M_c, 800 ** 0.6 / 60 ** 0.2, 1e-12);
  expectWithin(view.chi_eff, (20 * 0.3 - 40 * 0.2) / 60, 1e-15);
  const { postNewtonian, pseudoPostNewtonian, collocationPoints, collocationValues } =
    view.inspiral;
  for (const [i, theta] of collocationPoints.entries()) {
    const sum = [...postNewtonian, ...pseudoPostNewtonian].reduceRight((s, c) => s * theta + c);
    const frequency = (theta ** 3 / 4) * (sum + (107 / 280) * theta ** 6 * Math.log(theta));
    expectWithin(frequency, collocationValues[i], 1e-12);
  }
  const parts = [view, view.inspiral, view.modes, view.modes[4].amplitude.merger];
  expect(parts.every(Object.isFrozen)).toBe(true);
});

test("a rotation multiplies h+ + i hx by exp(2i angle)", () => {
  const given = { plus: Float64Array.of(1, 0), cross: Float64Array.of(0, 2) };
  const expected = { plus: [0, -2], cross: [1, 0] };
  expect(relativeError(rotatePolarizations(given, Math.PI / 4), expected)).toBeLessThan(1e-15);
  expect([...given.plus]).toEqual([1, 0]);
  expectError(() => rotatePolarizations({ plus: [1], cross: [] }, 0), "INVALID_ARGUMENT", /length/);
});

describe("conditioning", () => {
  test("the Planck taper has its closed form", () => {
    const step = (k, n) => (k === 0 ? 0 : k >= n ? 1 : 1 / (1 + Math.exp(n / k + n / (k - n))));
    const expected = Array.from({ length: 50 }, (_, i) => step(i, 13) * step(49 - i, 6));
    expect(relativeError(phenomt.planckWindow(50, 13, 6), expected)).toBeLessThan(1e-14);
  });

  test("it tapers, puts zeros before and pads to a power of two", () => {
    const ones = new Float64Array(20).fill(1);
    const flat = { times: ones.map((_, i) => i / 2 - 7), plus: ones, cross: ones };
    const made = phenomt.conditionPolarizations(flat, { taperStart: 2, taperEnd: 1, buffer: 3 });
    const zeros = new Array(6).fill(0);
    expect([...made.cross]).toEqual([...zeros, ...phenomt.planckWindow(20, 4, 2), ...zeros]);
    expect([made.times[0], made.times[31]]).toEqual([-10, 5.5]);
    const uneven = { ...flat, times: flat.times.map((t) => t ** 3) };
    expectError(() => phenomt.fourierTransform(uneven), "INVALID_ARGUMENT", /equal steps/);
  });

  test.each([
    ["GW150914", thm, { ...SOURCE, m_1: 36, m_2: 30 }],
    ["unequal masses", thm, { ...SOURCE, m_1: 60, m_2: 10, s1_z: 0.8 }],
    ["a heavy binary", thm, { ...SOURCE, m_1: 200, m_2: 60 }],
    ["one mode", new IMRPhenomT(), SOURCE],
  ])("the spectrum of %s is the plain transform of a far longer signal", (_, model, source) => {
    const long = model.polarizations(source, { tMin: -120, deltaT: 1 / 8192 });
    const whole = phenomt.fourierTransform(phenomt.conditionPolarizations(long));
    const inBand = (values) => values.slice(2560, 65537).filter((_, i) => i % 32 === 0);
    const band = model.spectrum(source, { fMin: 20, fMax: 512, deltaF: 0.25 });
    expect(relativeError(band.frequencies, inBand(whole.frequencies))).toBeLessThan(1e-12);
    for (const name of ["plus", "cross"]) {
      const expected = { re: inBand(whole[name].re), im: inBand(whole[name].im) };
      expect(relativeError(band[name], expected)).toBeLessThan(3e-5);
    }
  });

  test("the spectrum has the signs of the frequency-domain models", () => {
    const ours = new IMRPhenomT().spectrum(SOURCE, { fMin: 19, fMax: 21, deltaF: 0.125 });
    const theirs = new IMRPhenomD().evaluate(ours.frequencies, SOURCE);
    const ratio = ({ plus, cross }) => (cross.im[8] * plus.re[8] - cross.re[8] * plus.im[8]) * 1e46;
    expectWithin(ratio(ours) / ratio(theirs), 1, 0.05);
  });

  test("a spectrum that would take too long is refused", () => {
    const light = { ...SOURCE, m_1: 1, m_2: 1 };
    const call = () => thm.spectrum(light, { fMin: 1, fMax: 512, deltaF: 0.25 });
    expectError(call, "LIMIT_EXCEEDED", /Raise fMin/);
  });
});
