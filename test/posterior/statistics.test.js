import { readFileSync } from "node:fs";
import { credibleLevels, ppTest, skyArea, summarizeSamples } from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { ring, spot, twoSpots } from "./draws.js";

const scipy = JSON.parse(readFileSync(new URL("../fixtures/calibration.json", import.meta.url)));
const levels = (length, power) =>
  Float64Array.from({ length }, (_, at) => (((at + 1) * ((5 ** 0.5 - 1) / 2)) % 1) ** power);

it("has NumPy's quantiles, and leaves the samples in their order", () => {
  const x = levels(37, 2);
  Object.values(summarizeSamples({ x }).x).forEach((own, at) => {
    expectWithin(own, scipy.quantiles[at], 1e-14);
  });
  expect(x).toEqual(levels(37, 2));
  expect(summarizeSamples({ x: [3] })).toEqual({ x: { lower: 3, median: 3, upper: 3 } });
});

it("gives the share of samples below the truth, for what is sampled and has one", () => {
  const samples = {
    a: [1, 2, 3, 4],
    fixed: [0, 0, 0, 0],
    b: [4, 3, 2, 1],
    logLikelihood: [1, 2, 1, 2],
  };
  expect(credibleLevels(samples, { a: 3, b: 9, fixed: 0, other: 1 })).toEqual({ a: 0.5, b: 1 });
});

// Above 140 levels SciPy's own values are approximations.
it.each(scipy.tests)(
  "has SciPy's p-values for $count injections",
  ({ count, powers, pValues, combined }) => {
    const found = ppTest(
      Object.fromEntries(powers.map((power, at) => [`p${at}`, levels(count, power)])),
    );
    const tolerance = count <= 140 ? 1e-5 : 1e-3;
    Object.values(found.pValues).forEach((own, at) => {
      expectWithin(own / pValues[at], 1, tolerance);
    });
    expectWithin(found.combinedPValue / combined, 1, powers.length * tolerance);
  },
);

it("rejects levels that are all at one end, without a NaN", () => {
  expect(ppTest({ a: new Float64Array(50), b: levels(50, 1) }).combinedPValue).toBeLessThan(1e-100);
});

describe("the area of a credible region on the sky", () => {
  it.each([
    ["a spot of 5 square degrees across 0 h", (seed) => spot([0, 0.3], 1e4, 2000, seed)],
    ["a spot on the pole", (seed) => spot([0, Math.PI / 2], 300, 2000, seed)],
    ["half of the sky", (seed) => spot([2, -0.7], 2, 2000, seed)],
    ["the whole sky", (seed) => spot([2, -0.7], 1e-6, 2000, seed)],
    ["a ring 3.5 degrees wide", (seed) => ring([4, 0.4], 0.015, 2000, seed)],
    ["a ring half a degree wide", (seed) => ring([4, 0.4], 0.002, 2000, seed)],
    ["two opposite spots", (seed) => twoSpots(1e4, 2000, seed)],
  ])("is the closed form's for %s", (_, draw) => {
    const ratios = [1, 2, 3, 4].map(draw).map(({ samples, area }) => skyArea(samples) / area(0.9));
    // From 2,000 samples the 90% radius alone leaves the area 3% uncertain.
    for (const ratio of ratios) expectWithin(ratio, 1, 0.12);
    expectWithin(ratios.reduce((a, b) => a + b) / 4, 1, 0.06);
    const { samples, area } = draw(5);
    expectWithin(skyArea(samples, 0.5) / area(0.5), 1, 0.15);
  });

  it("does not shrink when samples are repeated, and is zero for a fixed position", () => {
    const { ra, dec } = spot([1, 1], 1e3, 500, 1).samples;
    const repeated = { ra: [...ra, ...ra, ...ra], dec: [...dec, ...dec, ...dec] };
    expectWithin(skyArea(repeated) / skyArea({ ra, dec }), 1, 0.01);
    expect(skyArea({ ra: [1, 1, 1], dec: [0.2, 0.2, 0.2] })).toBe(0);
  });
});

it.each([
  [() => summarizeSamples({ a: [1, 2], b: [1] }), /b has 1 samples/],
  [() => summarizeSamples({ a: [] }), /at least one/],
  [() => summarizeSamples({ a: [1, Number.NaN] }), /a\[1\] is NaN/],
  [() => ppTest({ a: [0.5, 1.2] }), /a\[1\] is 1.2/],
  [() => ppTest({}), /at least one/],
  [() => skyArea({ ra: [1] }), /samples.dec/],
  [() => skyArea({ ra: [10], dec: [-45] }), /radians/],
  [() => skyArea({ ra: [1], dec: [0] }, 90), /between 0 and 1/],
])("refuses bad samples: %#", (call, words) => void expectError(call, "INVALID_ARGUMENT", words));
