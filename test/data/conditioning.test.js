import { readFileSync } from "node:fs";
import {
  bandpass,
  Data,
  gate,
  highpass,
  lowpass,
  matchedFilter,
  notch,
  PowerSpectrum,
  qTransform,
  resample,
  whiten,
} from "chirpwave";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { fixture } from "../io/files.js";
import { dataFile, describeShared } from "../shared.js";
import { flatPsd, mean, sampled, tabulate } from "./series.js";

const CALLS = { bandpass, highpass, lowpass, notch, resample };
const peers = JSON.parse(readFileSync(fixture("conditioning.json"), "utf8"));

/** The input of test/peers/conditioning.py: its noise, added to `formula`. */
function noisy(formula, duration) {
  let state = 1;
  const draw = () => {
    state = (state * 16807) % 2147483647;
    return state / 2147483647 - 0.5;
  };
  return sampled((t) => draw() + formula(t), { duration, rate: 1024 });
}

const thinned = (values) => [...values.filter((_, i) => i % 97 === 0), values.at(-1)];

describe("agrees with SciPy:", () => {
  const data = noisy((t) => 3 + t, 4);

  test.each(peers.filters)(
    "$call with $arguments",
    ({ call, arguments: given, length, values }) => {
      const { td } = CALLS[call](data, ...given);
      expect(td.length).toBe(length);
      expect(relativeError(thinned(td), values)).toBeLessThan(1e-10);
    },
  );

  test.each(peers.spectra)("Welch's estimate with $options", ({ options, length, values }) => {
    const psd = data.toPsd(options);
    expect(psd.length).toBe(length);
    // Under a boxcar, the power at 0 Hz is nothing but rounding.
    for (const [i, value] of thinned(psd.values).entries()) {
      expectWithin(value, values[i], 1e-10 * values[i] + 1e-30);
    }
  });

  test.each(Object.entries(peers.interpolation.kinds))("%s interpolation", (kind, expected) => {
    const { frequencies, values, wanted } = peers.interpolation;
    const psd = new PowerSpectrum({ frequencies, values }).interpolate(wanted, kind);
    expect(relativeError(psd.values, expected)).toBeLessThan(1e-13);
  });
});

describe("filters", () => {
  const tone = (rate) =>
    sampled((t) => Math.sin(2 * Math.PI * 100 * t), { duration: 2, rate, startTime: 1e9 });
  const middle = (data) => data.crop(1e9 + 0.5, 1e9 + 1.5).td;

  test("move no signal in time", () => {
    expect(relativeError(middle(bandpass(tone(4096), 30, 350)), middle(tone(4096)))).toBeLessThan(
      1e-6,
    );
    for (const rate of [256, 44100]) {
      expect(relativeError(middle(resample(tone(4096), rate)), middle(tone(rate)))).toBeLessThan(
        1e-6,
      );
    }
  });

  test("let nothing fold back from above the new Nyquist frequency", () => {
    expect(Math.max(...middle(resample(tone(4096), 128)))).toBeLessThan(2e-7);
  });

  test("take data of one sample, and refuse what cannot work", () => {
    const one = new Data({ td: [3], deltaT: 1 / 1024 });
    expectWithin(bandpass(one, 30, 350).td[0], 0, 1e-12);
    expectWithin(resample(one, 3072).td[2], 3, 1e-5);
    expectError(() => bandpass(tone(512), 30, 350), "INVALID_ARGUMENT", "256 Hz");
    expectError(() => bandpass(tone(512), 60, 30), "INVALID_ARGUMENT", "above fMin");
    expectError(() => resample(tone(512), 100 * Math.PI), "INVALID_ARGUMENT", "ratio");
    expectError(() => resample(tone(4096), 2 ** 28), "LIMIT_EXCEEDED");
  });
});

test("a gate is zero inside, with half a cosine on either side, and closes gaps", () => {
  const data = sampled((t) => (t >= 1 && t < 1.5 ? NaN : 2), {
    duration: 3,
    rate: 8,
    startTime: 1e9,
  });
  const rise = [0, 1, 2, 3].map((i) => 1 - Math.cos((Math.PI * i) / 4));
  const expected = [2, 2, 2, 2, 2, ...rise.toReversed(), 0, 0, 0, ...rise, ...Array(8).fill(2)];
  expect(relativeError(gate(data, data.gaps, { taper: 0.5 }).td, expected)).toBeLessThan(1e-15);
  expect(gate(data, { start: 0, end: 1e9 + 2 }, { taper: 0 }).td.indexOf(2)).toBe(16);
  expectError(() => gate(data, { start: 1, end: 2 }), "OUT_OF_RANGE", "1000000000");
});

describe("against design noise", () => {
  const psd = PowerSpectrum.advancedLigo();
  const noise = psd.simulateData({
    duration: 64,
    samplingFrequency: 1024,
    startTime: 1e9,
    seed: 5,
  });
  const variance = (values) => mean(values.slice(4096, -4096).map((x) => x * x));

  test("whitened noise has the variance of its share of the band", () => {
    expectWithin(variance(whiten(noise, { psd }).td), 507 / 512, 0.02);
    expectWithin(variance(whiten(noise, { fMin: 128, fMax: 256 }).td), 0.25, 0.02);
    expectError(() => whiten(noise, { psd, fMin: 1 }), "OUT_OF_RANGE", "5 to", "1 Hz");
  });

  test("a matched filter has unit variance in each part", () => {
    const template = {
      re: noise.frequencies.map((f) => (f < 20 ? 0 : f ** (-7 / 6))),
      im: noise.frequencies.map(() => 0),
    };
    const { snr } = matchedFilter(noise, template, { psd });
    for (const part of [snr.re, snr.im]) expectWithin(variance(part), 1, 0.05);
  });
});

test("a matched filter finds a signal's time, phase and SNR", () => {
  const burst = (time, phase) => (t) =>
    Math.exp(-(((t - time) / 0.05) ** 2)) * Math.cos(600 * (t - time) + phase);
  const series = (formula) =>
    sampled(formula, { duration: 4, rate: 1024, startTime: 1e9 }).withTukeyWindow(0);
  const template = series(burst(1, 0));
  const { peak, sigma } = matchedFilter(series(burst(2.25, 0.7)), template.fd, {
    psd: flatPsd(1e-4, 512),
  });
  // In white noise, SNR^2 is 2 / S times the integral of h^2.
  const expected = Math.sqrt((2 / 1e-4) * 0.5 * 0.05 * Math.sqrt(Math.PI / 2));
  expect(peak.time).toBe(1e9 + 1.25);
  expectWithin(peak.phase, 0.7, 1e-9);
  for (const value of [peak.snr, sigma]) expectWithin(value, expected, 1e-9);
  const silent = { re: tabulate(2049, () => 0), im: tabulate(2049, () => 0) };
  expectError(
    () => matchedFilter(template, silent, { psd: flatPsd(1, 512) }),
    "INVALID_ARGUMENT",
    "no measurable power",
  );
});

describe("the Q-transform", () => {
  const chirp = (t) =>
    2 * Math.exp(-((t / 0.03) ** 2)) * Math.sin(2 * Math.PI * (110 + 300 * t) * t);
  const data = noisy((t) => chirp(t - 8.3), 16);

  test("peaks where gwpy's does, within half of one of its tiles", () => {
    const { q, peak } = qTransform(data, {
      fMin: 30,
      fMax: 250,
      whiten: false,
      start: 8,
      end: 8.5,
    });
    expectWithin(q, peers.qPeak.q, 1e-9);
    expectWithin(peak.time, peers.qPeak.time, 0.004);
    expectWithin(peak.frequency / peers.qPeak.frequency, 1, 0.045);
    expectWithin(peak.energy / peers.qPeak.energy, 1, 0.1);
  });

  test("keeps a short burst in a picture of few columns", () => {
    const [coarse, fine] = [16, 2048].map((columns) => qTransform(data, { columns }).peak.energy);
    expectWithin(coarse / fine, 1, 0.05);
  });

  test("refuses a band with no tile in it", () => {
    expectError(() => qTransform(data, { fMin: 600 }), "OUT_OF_RANGE", "600");
    expectError(() => qTransform(data, { qMin: 2 }), "INVALID_ARGUMENT", "qMin");
  });
});

describeShared("GW150914", () => {
  test("has its Q-transform's peak where gwpy 4.1 finds it", async () => {
    const data = await Data.fromFile(dataFile("strain/H-H1_LOSC_4_V2-1126259446-32.hdf5"));
    const { q, peak } = qTransform(data, {
      start: 1126259462.2,
      end: 1126259462.6,
      fMin: 30,
      fMax: 400,
    });
    expectWithin(q, 5.657, 0.001);
    expectWithin(peak.time, 1126259462.422, 0.002);
    expectWithin(peak.frequency, 133, 3);
  });
});
