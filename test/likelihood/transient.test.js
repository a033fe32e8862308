import {
  Data,
  Detector,
  IMRPhenomD,
  innerProduct,
  likelihoodPresets,
  PowerSpectrum,
  powerLaw,
  TransientLikelihoodFD,
  waveformPresets,
  ZeroLikelihood,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import {
  asUserModel,
  BLACK_HOLES,
  columnsOf,
  difference,
  evenGrid,
  gw150914,
  NEUTRON_STARS,
  simulated,
  TRIGGER,
} from "../problems.js";
import { describeShared, reference } from "../shared.js";

const { options, source } = simulated({ seed: 1 });
const make = (changes = {}) => new TransientLikelihoodFD({ ...options, ...changes });
const [h1, l1] = options.detectors;

/** The slow and obvious way. */
function bySums(detector, waveform, params, fMin, fMax) {
  const { frequencies, values } = detector.data.frequencySlice(fMin, fMax);
  const h = detector.project(frequencies, waveform.evaluate(frequencies, params), params, {
    triggerTime: TRIGGER,
    startTime: detector.data.startTime,
  });
  return (
    innerProduct(values, h, detector.psd, frequencies) -
    innerProduct(h, h, detector.psd, frequencies) / 2
  );
}

describeShared("on the GW150914 problem", () => {
  it("has LALSuite's ln L", async () => {
    const problem = await gw150914();
    for (const { model, params, lnL } of reference("likelihood")) {
      expectWithin(
        new TransientLikelihoodFD({ ...problem, waveform: new waveformPresets[model]() }).evaluate(
          params,
        ),
        lnL,
        1e-4,
      );
    }
  });
});

describe.each(Object.keys(waveformPresets))("with %s", (name) => {
  const waveform = new waveformPresets[name]();
  const params = waveform.hasTides ? { ...NEUTRON_STARS, M_c: 3 } : source;

  it("sums each detector's own band, at its own sample rate and start", () => {
    const fast = simulated({ seed: 2, rate: 4096, duration: 8 }).options.detectors[1];
    const detectors = [h1, fast.with({ data: fast.data.crop(1126259459.5, 1126259463.5) })];
    const ours = make({
      waveform,
      detectors,
      fMin: { H1: 20, L1: 31.1 },
      fMax: { H1: 300, L1: 1700 },
    }).evaluate(params);
    expectWithin(
      ours,
      bySums(detectors[0], waveform, params, 20, 300) +
        bySums(detectors[1], waveform, params, 31.1, 1700),
      1e-8,
    );
  });

  it.each([
    ["nothing", {}],
    ["phase", { marginalizePhase: true }],
    ["phase and distance", { marginalizePhase: true, marginalizeDistance: true }],
    ["time", { marginalizeTime: true }],
    [
      "time, phase and distance",
      { marginalizeTime: true, marginalizePhase: true, marginalizeDistance: true },
    ],
  ])("has the gradient of differences with %s marginalised", (_, marginals) => {
    const likelihood = make({ waveform, distancePrior: powerLaw(2, 50, 3000), ...marginals });
    const { value, gradient } = likelihood.gradient(params);
    expectWithin(value, likelihood.evaluate(params), 1e-9);
    expect(Object.keys(gradient)).toHaveLength(
      Object.keys(params).length - Object.keys(marginals).length,
    );
    // An integral over time is exact to 1e-4 or so, and a difference magnifies that.
    // One over distance is exact to a few parts in a million, which this source shows under NRTidalv3.
    const least = marginals.marginalizeDistance && name === "IMRPhenomXAS_NRTidalv3" ? 1e-5 : 1e-6;
    const [tolerance, scale] = marginals.marginalizeTime ? [5e-3, 10] : [least, 1];
    for (const [key, derivative] of Object.entries(gradient)) {
      const step =
        scale *
        ({ t_c: 1e-6, M_c: 1e-6 * params.M_c, d_L: 0.1, lambda_1: 0.1, lambda_2: 0.1 }[key] ??
          2e-5);
      expectWithin(
        derivative,
        difference((own) => likelihood.evaluate(own), params, key, step),
        tolerance * (1 + Math.abs(derivative)),
      );
    }
  });
});

it("depends on the trigger and t_c only through their sum", () => {
  expectWithin(
    make({ triggerTime: TRIGGER - 0.125 }).evaluate({ ...source, t_c: 0.125 }),
    make().evaluate({ ...source, t_c: 0 }),
    1e-8,
  );
});

it("gives the same SNR under any window that is flat over the signal", () => {
  const quiet = simulated({ duration: 8, source: { ...BLACK_HOLES, t_c: -1.5 } });
  const snr = (alpha) =>
    make({
      detectors: quiet.options.detectors.map((own) =>
        own.with({ data: own.data.withTukeyWindow(alpha) }),
      ),
    }).snr(quiet.source);
  expectWithin(snr(0.4).network.matchedFilter / snr(0.1).network.matchedFilter, 1, 1e-4);
  const { network, detectors } = snr(0.1);
  expectWithin(Math.hypot(detectors.H1.optimal, detectors.L1.optimal), network.optimal, 1e-12);
  expectWithin(detectors.L1.matchedFilter / detectors.L1.optimal, 1, 1e-3);
});

it("is finite on a band from 0 Hz to the Nyquist frequency", () => {
  const psd = new PowerSpectrum({ frequencies: [0, 1024], values: [1e-44, 1e-44] });
  expect(
    make({ detectors: [h1.with({ psd })], fMin: 0, fMax: undefined }).snr(source).network.optimal,
  ).toSatisfy(Number.isFinite);
});

it("evaluates a batch as it does its rows, with -Infinity outside the domain", () => {
  const rows = [
    source,
    { ...source, s1_z: 2 },
    { ...source, t_c: TRIGGER },
    { ...source, dec: Number.NaN },
    { ...source, M_c: 40 },
  ];
  for (const likelihood of [make(), make({ waveform: asUserModel(options.waveform) })]) {
    expect([...likelihood.evaluateBatch(columnsOf(rows))]).toEqual([
      likelihood.evaluate(source),
      -Infinity,
      -Infinity,
      -Infinity,
      likelihood.evaluate(rows[4]),
    ]);
    expectError(() => likelihood.evaluate(rows[2]), "OUT_OF_DOMAIN", "t_c", "outside the data");
    expectError(
      () => likelihood.evaluate({ ...source, psi: undefined }),
      "MISSING_PARAMETER",
      "psi",
    );
    expect(likelihood.evaluateBatch({ ...source, q: [] })).toHaveLength(0);
  }
});

it("keeps its memory flat over 100,000 calls in one loop", () => {
  const likelihood = make({ fMax: 40 });
  const run = (count) => {
    for (let call = 0; call < count; call++)
      likelihood.evaluate({ ...source, q: 0.5 + call * 1e-6 });
    return process.memoryUsage().external;
  };
  expect(-run(1000) + run(100_000)).toBeLessThan(200_000);
});

describe("fixed parameters", () => {
  it("override the caller's, in order, as numbers, functions and functions that return objects", () => {
    const fixedParameters = {
      s1_z: 0.1,
      s2_z: (params) => 2 * params.s1_z,
      iota: (params) => ({ iota: Math.acos(params.cos_iota) }),
    };
    const expected = make().evaluate({ ...source, s1_z: 0.1, s2_z: 0.2, iota: Math.acos(0.5) });
    const given = Object.freeze({ ...source, iota: undefined, cos_iota: 0.5 });
    expect(make({ fixedParameters }).evaluate(given)).toBe(expected);
    expect([...make({ fixedParameters }).evaluateBatch({ ...given, cos_iota: [0.5, 7] })]).toEqual([
      expected,
      -Infinity,
    ]);
    expectError(() => make({ fixedParameters }).gradient(given), "NOT_DIFFERENTIABLE");
    expectError(
      () => make({ fixedParameters: { iota: () => ({ psi: 1 }) } }).evaluate(source),
      "MISSING_PARAMETER",
      "iota",
    );
  });

  it("keep the length of a batch, and have no derivative", () => {
    const likelihood = make({ fixedParameters: { q: source.q } });
    expect([...likelihood.evaluateBatch({ ...source, q: [0.2, 0.3] })]).toEqual(
      [1, 2].map(() => make().evaluate(source)),
    );
    expect(likelihood.gradient(source).gradient).not.toHaveProperty("q");
  });
});

describe("a user's model", () => {
  it("gives the built-in model's ln L, also as a subclass with its own evaluate", () => {
    expectWithin(
      make({ waveform: asUserModel(options.waveform) }).evaluate(source),
      make().evaluate(source),
      1e-9,
    );
    class Nearer extends IMRPhenomD {
      evaluate(frequencies, params) {
        return super.evaluate(frequencies, { ...params, d_L: params.d_L / 2 });
      }
    }
    expectWithin(
      make({ waveform: new Nearer() }).evaluate(source),
      make().evaluate({ ...source, d_L: 500 }),
      1e-9,
    );
  });

  it("is refused if it returns the wrong shape, and NaN is outside its domain", () => {
    expectError(
      () =>
        make({
          waveform: { evaluate: (_, params) => options.waveform.evaluate([20], params) },
        }).evaluate(source),
      "INVALID_ARGUMENT",
      "plus",
      "1969",
    );
    expectError(
      () => make({ waveform: { evaluate: async () => undefined } }).evaluate(source),
      "INVALID_ARGUMENT",
      "promise",
    );
    const nan = (frequencies) => ({ re: frequencies.map(() => Number.NaN), im: frequencies });
    expect([
      ...make({ waveform: { evaluate: (f) => ({ plus: nan(f), cross: nan(f) }) } }).evaluateBatch(
        source,
      ),
    ]).toEqual([-Infinity]);
  });
});

describe("a set-up that cannot work", () => {
  const shifted = (detector, seconds) =>
    detector.with({
      data: new Data({
        td: detector.data.td,
        deltaT: detector.data.deltaT,
        startTime: detector.data.startTime + seconds,
      }),
    });
  const withGap = h1.with({
    data: new Data({
      td: h1.data.td.with(2048, Number.NaN),
      deltaT: h1.data.deltaT,
      startTime: h1.data.startTime,
    }),
  });
  const withZero = h1.with({
    psd: new PowerSpectrum({
      frequencies: evenGrid(0, 1024, 0.25),
      values: new Float64Array(4097).fill(1e-46).with(240, 0),
    }),
  });

  it.each([
    [
      "a detector without data",
      { detectors: [Detector.preset("H1")] },
      "INVALID_ARGUMENT",
      "no data",
    ],
    ["a detector twice", { detectors: [h1, h1] }, "INVALID_ARGUMENT", "H1"],
    ["data that do not overlap", { detectors: [h1, shifted(l1, 100)] }, "OUT_OF_RANGE", "overlap"],
    ["a trigger outside the data", { triggerTime: 0 }, "OUT_OF_RANGE", "outside"],
    [
      "unequal durations",
      { detectors: [h1, l1.with({ data: l1.data.crop(1126259461, 1126259464) })] },
      "INVALID_DATA",
      "3 s",
    ],
    ["NaN in the data", { detectors: [withGap] }, "INVALID_DATA", "1126259461"],
    ["a zero in the PSD", { detectors: [withZero] }, "INVALID_DATA", "60"],
    ["a band that the PSD does not cover", { fMin: 1 }, "OUT_OF_RANGE", /5.*1|1.*5/],
    ["an empty band", { fMin: 600 }, "OUT_OF_RANGE", "empty"],
    ["a band without a detector's edge", { fMin: { H1: 20 } }, "INVALID_ARGUMENT", "fMin.L1"],
    ["a misspelled option", { marginalisePhase: true }, "INVALID_ARGUMENT", "marginalizePhase"],
  ])(
    "is refused: %s",
    (_, changes, code, words) => void expectError(() => make(changes), code, words),
  );
});

describe("warnings", () => {
  it("are absent for a sound set-up", () => expect(make().warnings(source)).toEqual([]));

  it("say that 1.4 + 1.4 from 20 Hz is longer than 4 s", () => {
    expect(make().warnings({ m_1: 1.4, m_2: 1.4, s1_z: 0, s2_z: 0 })).toEqual([
      { code: "SIGNAL_LONGER_THAN_DATA", message: expect.stringMatching(/20 Hz.*16\d s/) },
    ]);
  });

  it("say that a merger 2 s before the end of 128 s lies in a Tukey 0.2 taper", () => {
    const data = new Data({
      td: new Float64Array(128 * 1024),
      deltaT: 1 / 1024,
      startTime: TRIGGER - 126,
    }).withTukeyWindow(0.2);
    expect(make({ detectors: [h1.with({ data })] }).warnings()).toEqual([
      { code: "TRIGGER_IN_TAPER", message: expect.stringContaining("0.06") },
    ]);
  });
});

it("has a zero likelihood and presets, and refuses work once disposed", () => {
  expect([...new ZeroLikelihood().evaluateBatch({ x: [1, 2], y: 3 })]).toEqual([0, 0]);
  const likelihood = new likelihoodPresets.TransientLikelihoodFD(options);
  expect([likelihood.duration, likelihood.detectorNames, likelihood.frequencies]).toEqual([
    4,
    ["H1", "L1"],
    evenGrid(20, 512, 0.25),
  ]);
  likelihood.dispose();
  expectError(() => likelihood.evaluate(source), "DISPOSED");
});
