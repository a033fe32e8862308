/** Every form of the masses that Jim's conversions know gives the same source, wherever one is taken. */

import * as cw from "chirpwave";
import { analysisPrior, fit, prepareAnalysis, simulatedEvent } from "chirpwave/analysis";
import * as phenomt from "chirpwave/phenomt";
import * as pn from "chirpwave/pn";
import * as tidal from "chirpwave/tidal";
import { describe, expect, it, onTestFinished } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { chirpwave } from "../processes.js";
import { frequencies, likelihoodOf, network, rest, times } from "./source.js";

const [m_1, m_2] = [65 / 1.8, (65 * 0.8) / 1.8];
const eta = (m_1 * m_2) / 65 ** 2;
const M_c = 65 * eta ** 0.6;
const FORMS = [
  { M: 65, q: 0.8 },
  { M: 65, eta },
  { M_c, q: 0.8 },
  { M_c, eta },
];
const components = { ...rest, m_1, m_2 };
const [model, thm] = [new cw.IMRPhenomXAS(), new cw.IMRPhenomTHM()];

describe.each(FORMS)("%o", (masses) => {
  const source = { ...rest, ...masses };
  const [scale, ratio] = Object.keys(masses);

  it("is the same source in every model", () => {
    for (const [name, Model] of Object.entries(cw.waveformPresets)) {
      const tides =
        name.includes("NRTidal") || name === "TaylorF2" ? { lambda_1: 1, lambda_2: 2 } : {};
      const strain = (params) => new Model().evaluate(frequencies, { ...params, ...tides });
      expect(relativeError(strain(source), strain(components)), name).toBeLessThan(1e-11);
    }
    expect(
      relativeError(thm.evaluate(times, source), thm.evaluate(times, components)),
    ).toBeLessThan(1e-8);
    const plus = (params) =>
      pn.waveform({ ...params, s1_z: 0, s2_z: 0 }, { fMin: 25, deltaT: 1 / 2048 }).plus;
    expect(relativeError(plus(source), plus(components))).toBeLessThan(1e-8);
    expect(relativeError(Object.values(pn.getMAndEta(masses)), [65, eta])).toBeLessThan(1e-14);
  });

  it("has the same likelihood, alone, in a batch, binned and on workers", async () => {
    const pool = await cw.WorkerPool.create({ size: 1 });
    onTestFinished(() => pool.dispose());
    const binned = new cw.HeterodynedTransientLikelihoodFD({
      ...network,
      referenceParameters: source,
    });
    const expected = likelihoodOf().evaluate(components);
    const columns = { ...source, [scale]: [masses[scale], -1] };
    for (const likelihood of [likelihoodOf(), binned]) {
      expectWithin(likelihood.evaluate(source), expected, 1e-6);
      const batch = likelihood.evaluateBatch(columns);
      expectWithin(batch[0], expected, 1e-6);
      expect(batch[1]).toBe(-Infinity);
      expect(await (await pool.load(likelihood)).evaluateBatch(columns)).toEqual(batch);
    }
  });

  it("has derivatives by its own names, which differences confirm", () => {
    const likelihood = likelihoodOf();
    const { gradient } = likelihood.gradient(source);
    for (const name of [scale, ratio]) {
      const step = 1e-6 * source[name];
      const [up, down] = [step, -step].map((shift) => ({
        ...source,
        [name]: source[name] + shift,
      }));
      const slope = (of) => Array.from(of(up), (value, at) => (value - of(down)[at]) / (2 * step));
      const [lnL] = slope((params) => [likelihood.evaluate(params)]);
      expectWithin(gradient[name] / lnL, 1, 1e-5);
      const inFrequency = slope((params) => model.evaluate(frequencies, params).plus.re);
      expect(
        relativeError(model.jacobian(frequencies, source)[name].plus.re, inFrequency),
      ).toBeLessThan(1e-5);
      const inTime = slope((params) => thm.evaluate(times, params).plus);
      expect(relativeError(thm.jacobian(times, source)[name].plus, inTime)).toBeLessThan(1e-3);
    }
  });

  it("gives every other quantity", () => {
    const [derived, expected] = [source, components].map(cw.deriveParameters);
    expect(Object.keys(derived).sort()).toEqual(Object.keys(expected).sort());
    for (const name in expected) expectWithin(derived[name], expected[name], 1e-12);
    expect(cw.deriveParameters(masses)).toEqual({ ...cw.convertMasses(masses), ...masses });
  });

  it("can be the source's own masses in a horizon", () => {
    const horizon = (own) =>
      cw.horizon(model, { ...own, s1_z: 0, s2_z: 0 }, network.detectors[0].psd).distance;
    const own = { [`${scale}_source`]: masses[scale], [ratio]: masses[ratio] };
    expectWithin(horizon(own) / horizon({ m_1_source: m_1, m_2_source: m_2 }), 1, 1e-6);
  });
});

describe("the total mass", () => {
  it("must agree with another spelling, and lie in its domain", () => {
    expectError(
      () => model.evaluate(frequencies, { ...components, M: 66 }),
      "CONFLICTING_PARAMETERS",
      "M = 66",
    );
    expectError(
      () => model.evaluate(frequencies, { ...rest, M: -65, q: 1 }),
      "OUT_OF_DOMAIN",
      "M = -65",
    );
    expectError(
      () => model.evaluate(frequencies, { ...rest, M: 65 }),
      "MISSING_PARAMETER",
      "total mass M",
    );
  });

  it("is searched and sampled under a prior, with constraints on the other forms", async () => {
    const prior = {
      ...rest,
      M: cw.uniform(50, 80),
      q: cw.uniform(0.4, 1),
      m_1: cw.constraint(0, 45),
    };
    const draws = cw.deriveParameters(cw.samplePrior(prior, 500, { seed: 1 }));
    expectWithin(Math.max(...draws.m_1), 44.75, 0.25);
    const likelihood = likelihoodOf();
    const best = await cw.maximizeLikelihood(likelihood, prior, { seed: 1 });
    expect(best.logLikelihood).toBeGreaterThanOrEqual(likelihood.evaluate(components));
    expect(best.warnings.map(({ code }) => code)).not.toContain("UNUSED_PARAMETER");
    const { samples } = await cw.samplePosterior(likelihood, prior, {
      seed: 1,
      effectiveSamples: 300,
    });
    const { lower, upper } = cw.summarizeSamples(samples).M;
    expect([lower < best.parameters.M, best.parameters.M < upper, upper - lower < 8]).toEqual([
      true,
      true,
      true,
    ]);
  });

  it("takes the place of M_c in an analysis if it has a value or a shape, and a ratio", async () => {
    const fixed = analysisPrior({ prior: { M: 65, q: 0.8 } });
    expect([fixed.M, fixed.q, fixed.M_c]).toEqual([65, 0.8, undefined]);
    expect(analysisPrior({ prior: { M: [50, 80], q: [0.5, 1] } }).M_c).toEqual(cw.uniform(4, 200));
    const event = simulatedEvent();
    const { parameters } = await fit(
      prepareAnalysis(event, { prior: { M: cw.uniform(50, 100), q: [0.5, 1] } }),
    );
    expectWithin(parameters.M, event.simulated.m_1 + event.simulated.m_2, 5);
  });

  it("is a parameter of the commands", async () => {
    const snr = async (...masses) =>
      JSON.parse((await chirpwave("snr", ...masses, "d_L=400", "--json")).stdout).snr;
    expectWithin((await snr("M=65", "q=0.8")) / (await snr(`m_1=${m_1}`, `m_2=${m_2}`)), 1, 1e-9);
  });
});

describe("at eta = 0.25", () => {
  const [byEta, byQ] = [{ eta: 0.25 }, { q: 1 }];

  it.each([{ M_c: 28 }, { M: 65 }])("every other derivative is that at q = 1, for %o", (scale) => {
    for (const spins of [{}, { s1_z: 0, s2_z: 0 }]) {
      for (const [waveform, grid] of [
        [new cw.IMRPhenomD(), frequencies],
        [model, frequencies],
        [thm, times],
      ]) {
        const jacobian = (ratio) =>
          waveform.jacobian(grid, { ...rest, ...spins, ...scale, ...ratio });
        const [actual, { q: _, ...expected }] = [jacobian(byEta), jacobian(byQ)];
        expect(Object.keys(actual)).toEqual(Object.keys(expected));
        for (const name in expected)
          expect(relativeError(actual[name], expected[name]), name).toBeLessThan(1e-9);
        expectError(() => actual.eta, "NOT_DIFFERENTIABLE", "diverge");
      }
    }
  });

  it("a gradient and a Fisher matrix exist if eta is held fixed", () => {
    const source = { ...rest, M_c: 28 };
    const gradient = (fixedParameters) =>
      likelihoodOf({ fixedParameters }).gradient(source).gradient;
    const [actual, expected] = [gradient(byEta), gradient(byQ)];
    expect(Object.keys(actual)).toEqual(Object.keys(expected));
    for (const name in expected) expectWithin(actual[name] / expected[name], 1, 1e-9);
    expectError(
      () => likelihoodOf().gradient({ ...source, ...byEta }),
      "NOT_DIFFERENTIABLE",
      "hold eta fixed",
    );
    const fisher = (ratio, parameters) =>
      cw.fisherMatrix({ ...network, parameters }, { ...source, ...ratio });
    const error = (ratio) => fisher(ratio, ["M_c", "s1_z", "t_c"]).errors.M_c;
    expectWithin(error(byEta) / error(byQ), 1, 1e-9);
    expectError(() => fisher(byEta, ["M_c", "eta"]), "NOT_DIFFERENTIABLE");
  });
});

describe("a result that does not depend on the size of the masses", () => {
  const { finalMass, finalSpin, peakAmplitude, peakFrequency, peakTime } = phenomt;
  const FUNCTIONS = {
    ...{ finalMass, finalSpin, peakAmplitude, peakFrequency },
    peakTime: (params) => peakTime(params, [3, 3]),
    chiEff: cw.chiEff,
    convertTides: (params) =>
      cw.convertTides({ ...params, lambda_1: 300, lambda_2: 500 }).lambda_tilde,
    tidalCoupling: (params) => tidal.tidalCoupling({ ...params, lambda_1: 300, lambda_2: 500 }),
  };

  it.each(Object.entries(FUNCTIONS))("%s needs only their ratio", (_, call) => {
    for (const ratio of [{ eta }, { q: 0.8 }])
      expectWithin(call({ ...rest, ...ratio }) / call(components), 1, 1e-12);
    expectError(() => call(rest), "MISSING_PARAMETER");
  });

  it("takes a column of ratios", () => {
    const [first, second] = finalSpin({
      eta: [eta, 0.25],
      s1_z: [rest.s1_z, 0],
      s2_z: [rest.s2_z, 0],
    });
    expectWithin(first, finalSpin(components), 1e-12);
    // Numerical relativity's value for equal masses without spin (arXiv:0810.1767).
    expectWithin(second, 0.68646, 1e-3);
  });
});
