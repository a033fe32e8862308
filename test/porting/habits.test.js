/** What a script written for ripple, Jim, phentax or riroriro does as a matter of course. */

import * as cw from "chirpwave";
import * as phenomt from "chirpwave/phenomt";
import * as pn from "chirpwave/pn";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { inspiralOf, mergerOf } from "../pn/chain.js";
import { likelihoodOf, network, rest, triggerTime } from "./source.js";

const source = { ...rest, M_c: 28, q: 0.8 };

describe("an array in place of a number", () => {
  const { hzToMass, massToHz, secondsToMass, massToSeconds } = phenomt;
  const CALLS = [
    ...Object.entries({ hzToMass, massToHz, secondsToMass, massToSeconds }).map((entry) => [
      ...entry,
      [20, 60],
    ]),
    ["amplitudeToStrain", phenomt.amplitudeToStrain, [0.4, 400, 60]],
    [
      "spinWeightedHarmonic",
      (...angles) => phenomt.spinWeightedHarmonic(...angles, [3, -2]).im,
      [0.4, 1],
    ],
  ];

  it.each(CALLS)("gives an array, in any argument of %s", (_, call, numbers) => {
    const rows = [numbers, numbers.map((number) => 1.5 * number)];
    const columns = numbers.map((_, index) => rows.map((row) => row[index]));
    expect(call(...columns)).toEqual(Float64Array.from(rows, (row) => call(...row)));
    columns.forEach((column, index) => {
      const expected = Float64Array.from(column, (value) => call(...numbers.with(index, value)));
      expect(call(...numbers.with(index, column))).toEqual(expected);
    });
    expectError(() => call(...columns.with(1, [1, 2, 3])), "INVALID_ARGUMENT", "The length of");
  });

  it("is checked at each row", () => {
    expectError(() => phenomt.hzToMass(20, [60, 0]), "INVALID_ARGUMENT", "totalMass[1]");
  });
});

it("a rotated waveform keeps its times, and so can be conditioned and transformed", () => {
  const signal = new cw.IMRPhenomTHM().polarizations(source, { fMin: 20, deltaT: 1 / 4096 });
  const first = phenomt.conditionPolarizations(cw.rotatePolarizations(signal, 0.4));
  const last = cw.rotatePolarizations(phenomt.conditionPolarizations(signal), 0.4);
  expect(first.times).toEqual(last.times);
  expect(
    relativeError(phenomt.fourierTransform(first).plus, phenomt.fourierTransform(last).plus),
  ).toBeLessThan(1e-13);
});

describe("an inspiral that was thinned before the join", () => {
  const thinned = (inspiral, factor) =>
    Object.fromEntries(
      ["times", "omega", "phase", "plus", "cross"].map((name) => [
        name,
        pn.listSizeReducer(factor, inspiral[name]),
      ]),
    );
  const peakOf = ({ amplitude, inspiralIndex }) => Math.max(...amplitude.subarray(inspiralIndex));

  it.each([
    [36, 29],
    [10, 10],
    [40, 10],
    [100, 2],
  ])("of %d + %d is refused, or has the right peak", (m_1, m_2) => {
    const inspiral = inspiralOf({ m_1, m_2, fLow: 15 });
    const merger = mergerOf(inspiral);
    const peak = peakOf(pn.stitch(inspiral, merger));
    // One sample of the merger moves the peak by 3.2%.
    for (const factor of [2, 5, 10])
      expectWithin(peakOf(pn.stitch(thinned(inspiral, factor), merger)) / peak, 1, 0.035);
    for (let factor = 16; factor <= 300; factor++)
      for (const join of [pn.stitch, pn.matchMerger])
        expectError(
          () => join(thinned(inspiral, factor), merger),
          "INVALID_ARGUMENT",
          /too few samples an orbit|no frequency in common/,
        );
  });

  it("is joined if it has riroriro's own steps, and one that was not thinned at any tolerance", () => {
    const binary = { m_1: 30, m_2: 30, fLow: 40 };
    const fine = inspiralOf(binary, { compat: "riroriro" });
    const merger = mergerOf(fine, { compat: "riroriro" });
    expectWithin(
      peakOf(pn.stitch(thinned(fine, 100), merger)) / peakOf(pn.stitch(fine, merger)),
      1,
      1e-4,
    );
    const peak = (options) => peakOf(pn.stitch(inspiralOf(binary, options), mergerOf(fine)));
    for (const tolerance of [1e-6, 1e-3, 1]) expectWithin(peak({ tolerance }) / peak({}), 1, 0.035);
  });
});

describe("a function in fixedParameters", () => {
  const { ra, ...given } = source;
  const gmst = cw.siderealTime(triggerTime);
  const params = { ...given, longitude: ra - gmst };
  const fromLongitude = (params) => params.longitude + params.gmst;

  it("that reads a missing parameter is refused by its name, also in a batch", () => {
    const likelihood = likelihoodOf({ fixedParameters: { ra: fromLongitude } });
    for (const call of ["evaluate", "evaluateBatch"])
      expectError(
        () => likelihood[call](params),
        "MISSING_PARAMETER",
        "ra reads gmst",
        "siderealTime(triggerTime)",
      );
    expectError(
      () => cw.applyFixedParameters(given, { t_c: (params) => params.trigger_time }),
      "MISSING_PARAMETER",
      "trigger_time",
    );
  });

  it("reads gmst once that is fixed before it", () => {
    const likelihood = likelihoodOf({ fixedParameters: { gmst, ra: fromLongitude } });
    expectWithin(likelihood.evaluate(params), likelihoodOf().evaluate(source), 1e-9);
  });

  it("may look for an optional parameter, and still leave its domain", () => {
    const iota = ({ cos_iota, offset = 0 }) => Math.acos(cos_iota + offset);
    const values = likelihoodOf({ fixedParameters: { iota } }).evaluateBatch({
      ...source,
      cos_iota: [Math.cos(source.iota), 7],
    });
    expectWithin(values[0], likelihoodOf().evaluate(source), 1e-9);
    expect(values[1]).toBe(-Infinity);
  });
});

it("data, noise, detectors and models print as one line", () => {
  const [{ data }] = network.detectors;
  const lines = [
    "Data of H1: 4 s at 1024 Hz from GPS 1187008879",
    "PowerSpectrum: 4097 frequencies from 5 to 8192 Hz",
  ];
  expect([String(data), `${cw.PowerSpectrum.advancedLigo()}`]).toEqual(lines);
  expect(String(cw.Detector.preset("H1", { data }))).toBe(`Detector H1; ${lines[0]}`);
  expect(String(new cw.IMRPhenomD())).toBe("IMRPhenomD with fRef 20 Hz");
  expect(String(new cw.IMRPhenomT({ tRef: -1 }))).toBe(
    "IMRPhenomT of the modes (2,2) with tRef -1 s",
  );
});

describe("what the manual lists as different stays so:", () => {
  it("modes: null is every mode", () => {
    expect(new cw.IMRPhenomTHM({ modes: null }).modes).toHaveLength(10);
  });

  it("a waveform ignores psi", () => {
    const strainAt = (psi) => new cw.IMRPhenomTHM().evaluate([-0.1, 0], { ...source, psi });
    expect(strainAt(0.7)).toEqual(strainAt(0));
  });

  it("time is marginalised over tcRange, so twice the range halves the likelihood", () => {
    const over = (half) =>
      likelihoodOf({ marginalizeTime: true, tcRange: [-half, half] }).evaluate(source);
    expectWithin(over(0.1) - over(0.2), Math.LN2, 1e-6);
  });

  it("a band past the Nyquist frequency is refused", () => {
    expectError(() => likelihoodOf({ fMax: 1024 }), "OUT_OF_RANGE", "512");
  });
});
