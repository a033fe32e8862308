import {
  convertMasses,
  convertTides,
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  IMRPhenomXAS,
  TaylorF2,
  waveformPresets,
} from "chirpwave";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { evenGrid, peers, rowOf } from "../problems.js";
import { peerCases } from "../shared.js";

const VIEW = { d_L: 440, phase_c: 0.7, iota: 1.1 };
const HOLES = { m_1: 36, m_2: 21, s1_z: 0.3, s2_z: -0.2, ...VIEW };
const STARS = { m_1: 1.6, m_2: 1.2, s1_z: 0.3, s2_z: -0.2, lambda_1: 300, lambda_2: 1500, ...VIEW };
const MODELS = Object.values(waveformPresets).map((Model) => [
  Model.name,
  new Model(),
  new Model().hasTides ? STARS : HOLES,
]);
const GRID = evenGrid(20, 2000, 2.5);
const allFinite = ({ plus, cross }) =>
  [plus.re, plus.im, cross.re, cross.im].every((part) => part.every(Number.isFinite));

function expectAgreement({ model, fRef, params, frequencies, plus, cross }) {
  const ours = new waveformPresets[model]({ fRef }).evaluate(frequencies, params);
  expect(relativeError(ours, { plus, cross }), `${model} ${JSON.stringify(params)}`).toBeLessThan(
    1e-8,
  );
}

describe("against LALSuite's reference", () => {
  it("agrees in complex h+ and hx with nothing maximised", () =>
    peerCases("waveforms").forEach(expectAgreement));
});

it("agrees with LALSuite at extreme spins and ratios, and about the quadrupole's switch", () =>
  peers.corners.forEach(expectAgreement));

describe.each(MODELS)("%s", (_, model, source) => {
  it("gives one signal for every spelling of the masses", () => {
    const { m_1, m_2, ...rest } = source;
    const { M_c, eta, q } = convertMasses(source);
    for (const masses of [
      { M_c, eta },
      { M_c, q },
      { m_1, m_2, M_c, eta, q },
      { M_c, eta, q },
    ]) {
      expect(
        relativeError(model.evaluate(GRID, { ...rest, ...masses }), model.evaluate(GRID, source)),
      ).toBeLessThan(1e-9);
    }
  });

  it("is the same with the bodies swapped", () => {
    const { m_1, m_2, s1_z, s2_z, lambda_1, lambda_2 } = source;
    const swapped = {
      ...source,
      m_1: m_2,
      m_2: m_1,
      s1_z: s2_z,
      s2_z: s1_z,
      lambda_1: lambda_2,
      lambda_2: lambda_1,
    };
    expect(relativeError(model.evaluate(GRID, swapped), model.evaluate(GRID, source))).toBeLessThan(
      1e-9,
    );
  });

  it("is finite for equal masses from 1 to 100, and a rounding step above eta = 0.25", () => {
    const plan = model.plan(evenGrid(10, 500, 10));
    for (let tenths = 10; tenths <= 1000; tenths++)
      expect(allFinite(plan.evaluate({ ...source, m_1: tenths / 10, m_2: tenths / 10 }))).toBe(
        true,
      );
    const equal = { ...source, m_1: undefined, m_2: undefined, M_c: 1.2 };
    expect(plan.evaluate({ ...equal, eta: 0.25 + 2 ** -54 })).toEqual(
      plan.evaluate({ ...equal, eta: 0.25 }),
    );
    expectError(
      () => plan.evaluate({ ...equal, eta: 0.26 }),
      "OUT_OF_DOMAIN",
      "eta = 0.26",
      "0.25",
    );
  });

  it("is zero at 0 Hz and past its last frequency, and nowhere else", () => {
    const grid = evenGrid(0, 8192, 0.5);
    const [{ plus }, last] = [model.evaluate(grid, source), model.lastFrequency(source)];
    grid.forEach((frequency, bin) => {
      const size = Math.hypot(plus.re[bin], plus.im[bin]);
      if (frequency === 0 || frequency > last) expect(size).toBe(0);
      else if (frequency < 0.999 * last) expect(size).toBeGreaterThan(0);
    });
  });

  it("does not depend on the grid that a frequency is in", () => {
    const dense = model.evaluate(GRID, source);
    fc.assert(
      fc.property(fc.subarray([...GRID.keys()], { minLength: 1 }), (bins) => {
        const sparse = model.evaluate(
          bins.map((bin) => GRID[bin]),
          source,
        );
        expect(bins.every((bin, index) => sparse.cross.im[index] === dense.cross.im[bin])).toBe(
          true,
        );
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it("has the same values on a grid so dense that blocks are interpolated, at extreme spins too", () => {
    const top = Math.min(2500, model.lastFrequency(source));
    const grid = evenGrid(20, top, top / 2 ** 18);
    const picked = (part) => part.filter((_, bin) => bin % 211 === 0);
    for (const params of [source, { ...source, s1_z: 0.99, s2_z: 0.99 }]) {
      const [dense, sparse] = [model.h0(grid, params), model.h0(picked(grid), params)];
      const [re, im] = [picked(dense.re), picked(dense.im)];
      const errors = re.map(
        (own, bin) =>
          Math.hypot(own - sparse.re[bin], im[bin] - sparse.im[bin]) /
          Math.hypot(own, im[bin], 1e-40),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-10);
    }
  });

  it.each([4095, 4096, 4097, 12_300])("overwrites all of `out` on a grid of %i", (length) => {
    const step = (1.7 * Math.min(2500, model.lastFrequency(source))) / length;
    const grid = Float64Array.from({ length }, (_, bin) => bin * step);
    const dirty = () => ({ re: grid.map(() => NaN), im: grid.map(() => NaN) });
    const { cross } = model.plan(grid).evaluate(source, { plus: dirty(), cross: dirty() });
    for (let first = 0; first < length; first += 100) {
      const few = model.evaluate(grid.subarray(first, first + 100), source).cross;
      const errors = few.re.map(
        (own, bin) =>
          Math.hypot(own - cross.re[first + bin], few.im[bin] - cross.im[first + bin]) /
          Math.hypot(own, few.im[bin], 1e-40),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-10);
    }
  });

  it("builds h+ and hx from h0, and h0 from its amplitude and phase", () => {
    const [h0, cosine] = [model.h0(GRID, { ...source, iota: undefined }), Math.cos(source.iota)];
    const scaled = (part, factor) => part.map((own) => own * factor);
    const plus = {
      re: scaled(h0.re, (1 + cosine ** 2) / 2),
      im: scaled(h0.im, (1 + cosine ** 2) / 2),
    };
    expect(
      relativeError(model.evaluate(GRID, source), {
        plus,
        cross: { re: scaled(h0.im, cosine), im: scaled(h0.re, -cosine) },
      }),
    ).toBeLessThan(1e-14);
    const { amplitude, phase } = model.amplitudeAndPhase(GRID, source);
    const polar = (trig) => amplitude.map((own, bin) => own * trig(phase[bin]));
    expect(relativeError({ re: polar(Math.cos), im: polar(Math.sin) }, h0)).toBeLessThan(1e-10);
  });

  it("is finite or refuses, anywhere in the ranges of its parameters", () => {
    const logarithmic = (low, high) =>
      fc.double({ min: low, max: high, noNaN: true }).map((power) => 10 ** power);
    const spin = fc.double({ min: -1, max: 1, noNaN: true });
    const tides = model.hasTides ? { lambda_1: logarithmic(-3, 9), lambda_2: fc.constant(0) } : {};
    const plan = model.plan([0, 1e-12, 1e-4, 1, 20, 300, 4e3, 1e6, 1e12]);
    fc.assert(
      fc.property(
        fc.record({
          M_c: logarithmic(-6, 12),
          q: logarithmic(-4, 4),
          s1_z: spin,
          s2_z: spin,
          ...tides,
        }),
        (params) => {
          expect(allFinite(plan.evaluateBatch({ ...params, ...VIEW }))).toBe(true);
        },
      ),
      { seed: 2, numRuns: 2000 },
    );
  });
});

describe("parameters", () => {
  const evaluate = (changes, model = new IMRPhenomD(), source = HOLES) =>
    model.evaluate([30, 40], { ...source, ...changes });

  it.each([
    [{ m_1: -3 }, "OUT_OF_DOMAIN", "m_1 = -3"],
    [{ s2_z: 1.2 }, "OUT_OF_DOMAIN", /s2_z = 1.2.*-1 to 1/],
    [{ d_L: 0 }, "OUT_OF_DOMAIN", "d_L = 0"],
    [{ iota: Number.NaN }, "OUT_OF_DOMAIN", "iota = NaN"],
    [{ m_2: 0.001 }, "OUT_OF_DOMAIN", "5000"],
    [{ m_2: undefined }, "MISSING_PARAMETER", "M_c and q"],
    [{ s1_z: undefined, iota: undefined }, "MISSING_PARAMETER", "s1_z, iota"],
    [{ q: 0.5834 }, "CONFLICTING_PARAMETERS", "q = 0.5834"],
    [{ lambda_1: 5 }, "UNSUPPORTED_PHYSICS", "lambda_1"],
    [{ s1_x: 0.1 }, "UNSUPPORTED_PHYSICS", "s1_x"],
    [{ eccentricity: 0.01 }, "UNSUPPORTED_PHYSICS", "eccentricity"],
    [{ d_L: "440" }, "INVALID_ARGUMENT", '"440"'],
  ])("refuses %o, and the next call works", (changes, code, words) => {
    const before = evaluate({});
    expectError(() => evaluate(changes), code, words);
    expect(evaluate({})).toEqual(before);
  });

  it("ignores other keys, absent physics that is zero, and a spelling that agrees", () => {
    expect(
      evaluate({ note: "x", ra: 9, t_c: 4, lambda_1: 0, s1_x: 0, q: (21 / 36) * (1 + 5e-7) }),
    ).toEqual(evaluate({}));
  });

  it("refuses a q above 1 beside eta, which would swap the spins", () => {
    expectError(
      () => evaluate({ m_1: undefined, m_2: undefined, M_c: 20, eta: 2 / 9, q: 2 }),
      "CONFLICTING_PARAMETERS",
      "q = 2",
    );
  });

  it("needs tides in a tidal model, in either spelling, and none negative", () => {
    const [model, source] = [
      new IMRPhenomD_NRTidalv2(),
      { ...STARS, lambda_1: 0, lambda_2: 1097.4 },
    ];
    const { lambda_tilde, delta_lambda_tilde } = convertTides(source);
    const tildes = { lambda_1: undefined, lambda_2: undefined, lambda_tilde, delta_lambda_tilde };
    expect(convertTides({ ...source, ...tildes }).lambda_1).toBeGreaterThanOrEqual(0);
    expect(
      relativeError(evaluate(tildes, model, source), evaluate({}, model, source)),
    ).toBeLessThan(1e-10);
    expectError(() => evaluate({ lambda_1: -1 }, model, source), "OUT_OF_DOMAIN", "lambda_1 = -1");
    expectError(
      () => evaluate({ ...tildes, delta_lambda_tilde: 900 }, model, source),
      "OUT_OF_DOMAIN",
      "imply lambda_",
    );
    expectError(
      () => evaluate({ lambda_2: undefined }, model, source),
      "MISSING_PARAMETER",
      "lambda_tilde",
    );
    expectError(() => evaluate({ lambda_tilde: 5 }, model, source), "CONFLICTING_PARAMETERS");
  });

  it("evaluates outside the calibrated range, and says so", () => {
    expect(new IMRPhenomD().warnings(HOLES)).toEqual([]);
    expect(new IMRPhenomD().warnings({ ...HOLES, m_2: 1 })).toEqual([
      { code: "OUTSIDE_CALIBRATION", message: expect.stringMatching(/36.*18/) },
    ]);
  });

  it("refuses bad grids and options", () => {
    for (const grid of [[30, 20], [-1, 20], [20, Number.NaN], "20"])
      expectError(() => new IMRPhenomD().evaluate(grid, HOLES), "INVALID_ARGUMENT", "frequencies");
    expectError(() => new IMRPhenomXAS({ f_ref: 20 }), "INVALID_ARGUMENT", "fRef");
    expectError(() => new TaylorF2({ fRef: 0 }), "INVALID_ARGUMENT", "fRef");
    expect(new IMRPhenomD().evaluate([], HOLES).plus.re).toHaveLength(0);
  });
});

describe("a plan", () => {
  it("writes into `out`, zeroing what a heavier source leaves", () => {
    const plan = new IMRPhenomD().plan(GRID);
    const [out, heavy] = [plan.evaluate(HOLES), { ...HOLES, m_1: 200 }];
    expect(plan.evaluate(heavy, out)).toBe(out);
    expect(relativeError(out, new IMRPhenomD().evaluate(GRID, heavy))).toBe(0);
    expectError(
      () => plan.evaluate(HOLES, { ...out, cross: { re: out.cross.re, im: [] } }),
      "INVALID_ARGUMENT",
      "out",
    );
  });

  it("evaluates a batch row by row, and marks rows outside the domain", () => {
    const plan = new IMRPhenomXAS().plan([20, 50, 200]);
    const columns = {
      ...HOLES,
      m_1: Float64Array.from({ length: 2500 }, (_, row) =>
        row % 1024 === 7 ? -1 : 20 + row / 100,
      ),
    };
    const { plus, valid } = plan.evaluateBatch(columns);
    expect([...valid.keys()].filter((row) => !valid[row])).toEqual([7, 1031, 2055]);
    expect([...plus.re.subarray(21, 24)]).toEqual([0, 0, 0]);
    for (const row of [0, 1023, 1024, 2499])
      expect(plus.im.slice(3 * row, 3 * row + 3)).toEqual(
        plan.evaluate(rowOf(columns, row)).plus.im,
      );
    expectError(
      () => plan.evaluateBatch({ ...columns, s1_z: [0, 0] }),
      "INVALID_ARGUMENT",
      "s1_z",
      "2500",
    );
    expectError(
      () => plan.evaluateBatch({ ...HOLES, s1_x: [0, 0.1] }),
      "UNSUPPORTED_PHYSICS",
      "row 1",
    );
  });

  it("leaves old results intact when wasm memory grows, and refuses work once disposed", () => {
    const plan = new IMRPhenomD().plan(GRID);
    const old = plan.evaluate(HOLES);
    const copy = structuredClone(old);
    new IMRPhenomD().evaluate(evenGrid(1, 1e6, 1), HOLES);
    expect(old).toEqual(copy);
    expect(plan.evaluate(HOLES)).toEqual(copy);
    plan[Symbol.dispose]();
    plan.dispose();
    expectError(() => plan.evaluate(HOLES), "DISPOSED");
  });
});

describe("the time domain", () => {
  it("has the Newtonian chirp time far from the merger, and the stated last frequencies", () => {
    const seconds = convertMasses(STARS).M_c * 4.925490947641267e-6;
    expectWithin(
      new TaylorF2().chirpTime(0.01, STARS) /
        ((5 / 256) * seconds * (Math.PI * seconds * 0.01) ** (-8 / 3)),
      1,
      1e-3,
    );
    expect(new TaylorF2().lastFrequency(STARS)).toBe(Infinity);
    expectWithin(new IMRPhenomD().lastFrequency(HOLES) * 57 * 4.925490947641267e-6, 0.2, 1e-14);
  });

  it.each(MODELS)(
    "%s transforms back to its own spectrum, and starts and ends quietly",
    (_, model, source) => {
      const [fMin, deltaT] = [model.hasTides ? 80 : 20, 1 / 8192];
      const { times, plus, cross } = model.polarizations(source, { fMin, deltaT });
      const probes = [fMin, 2.3 * fMin, 7.7 * fMin];
      const transform = (series, trig) =>
        probes.map(
          (f) =>
            deltaT *
            series.reduce(
              (sum, own, index) => sum + own * trig(-2 * Math.PI * f * times[index]),
              0,
            ),
        );
      const spectrum = (series) => ({
        re: transform(series, Math.cos),
        im: transform(series, Math.sin),
      });
      expect(
        relativeError(
          { plus: spectrum(plus), cross: spectrum(cross) },
          model.evaluate(probes, source),
        ),
      ).toBeLessThan(1e-3);
      const peak = plus.reduce((most, own) => Math.max(most, Math.abs(own)), 0);
      for (const own of [...plus.subarray(0, 20), ...plus.subarray(-20)])
        expect(Math.abs(own)).toBeLessThan(1e-3 * peak);
      expect(times).toContain(0);
      expect(-times[0]).toBeGreaterThan(model.chirpTime(fMin, source));
    },
  );

  it("refuses a start past the end, and too many samples", () => {
    expectError(
      () => new TaylorF2().polarizations(STARS, { fMin: 1600, deltaT: 1e-4 }),
      "INVALID_ARGUMENT",
      "fMin",
    );
    expectError(
      () => new TaylorF2().polarizations(STARS, { fMin: 1, deltaT: 1e-4 }),
      "LIMIT_EXCEEDED",
    );
  });
});
