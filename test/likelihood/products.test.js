import {
  complexInnerProduct,
  Detector,
  fisherMatrix,
  IMRPhenomD,
  IMRPhenomXAS,
  innerProduct,
  match,
  optimalSnr,
  overlap,
  PowerSpectrum,
  timeShift,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { BLACK_HOLES, evenGrid, peers } from "../problems.js";

const [GRID, PSD] = [evenGrid(20, 1024, 0.25), PowerSpectrum.advancedLigo()];
const strain = (changes = {}, model = new IMRPhenomD(), grid = GRID) =>
  model.h0(grid, { ...BLACK_HOLES, ...changes });

it("is 4 df times the sum of conj(a) b / S", () => {
  const [a, b] = [
    { re: [1, 0], im: [2, 1] },
    { re: [3, 2], im: [-1, 0] },
  ];
  expect(complexInnerProduct(a, b, [2, 4], 0.5)).toEqual({ re: 1, im: -8 });
  expect(innerProduct(a, b, [2, 4], [10, 10.5])).toBe(1);
  expectError(() => innerProduct(a, b, [2, 0], 0.5), "INVALID_ARGUMENT", "psd[1]");
  expectError(
    () => innerProduct(a, { re: [1], im: [1] }, [2, 4], 0.5),
    "INVALID_ARGUMENT",
    "length",
  );
});

it("gives one SNR on even and uneven grids, and on one from 0 Hz where the signal is zero", () => {
  const uneven = Float64Array.from({ length: 5000 }, (_, bin) => 20 * 51.2 ** (bin / 4999));
  expectWithin(
    optimalSnr(strain({}, undefined, uneven), PSD, uneven) / optimalSnr(strain(), PSD, GRID),
    1,
    1e-3,
  );
  const coarse = evenGrid(0, 1000, 5);
  expect(optimalSnr(strain({}, undefined, coarse), PSD, coarse)).toSatisfy(Number.isFinite);
});

it("has the overlap of a change of phase", () =>
  expectWithin(
    overlap(strain(), strain({ phase_c: 1.5, d_L: 7 }), PSD, GRID),
    Math.cos(0.8),
    1e-12,
  ));

it.each([0, 0.000123, -0.31771, 1.99993])(
  "matches a copy that is %d s later to rounding",
  (seconds) => {
    expectWithin(
      match(strain(), timeShift(strain({ phase_c: 2 }), GRID, seconds), PSD, GRID),
      1,
      1e-12,
    );
  },
);

it("matches two models as a fine scan over time does", () => {
  const [a, b, psd] = [
    strain(),
    strain({ s1_z: 0.5 }, new IMRPhenomXAS()),
    PSD.interpolate(GRID).values,
  ];
  const size = (seconds) =>
    Math.hypot(...Object.values(complexInnerProduct(a, timeShift(b, GRID, seconds), psd, 0.25)));
  const scanned =
    Math.max(...evenGrid(-0.01, 0.01, 1e-5).map(size)) /
    (optimalSnr(a, psd, 0.25) * optimalSnr(b, psd, 0.25));
  expectWithin(match(a, b, psd, 0.25), scanned + 2e-6, 2e-6);
  expectError(() => match(a, strain({ M_c: 9000 }), PSD, GRID), "INVALID_ARGUMENT", "zero");
  expectError(() => match(a, b, PSD, GRID.with(1, 20.1)), "INVALID_ARGUMENT", "evenly");
});

describe("the Fisher matrix", () => {
  const frequencies = evenGrid(20, 512, 0.25);
  const psd = new PowerSpectrum({
    frequencies,
    values: frequencies.map((f) => 1e-47 * (1 + (40 / f) ** 4 + (f / 300) ** 2)),
  });
  const { params, gps, ...numpy } = peers.fisher;
  const fisher = (names, changes = {}, source = params) =>
    fisherMatrix(
      {
        detectors: names.map((name) => Detector.preset(name, { psd })),
        waveform: new IMRPhenomD(),
        triggerTime: gps,
        fMin: 20,
        deltaF: 0.25,
        ...changes,
      },
      source,
    );

  it("has the errors of NumPy's, from differences of LALSuite", () => {
    const { errors, conditionNumber, snr, warnings, matrix, covariance, parameters } = fisher([
      "H1",
      "L1",
      "V1",
    ]);
    for (const name of parameters) expectWithin(errors[name] / numpy.errors[name], 1, 1e-3);
    expectWithin(conditionNumber / numpy.conditionNumber, 1, 1e-3);
    expectWithin(snr / numpy.snr, 1, 1e-6);
    expectWithin(
      matrix[0].reduce((sum, own, index) => sum + own * covariance[index][0], 0),
      1,
      1e-5,
    );
    expect(warnings).toEqual([]);
  });

  it("names what one detector cannot tell apart, and still has the masses", () => {
    const { errors, warnings } = fisher(["H1"]);
    expect(warnings).toEqual([
      { code: "DEGENERATE_PARAMETERS", message: expect.stringMatching(/d_L.*iota.*ra/) },
    ]);
    expect([errors.ra, Number.isFinite(errors.m_1), warnings[0].message.includes("m_1")]).toEqual([
      Infinity,
      true,
      false,
    ]);
  });

  it("names phase and polarisation when face-on", () => {
    expect(fisher(["H1", "L1", "V1"], {}, { ...params, iota: 0 }).warnings[0].message).toMatch(
      /phase_c, iota, psi/,
    );
  });

  it("holds the others fixed when given some parameters", () => {
    const { errors, snr } = fisher(["H1"], { parameters: ["d_L"], deltaF: undefined });
    expectWithin(errors.d_L, params.d_L / snr, 1e-10);
    expectError(() => fisher(["H1"], { parameters: ["M_c"] }), "INVALID_ARGUMENT", "m_1");
  });
});

it("never lets an error shrink unflagged as a degeneracy is approached", () => {
  const detectors = ["H1", "L1", "V1"].map((name) => Detector.preset(name, { psd: PSD }));
  const errors = (q) =>
    fisherMatrix(
      { detectors, waveform: new IMRPhenomD(), triggerTime: 1e9, fMin: 20, fMax: 512 },
      { ...BLACK_HOLES, q, s1_z: 0.3, s2_z: 0.3 },
    ).errors;
  for (const q of [0.997, 0.999, 0.9999]) {
    for (const name of ["M_c", "t_c"])
      expect(errors(q)[name], `${name} at ${q}`).toBeGreaterThan(0.9 * errors(0.99)[name]);
  }
});

describe("the Fisher matrix keeps what is well measured while other parameters degenerate", () => {
  const detectors = ["H1", "L1", "V1"].map((name) => Detector.preset(name, { psd: PSD }));
  const source = {
    M_c: 25,
    q: 0.7,
    s1_z: 0.1,
    s2_z: 0,
    d_L: 1500,
    phase_c: 1,
    ra: 1.7,
    dec: -1.1,
    psi: 0.5,
    t_c: 0,
  };
  const errorsAt = (changes) =>
    fisherMatrix(
      { detectors, waveform: new IMRPhenomD(), triggerTime: 1187008882, fMin: 20, fMax: 1024 },
      { ...source, ...changes },
    ).errors;

  it.each([0.01, 0.02, 0.05, 0.1])("near face-on, at iota %s", (iota) => {
    const { ra, dec } = errorsAt({ iota });
    expectWithin(ra, 0.0195, 2e-4);
    expectWithin(dec, 0.0356, 4e-4);
  });

  it("near face-off", () => {
    const [near, far] = [0.01, 0.05].map((angle) => errorsAt({ iota: Math.PI - angle }));
    for (const name of ["ra", "dec", "M_c"]) expectWithin(near[name] / far[name], 1, 0.01);
  });

  it("near equal masses and spins", () => {
    const [near, far] = [0.9999, 0.99].map((q) => errorsAt({ q, s2_z: 0.1, iota: 0.8 }));
    for (const name of ["ra", "dec", "iota"]) expectWithin(near[name] / far[name], 1, 0.02);
  });
});
