/** Bounds that cut a result are named, and summaries mean what they say. */

import {
  IMRPhenomD_NRTidalv2,
  IMRPhenomT,
  summarizeSamples,
  TransientLikelihoodFD,
} from "chirpwave";
import {
  analysisModels,
  analysisWaveform,
  fit,
  prepareAnalysis,
  resultFiles,
  sample,
} from "chirpwave/analysis";
import { plotCorner } from "chirpwave/plot";
import { describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { codesOf, eventWith, fitOf, messagesOf, PRIOR, SOURCE, sampleOf } from "./events.js";

/** Fixing these keeps a test short. */
const KNOWN = { ra: SOURCE.ra, dec: SOURCE.dec, psi: SOURCE.psi };
const SPINLESS = { s1_z: 0, s2_z: 0 };

describe.each([
  ["fit", fitOf],
  ["sample", sampleOf],
])("%s", (_, run) => {
  it.each([
    ["M", { M: [10, 52] }, 52],
    ["M", { M: [64, 200] }, 64],
    ["m_1", { m_1: [5, 27] }, 27],
    ["m_2", { m_2: [31, 100] }, 31],
    ["chi_eff", { chi_eff: [-1, -0.1] }, -0.1],
    ["M_c", { m_1: [20, 60], m_2: [10, 40], M_c: [26.5, 40] }, 26.5],
    ["d_L", { d_L: [50, 600] }, 600],
    ["d_L", { d_L: [2500, 9000] }, 2500],
    ["q", { q: [0.1, 0.25] }, 0.25],
  ])("names the bound of %s in %j", async (name, prior, bound) => {
    const result = await run(eventWith(), { prior: { ...PRIOR, ...prior } });
    expect(messagesOf(result, "ON_PRIOR_EDGE")).toMatch(new RegExp(`\\b${name} .* at ${bound}\\b`));
  });

  it("names no constraint that is far from the result", async () => {
    const prior = { ...PRIOR, M: [10, 100], chi_eff: [-0.6, 0.7], m_1: [5, 80], d_L: [50, 5000] };
    expect(codesOf(await run(eventWith(), { prior }))).toEqual([]);
  });

  it("raises fMin for a signal that is longer than the data, and says so", async () => {
    const event = eventWith({ source: { M_c: 6, d_L: 500 } });
    const result = await run(event, { prior: { M_c: [5, 7] } });
    // From there the lightest binary of the prior lasts 4.9 s, to leading order.
    expect([codesOf(result), result.analysis.fMin]).toEqual([["F_MIN_RAISED"], 30.5]);
    expect(result.warnings[0].message).toMatch(/fMin was raised to 30\.5 Hz/);
  });
});

it("raises fMin alike in fit and sample where only some of the prior is too long", async () => {
  const [event, settings] = [
    eventWith({ source: { M_c: 6, d_L: 500 } }),
    { prior: { ...SPINLESS, q: 0.7, M_c: [5.5, 12] } },
  ];
  const [best, posterior] = [await fitOf(event, settings), await sampleOf(event, settings)];
  expect(best.analysis.fMin).toBeGreaterThan(25);
  expect(posterior.analysis).toEqual(best.analysis);
  for (const result of [best, posterior]) expect(codesOf(result)).toEqual(["F_MIN_RAISED"]);
});

describe("the reference frequency", () => {
  const heavy = { M_c: 648 * (0.7 / 1.7 ** 2) ** 0.6, d_L: 1200, ...SPINLESS };
  const settings = {
    model: "IMRPhenomT",
    prior: { ...KNOWN, ...SPINLESS, M_c: [100, 400] },
    fMin: 10,
  };
  const event = () =>
    eventWith({ source: heavy, waveform: new IMRPhenomT({ fRef: 5 }), fMin: 8, hasNoise: false });

  it("is lowered so that a time-domain model keeps the heaviest sources", async () => {
    const result = await fitOf(event(), settings);
    expect(result.analysis.fRef).toBeLessThan(7);
    expect(codesOf(result)).not.toContain("PRIOR_OUTSIDE_DOMAIN");
    expectWithin(result.parameters.M, 648, 25);
  });

  it("is kept where it is set, and what drops out of the prior is then said", async () => {
    const result = await fitOf(event(), { ...settings, fRef: 20 });
    expect(result.analysis.fRef).toBe(20);
    expect(messagesOf(result, "PRIOR_OUTSIDE_DOMAIN")).toMatch(/about \d\d% of the prior.*fRef/);
  });

  it("is 20 Hz wherever no source is lost", () => {
    for (const model of Object.keys(analysisModels))
      expect(analysisWaveform({ model, prior: { M_c: [1, 40] } }).fRef).toBe(20);
    expect(analysisWaveform({ model: "IMRPhenomXAS", prior: { M_c: [100, 400] } }).fRef).toBe(20);
    expect(
      analysisWaveform({ model: "IMRPhenomT", prior: { M_c: [4, 200], M: [10, 150] } }).fRef,
    ).toBe(20);
  });

  it("says which part of a prior of the tides no model has", async () => {
    const event = eventWith({
      source: { M_c: 1.4, s1_z: 0, d_L: 60, lambda_1: 200, lambda_2: 400 },
      waveform: new IMRPhenomD_NRTidalv2(),
    });
    const prior = { M_c: [1.39, 1.41], lambda_tilde: [0, 1000], delta_lambda_tilde: [-500, 500] };
    expect(codesOf(await fitOf(event, { model: "IMRPhenomD_NRTidalv2", prior }))).toContain(
      "PRIOR_OUTSIDE_DOMAIN",
    );
  });
});

describe("body 1", () => {
  const masses = (m_1, m_2) => ({ M_c: (m_1 * m_2) ** 0.6 / (m_1 + m_2) ** 0.2, q: m_2 / m_1 });

  it.each([
    ["IMRPhenomD", { ...masses(43.8, 17.5), d_L: 800 }, [10, 80]],
    ["IMRPhenomXAS", { ...masses(43.8, 17.5), d_L: 800 }, [10, 80]],
    [
      "TaylorF2",
      { ...masses(2.4, 1.8), d_L: 150, s1_z: 0, lambda_1: 100, lambda_2: 900 },
      [1.79, 1.81],
      [2.38, 2.42],
    ],
    [
      "IMRPhenomD_NRTidalv2",
      { ...masses(2.4, 1.8), d_L: 150, s1_z: 0, lambda_1: 100, lambda_2: 900 },
      [1.79, 1.81],
      [2.38, 2.42],
    ],
  ])(
    "is the heavier in every sample of %s, which keeps its ln L",
    async (model, source, first, second = first) => {
      const event = eventWith({ source, waveform: new analysisModels[model](), fMin: 18 });
      const analysis = prepareAnalysis(event, {
        model,
        prior: { ...KNOWN, m_1: first, m_2: second },
      });
      const result = await sample(analysis, { effectiveSamples: 10 });
      const { samples } = result;
      expect(samples.q.length).toBeGreaterThan(10);
      expect(samples.q.every((q, row) => q <= 1 && samples.m_1[row] >= samples.m_2[row])).toBe(
        true,
      );
      const likelihood = new TransientLikelihoodFD({
        ...analysis.likelihoodOptions,
        fMin: result.analysis.fMin,
      });
      const spellings = [
        ["m_1", "m_2", "lambda_1", "lambda_2"],
        ["M_c", "q", "lambda_tilde", "delta_lambda_tilde"],
      ];
      for (const spelling of spellings) {
        const names = [...spelling, ...Object.keys(SOURCE).slice(2)].filter(
          (name) => name in samples,
        );
        const values = likelihood.evaluateBatch(
          Object.fromEntries(names.map((name) => [name, samples[name].slice(0, 50)])),
        );
        for (const [row, value] of values.entries())
          expectWithin(value, samples.logLikelihood[row], 1e-5);
      }
    },
  );

  it("is the heavier in the summary, the fit and the file for bilby", async () => {
    const event = {
      ...eventWith({ source: { ...masses(43.8, 17.5), d_L: 500 } }),
      simulated: { m_1: 17.5, m_2: 43.8, s1_z: 0, s2_z: 0.1 },
    };
    const analysis = prepareAnalysis(event, { prior: { m_1: [10, 80], m_2: [10, 80] } });
    const result = await sample(analysis, { effectiveSamples: 500 });
    expectWithin(result.summary.m_1.median, 43.8, 5);
    expectWithin(result.summary.m_2.median, 17.5, 2.5);
    expect([result.simulated, codesOf(result)]).toEqual([
      { m_1: 43.8, m_2: 17.5, s1_z: 0.1, s2_z: 0 },
      [],
    ]);
    const { posterior } = JSON.parse(
      new TextDecoder().decode((await resultFiles(analysis, result)).get("bilby_result.json")),
    );
    expect(Math.max(...posterior.content.mass_ratio)).toBeLessThanOrEqual(1);
    const forced = prepareAnalysis(event, { prior: { m_1: [10, 25], m_2: [30, 80] } });
    expect((await fit(forced)).parameters.m_1).toBeGreaterThan(30);
  });

  it.each(["IMRPhenomT", "IMRPhenomTHM"])(
    "is the heavier in a fit of %s, which keeps its ln L",
    async (model) => {
      const event = eventWith({
        source: { ...masses(43.8, 17.5), d_L: 500, iota: 1 },
        waveform: new analysisModels[model](),
        fMin: 18,
      });
      const analysis = prepareAnalysis(event, {
        model,
        prior: { ...KNOWN, s1_z: 0, s2_z: 0.1, m_1: [15, 20], m_2: [40, 48] },
      });
      const { parameters, logLikelihood } = await fit(analysis);
      expect(parameters.m_1).toBeGreaterThan(40);
      expectWithin(
        new TransientLikelihoodFD(analysis.likelihoodOptions).evaluate(parameters),
        logLikelihood,
        1e-6,
      );
    },
  );
});

describe("the interval of an angle", () => {
  it("lies on the circle for a source at ra 0.005", async () => {
    const event = eventWith({
      names: ["H1", "L1", "V1"],
      source: { ra: 0.005, dec: 0.3, d_L: 300 },
      hasNoise: false,
    });
    const { summary, samples } = await sampleOf(event);
    expect(Math.max(...samples.ra) - Math.min(...samples.ra)).toBeGreaterThan(6);
    expect(summary.ra.upper - summary.ra.lower).toBeLessThan(0.1);
    expect(summary.ra.lower < 0.005 && 0.005 < summary.ra.upper).toBe(true);
    expect(plotCorner(samples, { parameters: ["ra"] })).toMatch(/0\.00\d+ \+0\.0\d+ −0\.0\d+/);
  });

  it.each([
    ["psi", Math.PI],
    ["phase_c", 2 * Math.PI],
  ])("is that of the samples before they were wrapped, for %s", (name, period) => {
    const spread = Float64Array.from(
      { length: 1001 },
      (_, row) => period - 0.02 + (0.2 * Math.tan((row - 500) / 400)) / 3,
    );
    const [wrapped, whole] = [
      summarizeSamples({ [name]: spread.map((own) => own % period) })[name],
      summarizeSamples({ x: spread }).x,
    ];
    for (const key of ["lower", "median", "upper"]) expectWithin(wrapped[key], whole[key], 1e-12);
  });

  it("keeps its usual range where the angle is not measured", () => {
    const ra = Float64Array.from({ length: 1000 }, (_, row) => (2 * Math.PI * (row + 0.5)) / 1000);
    expect(summarizeSamples({ ra }).ra).toEqual(summarizeSamples({ x: ra }).x);
  });
});
