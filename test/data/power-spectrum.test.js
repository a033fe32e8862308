import { PowerSpectrum } from "chirpwave";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { mean, tabulate } from "./series.js";

describe("interpolation", () => {
  test("never extrapolates", () => {
    const psd = PowerSpectrum.advancedLigo();
    expectError(() => psd.interpolate([1, 20]), "OUT_OF_RANGE", "covers 5 to", "but 1 Hz");
    expectError(() => psd.interpolate([20, 8500, 9000]), "OUT_OF_RANGE", "9000 Hz");
    expect(psd.interpolate([5, 8192]).length).toBe(2);
  });

  test("reaches an edge that rounding has moved", () => {
    const frequencies = tabulate(100, (i) => 30 + i * 3.9728419010669254);
    const psd = new PowerSpectrum({ frequencies, values: frequencies.map((f) => 1e-46 * f) });
    const wanted = [30 * (1 - 2e-16), 31, frequencies[99] * (1 + 4e-16)];
    const { values } = psd.interpolate(wanted);
    for (const [i, f] of wanted.entries()) expectWithin(values[i] / 1e-46, f, 1e-12);
  });

  test.each([0, -1, NaN, Infinity])("names the frequency of a %d that is used", (bad) => {
    const psd = new PowerSpectrum({ frequencies: [10, 20, 30, 40], values: [1, 3, bad, 1] });
    expectError(() => psd.interpolate([15, 25]), "INVALID_DATA", `${bad} at 30 Hz`);
    for (const kind of ["linear", "cubic"]) {
      expect([...psd.interpolate([15, 20, 40], kind).values]).toEqual([2, 3, 1]);
    }
  });

  test.each([
    ["quadratic", (f) => 1 + f * f],
    ["cubic", (f) => 1 + f ** 3],
    ["log", (f) => f ** -4.5],
  ])("%s is exact for its own family", (kind, formula) => {
    const frequencies = tabulate(9, (i) => 1.4 ** i);
    const psd = new PowerSpectrum({ frequencies, values: frequencies.map(formula) });
    const wanted = tabulate(50, (i) => 1.01 + 0.27 * i);
    const { values } = psd.interpolate(wanted, kind);
    for (const [i, f] of wanted.entries()) expectWithin(values[i] / formula(f), 1, 1e-12);
  });

  test("refuses a spline that dips below zero", () => {
    const psd = new PowerSpectrum({ frequencies: [1, 2, 3, 4, 5], values: [1, 1, 1e4, 1, 1] });
    expectError(() => psd.interpolate([1.5], "cubic"), "INVALID_DATA", "1.5 Hz", "linear");
  });
});

describe("simulated noise", () => {
  const design = () => PowerSpectrum.advancedLigo();
  const options = { duration: 256, samplingFrequency: 1024, seed: 3 };

  test("has the spectrum asked for, and nothing below the table", () => {
    const noise = design().simulateData(options);
    const { frequencies, values } = noise.toPsd({ average: "mean" }).frequencySlice(20, 500);
    const wanted = design().interpolate(frequencies).values;
    expectWithin(mean(values.map((value, i) => value / wanted[i])), 1, 0.01);
    const below = noise.withTukeyWindow(0).frequencySlice(0, 4.9).values.re;
    expect(Math.max(...below.map(Math.abs))).toBeLessThan(1e-33);
  });

  test("depends on the seed and the name alone", () => {
    const draw = (changes) => design().simulateData({ ...options, duration: 1, ...changes }).td;
    expect(draw({ startTime: 5 })).toEqual(draw({}));
    expect(draw({ seed: 4 })).not.toEqual(draw({}));
    expect(draw({ name: "L1" })).not.toEqual(draw({ name: "H1" }));
    expectError(() => draw({ duration: 1e9 }), "LIMIT_EXCEEDED");
    expectError(() => draw({ seed: undefined }), "INVALID_ARGUMENT", "seed");
  });
});

test("a table knows its spacing, if it has one", () => {
  const psd = PowerSpectrum.advancedLigo(tabulate(9, (i) => 20 + i / 4));
  expect([psd.deltaF, psd.duration, psd.samplingFrequency]).toEqual([0.25, 4, 44]);
  expect([...psd.frequencySlice(20.25, 20.5).frequencies]).toEqual([20.25, 20.5]);
  expectError(() => PowerSpectrum.advancedLigo().deltaF, "INVALID_ARGUMENT", "even spacing");
  expectError(() => new PowerSpectrum({ frequencies: [2, 1], values: [1, 1] }), "INVALID_ARGUMENT");
});
