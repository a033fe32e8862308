import { readFileSync } from "node:fs";
import {
  IMRPhenomT,
  IMRPhenomTHM,
  IMRPhenomXAS,
  PowerSpectrum,
  rotatePolarizations,
  sourceSnr,
} from "chirpwave";
import { massToSeconds, spinWeightedHarmonic } from "chirpwave/phenomt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { peerCases } from "../shared.js";
import { both, GRID, largest, peakError, SOURCE, sources } from "./sources.js";

const thm = new IMRPhenomTHM();
const times = thm.times(SOURCE, GRID);

describe("phentax's values", () => {
  test("hold for h+, hx and the grid", () => {
    for (const known of peerCases("thm")) {
      const model = new IMRPhenomTHM(known.options);
      const strain = model.evaluate(known.times, known.params);
      const rotated = rotatePolarizations(strain, known.polarizationAngle);
      expect(peakError(both(rotated), both(known))).toBeLessThan(5e-6);
      const grid = model.polarizations(known.params, known.grid).times;
      expectWithin(grid.length, known.count, 1);
      expectWithin(grid.at(-1) / known.lastTime, 1, 1e-12);
    }
  });
});

test("each mode agrees with LALSuite's to 1e-4, beside that one's own scatter", () => {
  // LALSuite jumps among a few values as its input moves by 1e-12. The scatter is the farthest.
  const cases = JSON.parse(readFileSync(new URL("../fixtures/phenomt.json", import.meta.url)));
  expect(cases.some(({ params }) => params.m_2 > params.m_1)).toBe(true);
  for (const { params, fRef, times, modes, polarizations, scatter } of cases) {
    const model = new IMRPhenomTHM({ fRef });
    const ours = model.complexModes(times, params);
    for (const [index, mode] of modes.entries()) {
      expect(peakError([ours[index].re, ours[index].im], mode)).toBeLessThan(
        1e-4 + 2 * scatter[index],
      );
    }
    expect(peakError(both(model.evaluate(times, params)), polarizations)).toBeLessThan(
      1e-4 + 2 * scatter[5],
    );
  }
});

describe("the outputs", () => {
  const fromPolar = ({ amplitude, phase }) => [
    amplitude.map((size, i) => size * Math.cos(phase[i])),
    amplitude.map((size, i) => -size * Math.sin(phase[i])),
  ];

  test.each([true, false])("all describe one signal, with negative modes %s", (negative) => {
    const model = new IMRPhenomTHM({ includeNegativeModes: negative });
    const source = { ...SOURCE, m_1: 20, m_2: 40 };
    const polar = model.amplitudesAndPhases(times, source);
    const parts = model.strainComponents(times, source);
    const polarParts = model.strainAmplitudesAndPhases(times, source);
    expect(parts.map(({ l, m }) => [l, m])).toEqual(model.modes);
    expect(parts.length).toBe(negative ? 10 : 5);
    for (const [index, { l, m, re, im }] of model.complexModes(times, source).entries()) {
      const y = spinWeightedHarmonic(source.iota, Math.PI / 2 - source.phase_c, [l, m]);
      const product = [
        re.map((x, i) => x * y.re - im[i] * y.im),
        re.map((x, i) => x * y.im + im[i] * y.re),
      ];
      expect(peakError(fromPolar(polar[index]), [re, im])).toBeLessThan(1e-12);
      expect(peakError([parts[index].re, parts[index].im], product)).toBeLessThan(1e-12);
      expect(peakError(fromPolar(polarParts[index]), product)).toBeLessThan(1e-12);
    }
    const sum = (key, sign) => times.map((_, i) => parts.reduce((s, p) => s + sign * p[key][i], 0));
    const strain = both(model.evaluate(times, source));
    expect(peakError(strain, [sum("re", 1), sum("im", -1)])).toBeLessThan(1e-12);
  });

  test("of any subset of modes add up, and IMRPhenomT is the (2,2) case", () => {
    const of = (...modes) => new IMRPhenomTHM({ modes }).evaluate(times, SOURCE).plus;
    const [a, b] = [of([5, 5], [2, 1]), of([4, 4], [3, 3])];
    const sum = new IMRPhenomT().evaluate(times, SOURCE).plus.map((x, i) => x + a[i] + b[i]);
    expect(peakError([sum], [thm.evaluate(times, SOURCE).plus])).toBeLessThan(1e-14);
  });

  test("do not depend on the order of the times", () => {
    const order = Array.from(times, (_, i) => (i * 2477) % times.length);
    const { plus } = thm.evaluate(times, SOURCE);
    const shuffled = order.map((i) => times[i]);
    expect([...thm.evaluate(shuffled, SOURCE).plus]).toEqual(order.map((i) => plus[i]));
  });

  test("are the same with the bodies swapped and phase_c moved by pi", () => {
    const swapped = { ...SOURCE, m_1: 20, m_2: 40, s1_z: -0.2, s2_z: 0.3, phase_c: 1 + Math.PI };
    const [ours, theirs] = [swapped, SOURCE].map((source) => both(thm.evaluate(times, source)));
    expect(peakError(ours, theirs)).toBeLessThan(1e-12);
  });

  test("have odd modes of exactly zero for two equal holes", () => {
    for (let mass = 1; mass < 100; mass += 3.3) {
      const twins = { ...SOURCE, m_1: mass, m_2: mass, s1_z: 0.4, s2_z: 0.4 };
      for (const { m, re, im } of thm.complexModes([-0.3, -0.01, 0, 1e-4], twins)) {
        expect(Math.sign(largest([...re, ...im]))).toBe(m % 2 ? 0 : 1);
      }
    }
  });

  test("are finite or refused, out to the edges of the domain", () => {
    const model = new IMRPhenomTHM({ fRef: 0 });
    const far = [-1e18, -1e6, -1, -0.01, 0, 0.01, 1e3, 1e18];
    let evaluated = 0;
    for (const q of [1, 0.5, 0.05, 0.01, 0.005]) {
      const spins = [-1, -0.9, 0, 0.9, 1];
      const batch = model.evaluateBatch(far, {
        ...SOURCE,
        m_2: 40 * q,
        s1_z: spins.flatMap((spin) => [spin, spin]),
        s2_z: spins.flatMap(() => [-1, 1]),
      });
      expect([...batch.plus, ...batch.cross].every(Number.isFinite)).toBe(true);
      evaluated += batch.valid.reduce((sum, valid) => sum + valid);
    }
    expect(evaluated).toBeGreaterThan(40);
  });
});

describe("the reference and the start", () => {
  const phaseAt = (model, time) => model.amplitudesAndPhases([time], SOURCE)[0].phase[0];

  test("are given by frequency or by time, and fRef = 0 is the peak", () => {
    const time = thm.timeOfFrequency(30, SOURCE);
    expectWithin(phaseAt(new IMRPhenomTHM({ fRef: 30 }), time), 0, 1e-9);
    expectWithin(phaseAt(new IMRPhenomTHM({ tRef: -0.25 }), -0.25), 0, 1e-12);
    expectWithin(phaseAt(new IMRPhenomTHM({ fRef: 0 }), 0), 0, 1e-12);
    const byTime = thm.times(SOURCE, { tMin: time, deltaT: 1e-3 });
    expect(byTime).toEqual(thm.times(SOURCE, { fMin: 30, deltaT: 1e-3 }));
    expect(byTime[0] <= time && time < byTime[1]).toBe(true);
    expectWithin(byTime.at(-1), massToSeconds(500, 60), 1e-15);
  });

  test("are found to the tolerance that is set", () => {
    const exact = thm.timeOfFrequency(30, SOURCE);
    const rough = new IMRPhenomTHM({ rtol: 0.05 }).timeOfFrequency(30, SOURCE);
    expect(Math.abs(rough / exact - 1)).toBeGreaterThan(1e-9);
    expect(Math.abs(rough / exact - 1)).toBeLessThan(0.05);
  });

  test("nothing is cut unless observationTime says so", () => {
    const lisa = new IMRPhenomTHM({ fRef: 5e-5 });
    const [source, grid] = [
      { ...SOURCE, m_1: 2e6, m_2: 1e6 },
      { fMin: 5e-5, deltaT: 15 },
    ];
    const whole = lisa.polarizations(source, grid);
    expectWithin((whole.times.length * 15) / 86400, 163, 1);
    expect(peakError(both(whole), both(lisa.evaluate(whole.times, source)))).toBeLessThan(1e-8);
    const last = lisa.polarizations(source, { ...grid, observationTime: 86400 });
    expect(last.times).toEqual(whole.times.slice(-5760));
    expect(peakError([last.plus], [whole.plus.slice(-5760)])).toBeLessThan(1e-8);
  });
});

test("interpolation on a uniform grid stays under 1e-8 of the peak", () => {
  const check = (source) => {
    const dense = thm.polarizations(source, { tMin: -1, deltaT: 2 ** -15 });
    expect(peakError(both(dense), both(thm.evaluate(dense.times, source)))).toBeLessThan(1e-8);
  };
  fc.assert(fc.property(sources, check), { numRuns: 60, seed: 1 });
});

test("a plan writes into given arrays, and a batch marks its invalid rows", () => {
  const plan = thm.plan(times);
  const out = { plus: new Float64Array(times.length), cross: new Float64Array(times.length) };
  expect(plan.evaluate(SOURCE, out)).toBe(out);
  const batch = plan.evaluateBatch({ ...SOURCE, m_1: [-1, 40, 4000] });
  expect([...batch.valid]).toEqual([0, 1, 0]);
  expect(batch.cross.slice(times.length, 2 * times.length)).toEqual(out.cross);
  expect(largest(batch.plus.subarray(0, times.length))).toBe(0);
  expectError(
    () => plan.evaluateBatch({ ...SOURCE, s1_x: [0, 1] }),
    "UNSUPPORTED_PHYSICS",
    /row 1/,
  );
  expectError(() => plan.evaluate(SOURCE, { plus: out.plus }), "INVALID_ARGUMENT", /out/);
  plan.dispose();
  expectError(() => plan.evaluate(SOURCE), "DISPOSED");
});

describe("bad input", () => {
  const on = (grid) => () => thm.polarizations(SOURCE, grid);
  test.each([
    [on({ fMin: 300, deltaT: 1e-3 }), "OUT_OF_DOMAIN", /fMin = 300 Hz is past the peak/],
    [on({ tMin: 1, deltaT: 1e-3 }), "OUT_OF_DOMAIN", /tMin = 1 s is past the peak/],
    [on({ fMin: 0.1, deltaT: 1e-3 }), "LIMIT_EXCEEDED", /33554432.*observationTime/],
    [on({ fMin: 20, deltaT: 1e-300 }), "LIMIT_EXCEEDED", /samples/],
    [on({ fMin: 20, tMin: -1, deltaT: 1 }), "INVALID_ARGUMENT", /Both fMin and tMin/],
    [on({ fMin: 20 }), "INVALID_ARGUMENT", /deltaT is undefined/],
    [on({ fMin: 20, dt: 1 }), "INVALID_ARGUMENT", /no option "dt"/],
    [on(undefined), "INVALID_ARGUMENT", /grid/],
    [() => thm.evaluate([0], { ...SOURCE, m_1: 2e6, m_2: 1e6 }), "OUT_OF_DOMAIN", /fRef = 20/],
    [() => thm.evaluate([0, Number.NaN], SOURCE), "INVALID_ARGUMENT", /times\[1\]/],
    [() => thm.evaluate([0], { ...SOURCE, lambda_1: 5 }), "UNSUPPORTED_PHYSICS", /lambda_1/],
    [() => thm.evaluate([0], { ...SOURCE, iota: undefined }), "MISSING_PARAMETER", /iota/],
    [() => new IMRPhenomTHM({ modes: [[3, 2]] }), "UNSUPPORTED_PHYSICS", /no mode \(3,2\)/],
    [() => new IMRPhenomTHM({ modes: [[2, -2]] }), "INVALID_ARGUMENT", /symmetry/],
    [() => new IMRPhenomTHM({ modes: [2, 2] }), "INVALID_ARGUMENT", /pair/],
    [() => new IMRPhenomTHM({ modes: [] }), "INVALID_ARGUMENT", /at least one/],
    [() => thm.timeOfFrequency(900, SOURCE), "OUT_OF_DOMAIN", /never reaches 900 Hz/],
  ])("is refused: %#", (call, code, words) => {
    expectError(call, code, words);
  });

  test("a step too coarse for the highest mode, or an uncalibrated source, gets a warning", () => {
    const codes = (model, source, deltaT) =>
      model.polarizations(source, { fMin: 20, deltaT }).warnings.map(({ code }) => code);
    expect(codes(thm, SOURCE, 1 / 1024)).toEqual(["UNDERSAMPLED"]);
    expect(codes(new IMRPhenomT(), SOURCE, 1 / 1024)).toEqual([]);
    expect(codes(thm, { ...SOURCE, m_2: 1.5 }, 1 / 4096)).toEqual(["OUTSIDE_CALIBRATION"]);
  });
});

test("a source whose SNR is far from IMRPhenomXAS's is called unphysical, and a sound one is not", () => {
  const [dominant, other] = [new IMRPhenomT({ fRef: 0 }), new IMRPhenomXAS()];
  const psd = PowerSpectrum.advancedLigo();
  const sourceOf = (ratio, s1_z) => ({
    ...SOURCE,
    m_1: 100,
    m_2: 100 / ratio,
    s1_z,
    s2_z: 0,
    iota: 0,
  });
  const isFlagged = ({ code }) => code === "UNPHYSICAL_WAVEFORM";
  for (const [ratio, spin, isSound] of [
    [100, -0.99, false],
    [50, -0.99, false],
    [15, 1, false],
    [100, -0.8, true],
    [30, -0.99, true],
    [100, 0.9, true],
    [6, 1, true],
  ]) {
    const source = sourceOf(ratio, spin);
    const [ours, theirs] = [dominant, other].map((model) =>
      sourceSnr(model, source, psd, { fMin: 12 }),
    );
    const verdicts = [
      Math.abs(ours / theirs - 1) < 0.15,
      !dominant.warnings(source).some(isFlagged),
    ];
    expect(verdicts, `${ratio}, ${spin}`).toEqual([isSound, isSound]);
  }
  // Here only the (3,3) mode blows up.
  expect(dominant.warnings(sourceOf(20, 1)).some(isFlagged)).toBe(false);
  const { warnings } = thm.polarizations(sourceOf(20, 1), { fMin: 20, deltaT: 1 / 4096 });
  expect(warnings.find(isFlagged).message).toMatch(/\(3,3\) mode reaches \d\d\./);
});

test("a mode that vanishes has no frequency", () => {
  const twins = { m_1: 20, m_2: 20, s1_z: 0, s2_z: 0 };
  const model = new IMRPhenomTHM();
  for (const method of ["frequency", "frequencyDerivative"]) {
    expectError(() => model[method]([-1, 0], twins, [3, 3]), "OUT_OF_DOMAIN", /two equal/);
  }
  const unequal = { ...twins, m_1: 20.001 };
  const [third, second] = [3, 2].map((m) => model.frequency([-1], unequal, [m, m])[0]);
  expect(third / second).toBeCloseTo(1.5, 2);
});

test.each([2 ** -8, 2 ** -12, 2 ** -15, 2 ** -17, 2 ** -20])(
  "with a step of %f s, each fortieth of the signal is within 1e-8 of its own peak",
  (deltaT) => {
    const source = { ...SOURCE, m_1: 150, m_2: 20, iota: 1.5 };
    const dense = thm.polarizations(source, { tMin: -Math.min(60, 4e5 * deltaT), deltaT });
    const exact = thm.evaluate(dense.times, source);
    const part = Math.floor(dense.times.length / 40);
    for (let first = 0; first < 40 * part; first += part) {
      const cut = (waveform) => both(waveform).map((row) => row.subarray(first, first + part));
      expect(peakError(cut(dense), cut(exact))).toBeLessThan(1e-8);
    }
  },
);
