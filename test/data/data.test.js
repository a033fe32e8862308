import { Data } from "chirpwave";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { dataFile, describeShared, reference } from "../shared.js";
import { mean, sampled, tabulate, whiteNoise } from "./series.js";

const GPS = 1126259446;

describe("the Fourier transform", () => {
  test.each([64, 45])("of %i samples is the windowed sum times the step", (length) => {
    const data = new Data({ td: tabulate(length, (i) => Math.sin(i * i)), deltaT: 0.05 });
    const sum = (wave) => (k) =>
      0.05 *
      data.td.reduce(
        (s, x, n) => s + x * data.window[n] * wave((-2 * Math.PI * k * n) / length),
        0,
      );
    const bins = Math.floor(length / 2) + 1;
    const direct = { re: tabulate(bins, sum(Math.cos)), im: tabulate(bins, sum(Math.sin)) };
    expect(relativeError(data.fd, direct)).toBeLessThan(1e-13);
    expectWithin(data.frequencies[3], 3 / (length * 0.05), 1e-14);
  });

  test("has a Tukey window that rises for 0.4 s", () => {
    const data = sampled(() => 1, { duration: 4, rate: 64 });
    const rise = (n) => (n < 25.5 ? 0.5 - 0.5 * Math.cos((Math.PI * n) / 25.5) : 1);
    const expected = tabulate(256, (n) => rise(Math.min(n, 255 - n)));
    expect(relativeError(data.window, expected)).toBeLessThan(1e-14);
    expect(data.withTukeyWindow(0.2).window).toEqual(data.window);
    expect(data.withTukeyWindow({ alpha: 0.5 }).window).toEqual(data.withTukeyWindow(0.5).window);
    expect(data.withTukeyWindow(0).window).toEqual(data.td);
    expectError(() => data.withTukeyWindow(1.5), "INVALID_ARGUMENT", "1.5");
    expectError(() => data.withTukeyWindow({ rollOff: 3 }), "INVALID_ARGUMENT", "rollOff");
  });

  test("of a signal in the window's flat part does not depend on the taper", () => {
    const burst = (t) => Math.exp(-((t - 2) ** 2) / 0.01) * Math.sin(200 * t);
    const data = sampled(burst, { duration: 4, rate: 256 });
    const [narrow, wide] = [0.1, 0.4].map((alpha) => data.withTukeyWindow(alpha).fd);
    expect(relativeError(narrow, wide)).toBeLessThan(1e-14);
  });

  test("takes a window of one's own", () => {
    const data = sampled(() => 2, { duration: 1, rate: 4 });
    expect(data.withWindow([0, 1, 3, 0]).fd.re[0]).toBe(2);
    expectError(() => data.withWindow([1, 1]), "INVALID_ARGUMENT", "4 in all");
    expectError(() => data.withWindow([1, NaN, 1, 1]), "INVALID_ARGUMENT", "window[1]");
  });

  test("is sliced with both edges, despite rounding", () => {
    const data = sampled(Math.sin, { duration: 10, rate: 100 });
    const { frequencies, values } = data.frequencySlice(0.3, 0.7);
    expect(frequencies.length).toBe(5);
    expect(values.im).toEqual(data.fd.im.slice(3, 8));
    expectError(() => data.frequencySlice(20, 60), "OUT_OF_RANGE", "50 Hz", "60 Hz");
  });

  test("is inverted by fromFd, which pads a band with zeros", () => {
    const values = { re: [0, 0, 0], im: [0, -2, 0] };
    const data = Data.fromFd(values, [2.75, 3, 3.25], { samplingFrequency: 16, startTime: GPS });
    const sine = tabulate(64, (i) => Math.sin((2 * Math.PI * 3 * i) / 16));
    expect(relativeError(data.td, sine)).toBeLessThan(1e-14);
    expect(relativeError(data.frequencySlice(2.75, 3.25).values, values)).toBe(0);
    expect(Data.fromFd(values, [2.75, 3, 3.25]).samplingFrequency).toBe(6.5);
    expectError(() => Data.fromFd(values, [1, 2, 4]), "INVALID_ARGUMENT", "spacing");
    expectError(() => Data.fromFd(values, [1e9, 1e9 + 1, 1e9 + 2]), "LIMIT_EXCEEDED");
  });
});

describe("times", () => {
  test("a crop off the grid has the length asked for", () => {
    const data = sampled((t) => t, { duration: 32, rate: 4096, startTime: GPS });
    const cropped = data.crop(GPS + 14.4, GPS + 18.4);
    expect([cropped.length, cropped.startTime]).toEqual([16384, GPS + 58982 / 4096]);
    expect(cropped.td[0]).toBe(58982 / 4096);
    expectError(() => data.crop(GPS - 1, GPS + 3), "OUT_OF_RANGE", `${GPS}`, `${GPS - 1}`);
    expectError(() => data.crop(GPS + 3, GPS + 1), "INVALID_ARGUMENT", "no sample");
  });

  test("a step of 0.001 s stays exact through crops at GPS times", () => {
    const start = 1142726468;
    let data = new Data({ td: tabulate(3000, (i) => i), deltaT: 0.001, startTime: start });
    for (let step = 1; step <= 200; step++) {
      data = data.crop(start + 0.007 * step, start + 3);
      expect([data.td[0], data.length, data.deltaT]).toEqual([7 * step, 3000 - 7 * step, 0.001]);
    }
  });

  test("an injection lands on its sample, though (10.1 - 10) / 0.1 < 1", () => {
    const data = new Data({ td: new Float64Array(10), deltaT: 0.1, startTime: 10 });
    const at = (startTime) => data.inject(new Data({ td: [1, 2, 3, 4], deltaT: 0.1, startTime }));
    expect([...at(10.1)]).toEqual([0, 1, 2, 3, 4, 0, 0, 0, 0, 0]);
    expect([...at(9.8)]).toEqual([3, 4, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect(mean(data.td)).toBe(0);
    expectError(() => at(10.15), "INVALID_ARGUMENT", "10.15");
    expectError(() => at(12), "OUT_OF_RANGE", "12");
  });

  test("one NaN second is an error with its span, and harmless elsewhere", () => {
    const holed = (t) => (t >= 20 && t < 21 ? NaN : Math.sin(t));
    const data = sampled(holed, { duration: 32, rate: 64, startTime: GPS, name: "H1" });
    expect(data.gaps).toEqual([{ start: GPS + 20, end: GPS + 21 }]);
    for (const use of [() => data.fd, () => data.toPsd()]) {
      expectError(use, "INVALID_DATA", "H1", `GPS ${GPS + 20} to ${GPS + 21}`);
    }
    expect(data.crop(GPS, GPS + 20).fd.re.every(Number.isFinite)).toBe(true);
  });

  test("the caller's array is not shared", () => {
    const td = Float64Array.of(1, 2);
    const data = new Data({ td, deltaT: 1 });
    td[0] = 5;
    expect(data.td[0]).toBe(1);
  });
});

describe("Welch's estimate", () => {
  test("refuses padding that is shorter than a segment, and an unknown trend", () => {
    const noise = whiteNoise(8, 64, 1);
    expectError(
      () => noise.toPsd({ paddedDuration: 2 }),
      "INVALID_ARGUMENT",
      /paddedDuration.*4 s/,
    );
    expectError(() => noise.toPsd({ paddedDuration: 1e9 }), "LIMIT_EXCEEDED");
    expectError(
      () => noise.toPsd({ detrend: false }),
      "INVALID_ARGUMENT",
      /constant, linear, none/,
    );
  });

  const level = (data, average) => mean(data.toPsd({ segmentDuration: 1, average }).values) * 128;

  test("of unit white noise is 2 / rate, and a glitch barely moves the median", () => {
    const noise = whiteNoise(256, 256, 1);
    expectWithin(mean(noise.td.map((x) => x * x)), 1, 0.02);
    expectWithin(level(noise, "mean"), 1, 0.03);
    expectWithin(level(noise, "median"), 1, 0.03);
    const glitched = noise.inject(new Data({ td: [1000], deltaT: 1 / 256, startTime: 100.25 }));
    expect(level(glitched, "mean")).toBeGreaterThan(10);
    expectWithin(level(glitched, "median"), level(noise, "median"), 0.01);
  });

  test("refuses settings that cannot work", () => {
    const noise = whiteNoise(2, 64, 1);
    expectError(() => noise.toPsd({ segmentDuration: 4 }), "OUT_OF_RANGE", "4 s", "2 s");
    expectError(() => noise.toPsd({ overlap: 2 }), "INVALID_ARGUMENT", "fraction");
    expectError(() => noise.toPsd({ window: "kaiser" }), "INVALID_ARGUMENT", "hann");
    expectError(() => noise.toPsd({ nperseg: 4 }), "INVALID_ARGUMENT", "segmentDuration");
  });
});

describeShared("on real strain", () => {
  test("Welch's estimate agrees with SciPy", async () => {
    for (const { file, options, frequencies, values } of reference("welch")) {
      const psd = (await Data.fromFile(dataFile(file))).toPsd(options).interpolate(frequencies);
      for (const [i, value] of values.entries()) expectWithin(psd.values[i] / value, 1, 1e-6);
    }
  });
});
