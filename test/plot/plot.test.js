import { inflateSync } from "node:zlib";
import { Data, matchedFilter, PowerSpectrum, qTransform } from "chirpwave";
import {
  plotQScan,
  plotSnr,
  plotSpectrum,
  plotStrain,
  plotWaveform,
  plotWaveformSpectrum,
} from "chirpwave/plot";
import { expect, test } from "vitest";
import { flatPsd, sampled, whiteNoise } from "../data/series.js";
import { expectError, expectWithin } from "../expectations.js";

const texts = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map((match) => match[1]);

/** The points of the first curve, and how many strokes they make. */
function curveOf(svg) {
  const path = /<path d="([^"]*)" fill="none" stroke-linejoin/.exec(svg)[1];
  const points = [...path.matchAll(/[ML]([-\d.]+) ([-\d.]+)/g)].map(([, x, y]) => [
    Number(x),
    Number(y),
  ]);
  return { points, strokes: path.split("M").length - 1 };
}

const tickAt = (svg, text) =>
  Number(new RegExp(`<text x="([\\d.]+)"[^>]*middle">${text}<`).exec(svg)[1]);
const highest = (points) => points.reduce((best, point) => (point[1] < best[1] ? point : best));

test("a spectrum has logarithmic axes with units, and its line where it belongs", () => {
  const psd = new PowerSpectrum({
    frequencies: [0, 10, 99, 100, 101, 1000],
    values: [0, 1e-46, 1e-46, 1e-42, 1e-46, 1e-46],
    name: "H1",
  });
  const svg = plotSpectrum(psd);
  expect(texts(svg)).toEqual(
    expect.arrayContaining(["Frequency (Hz)", "ASD (1/√Hz)", "10⁻²²", "H1"]),
  );
  expectWithin(highest(curveOf(svg).points)[0], tickAt(svg, "100"), 0.5);
  expectWithin(tickAt(svg, "100"), (tickAt(svg, "10") + tickAt(svg, "1000")) / 2, 0.01);
  expect(curveOf(plotSpectrum(psd, { fMin: 200, fMax: 300 })).points.length).toBe(2);
  expectError(
    () => plotSpectrum(psd, { fMin: 2000, fMax: 3000 }),
    "INVALID_ARGUMENT",
    "2000 to 3000",
  );
});

test("long strain makes a small file that keeps a one-sample spike and breaks at a gap", () => {
  const formula = (t) => (t > 40 && t < 41 ? NaN : t === 20 ? 5e-21 : 1e-21 * Math.sin(999 * t));
  const svg = plotStrain(sampled(formula, { duration: 64, rate: 4096, startTime: 1e9 }));
  const { points, strokes } = curveOf(svg);
  expect(svg.length).toBeLessThan(70_000);
  expect(strokes).toBe(2);
  expectWithin(highest(points)[0], tickAt(svg, "20"), 0.6);
  expect(texts(svg)).toEqual(
    expect.arrayContaining(["Time (s) from GPS 1000000000", "Strain (10⁻²¹)"]),
  );
});

test("a waveform on an uneven grid has its peak at its time, and a grid that falls is refused", () => {
  const signal = { times: [-1, -0.5, -0.4, 0], plus: [0, 0, 2e-21, 0], cross: [0, 0, 0, 0] };
  const svg = plotWaveform(signal);
  expect(texts(svg)).toEqual(expect.arrayContaining(["Time (s)", "Strain (10⁻²¹)", "h+", "h×"]));
  expectWithin(highest(curveOf(svg).points)[0], tickAt(svg, "−0.4"), 0.5);
  expectError(() => plotWaveform({ ...signal, times: [0, 2, 1, 3] }), "INVALID_ARGUMENT", "rise");
  expectError(() => plotWaveform({ ...signal, cross: [0] }), "INVALID_ARGUMENT", "length of cross");
});

test("a waveform's spectrum shows the modulus, down to five decades below its top", () => {
  const plus = { re: [0, 3e-24, 0, 1e-40], im: [0, 4e-24, -5e-22, 0] };
  const svg = plotWaveformSpectrum({ frequencies: [0, 10, 100, 1000], plus, cross: plus });
  expect(texts(svg)).toEqual(expect.arrayContaining(["Amplitude (1/Hz)", "10⁻²²", "10⁻²⁶"]));
  expect(texts(svg)).not.toContain("10⁻²⁷");
  const [[, first], [across, second], [, third]] = curveOf(svg).points;
  expectWithin(across, tickAt(svg, "100"), 0.5);
  expectWithin((third - second) / (first - second), Math.log10(5e-22 / 1e-40) / 2, 0.02);
});

test("names and titles stay text", () => {
  const name = '<script>"&\0';
  const svg = plotStrain(new Data({ td: [0, 0], deltaT: 1, name }), {
    title: name,
    quantity: name,
  });
  expect(svg).not.toMatch(/<script|\0|NaN/);
  expect(texts(svg).filter((text) => text === "&lt;script&gt;&quot;&amp; ").length).toBe(3);
});

const burst = (time) =>
  sampled((t) => 9 * Math.exp(-(((t - time) / 0.02) ** 2)) * Math.cos(1256 * (t - time)), {
    duration: 8,
    rate: 1024,
  });
const loud = () => whiteNoise(8, 1024, 2).inject(burst(5));

test("an SNR series peaks at the signal's delay", () => {
  const svg = plotSnr(matchedFilter(loud(), burst(2).fd, { psd: flatPsd(2 / 1024, 512) }));
  expectWithin(highest(curveOf(svg).points)[0], tickAt(svg, "3"), 1);
});

test("an SNR series past the limit of an array is refused", () => {
  const series = { startTime: 0, deltaT: 1, magnitude: new Float64Array(2 ** 27 + 1) };
  expectError(() => plotSnr(series), "LIMIT_EXCEEDED", /magnitude/);
});

test("a Q-scan's brightest pixel is at the burst, with high frequencies at the top", () => {
  const settings = {
    whiten: false,
    start: 4.5,
    end: 6.5,
    fMin: 25,
    fMax: 400,
    qMin: 16,
    qMax: 16,
    rows: 40,
    columns: 200,
  };
  const svg = plotQScan(qTransform(loud(), settings));
  const png = Buffer.from(/base64,([^"]*)/.exec(svg)[1], "base64");
  const pixels = inflateSync(png.subarray(png.indexOf("IDAT") + 4));
  expectWithin(pixels.indexOf(255) % 201, 51, 1);
  expectWithin(Math.floor(pixels.indexOf(255) / 201), 9.5, 1);
  expect(texts(svg)).toContain("Normalised energy");
});
