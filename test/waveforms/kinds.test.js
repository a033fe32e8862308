/** Models that are not one mode in the frequency domain go wherever those that are can go. */

import {
  cosine,
  Data,
  Detector,
  IMRPhenomD,
  IMRPhenomT,
  IMRPhenomTHM,
  IMRPhenomXAS,
  maximizeLikelihood,
  PowerSpectrum,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
  waveformModels,
  waveformPresets,
} from "chirpwave";
import { analysisModels } from "chirpwave/analysis";
import { PostNewtonian } from "chirpwave/pn";
import { describe, expect, it } from "vitest";
import { expectRejection, expectWithin, relativeError } from "../expectations.js";

const triggerTime = 1126259462;
const SEEN = { d_L: 600, iota: 0.9, phase_c: 0.4, ra: 1.7, dec: -1.2, psi: 0.8, t_c: 0 };
const SOURCE = { M_c: 25, q: 0.6, s1_z: 0, s2_z: 0, ...SEEN };

function injected(waveform, parameters, { duration = 4, after = 2, name = "H1", fMin } = {}) {
  const startTime = triggerTime + after - duration;
  const data = new Data({ td: new Float64Array(4096 * duration), deltaT: 1 / 4096, startTime });
  const detector = Detector.preset(name, { data, psd: PowerSpectrum.advancedLigo() });
  return detector.inject({ waveform, parameters, triggerTime, fMin });
}

function likelihoodOf(waveform, options = {}, signal = new IMRPhenomD()) {
  const detectors = ["H1", "L1"].map((name) => injected(signal, SOURCE, { name }));
  const band = { fMin: 25, fMax: 512 };
  return new TransientLikelihoodFD({ detectors, waveform, triggerTime, ...band, ...options });
}

it("lists every model once, and the others take theirs from that list", () => {
  for (const [name, Model] of Object.entries(waveformModels)) {
    expect(new Model().name).toBe(name);
    expect(name in waveformPresets).toBe("h0" in new Model());
    expect(analysisModels[name]).toBe(name === "PostNewtonian" ? undefined : Model);
  }
});

describe("an injection that is longer than its data", () => {
  const light = { m_1: 1.4, m_2: 1.4, s1_z: 0, s2_z: 0, ...SEEN, d_L: 40 };
  it.each([
    [new IMRPhenomT(), light, 20],
    [new PostNewtonian(), light, 20],
    [new IMRPhenomTHM(), { ...light, m_1: 7, iota: 1.3 }, 20],
    [new IMRPhenomTHM(), { ...light, m_1: 30, m_2: 4, iota: 1.3 }, 6],
  ])("does not wrap around with $name", (model, source, fMin) => {
    const { td } = injected(model, source, { fMin }).data;
    const largest = (start, end) =>
      Math.max(...td.subarray(4096 * start, 4096 * end).map(Math.abs));
    expect(largest(2.25, 4)).toBeLessThan(2e-3 * largest(0, 1.9));
  });

  it("keeps every mode whole from the first sample on", () => {
    const [model, source] = [new IMRPhenomTHM(), { ...light, m_1: 12, m_2: 3, iota: 1.3 }];
    const detector = injected(model, source, { fMin: 10 });
    const { pattern, time } = detector.arrival(source, triggerTime);
    const [plus, cross] = pattern;
    const times = Float64Array.from({ length: 4096 }, (_, index) => index / 4096 - 2 - time);
    const strain = model.evaluate(times, source);
    const expected = strain.plus.map((value, index) => plus * value + cross * strain.cross[index]);
    expect(relativeError(detector.data.td.subarray(0, 4096), expected)).toBeLessThan(1e-3);
  });
});

describe("a subclass that replaces a method", () => {
  class Halved extends IMRPhenomT {
    spectrum(params, band) {
      return super.spectrum({ ...params, d_L: 2 * params.d_L }, band);
    }
  }
  class Louder extends IMRPhenomXAS {
    h0(frequencies, params) {
      return super.h0(frequencies, { ...params, d_L: 1 });
    }
  }

  it("has its own strain in a likelihood", () => {
    const plain = likelihoodOf(new IMRPhenomT()).evaluate({ ...SOURCE, d_L: 2 * SOURCE.d_L });
    expectWithin(likelihoodOf(new Halved()).evaluate(SOURCE), plain, 1e-9);
  });

  it("is refused by a pool, which would run the built-in class", async () => {
    const pool = await WorkerPool.create({ size: 1 });
    try {
      for (const target of [likelihoodOf(new Halved()), new Halved(), new Louder()])
        await expectRejection(pool.load(target), "INVALID_ARGUMENT", /JavaScript function/);
      class Named extends IMRPhenomT {}
      const likelihood = likelihoodOf(new Named());
      expect(await (await pool.load(likelihood)).evaluate(SOURCE)).toBe(
        likelihood.evaluate(SOURCE),
      );
    } finally {
      pool.dispose();
    }
  });
});

describe("the search", () => {
  const prior = {
    ...SOURCE,
    M_c: uniform(15, 40),
    q: uniform(0.3, 1),
    d_L: uniform(100, 2000),
    phase_c: uniform(0, 2 * Math.PI),
    dec: cosine(),
    t_c: uniform(-0.1, 0.1),
  };

  it("uses templates for a user's model with a spin that they lack", async () => {
    const model = new IMRPhenomD();
    const waveform = { evaluate: (grid, { s1_x, ...rest }) => model.evaluate(grid, rest) };
    const stagesOf = async (more) => {
      const stages = new Set();
      const onProgress = ({ stage }) => stages.add(stage);
      const options = { seed: 1, onProgress };
      const found = await maximizeLikelihood(
        likelihoodOf(waveform),
        { ...prior, ...more },
        options,
      );
      expectWithin(found.parameters.M_c, SOURCE.M_c, 0.3);
      return [...stages];
    };
    const plain = await stagesOf({});
    expect(plain.length).toBeGreaterThan(1);
    expect(await stagesOf({ s1_x: 0.3 })).toEqual(plain);
  });

  it("fits PostNewtonian without spins", async () => {
    const { s1_z, s2_z, ...spinless } = prior;
    const model = new PostNewtonian();
    const found = await maximizeLikelihood(likelihoodOf(model, {}, model), spinless, { seed: 1 });
    expectWithin(found.parameters.M_c, SOURCE.M_c, 0.3);
    expect(found.parameters.s1_z).toBeUndefined();
  });
});

it("warns of a higher mode that is longer than the data, unless it vanishes", () => {
  const codesOf = (modes, source) =>
    likelihoodOf(new IMRPhenomTHM({ modes }))
      .warnings({ ...SOURCE, ...source })
      .map(({ code }) => code);
  const unequal = { M_c: 18, q: 0.2 };
  expect(codesOf("all", unequal)).toEqual(["SIGNAL_LONGER_THAN_DATA"]);
  expect(codesOf([[4, 4]], unequal)).toEqual(["SIGNAL_LONGER_THAN_DATA"]);
  expect(codesOf([[2, 2]], unequal)).toEqual([]);
  const withOdd = [
    [2, 2],
    [5, 5],
  ];
  expect([1, 0.99].map((q) => codesOf(withOdd, { M_c: 18, q }).length)).toEqual([0, 1]);
});
