import { readFileSync } from "node:fs";
import {
  HeterodynedTransientLikelihoodFD,
  IMRPhenomXAS,
  IMRPhenomXHM,
  TransientLikelihoodFD,
  waveformModels,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import {
  asUserModel,
  BLACK_HOLES,
  columnsOf,
  difference,
  evenGrid,
  simulated,
  uniformSequence,
} from "../problems.js";
import { describeShared, reference } from "../shared.js";

/** Written by test/peers/precessing.py. */
const lalsuite = JSON.parse(
  readFileSync(new URL("../fixtures/precessing.json", import.meta.url), "utf8"),
);
const CORNERS = [
  ...new Map(lalsuite.modes.map(({ corner, params }) => [corner, { ...params, iota: 1.1 }])),
];
const UNEQUAL = CORNERS.filter(([, { m_1, m_2 }]) => m_1 !== m_2);
const SOURCE = CORNERS[0][1];
const FREQUENCIES = evenGrid(20, 900, 2.5);
const model = new IMRPhenomXHM();
const alone = (mode) => new IMRPhenomXHM({ modes: [mode] });

function expectRows(rows) {
  expect(rows.length).toBeGreaterThan(0);
  for (const { model, options, params, frequencies, scatter, plus, cross } of rows) {
    const ours = new waveformModels[model](options).evaluate(frequencies, params);
    expect(relativeError(ours, { plus, cross }), JSON.stringify(params)).toBeLessThan(
      1e-7 + 30 * scatter,
    );
  }
}

describeShared("the shared reference", () => {
  it("holds for IMRPhenomXHM", () => {
    expectRows(reference("precessing").filter((row) => row.model === "IMRPhenomXHM"));
  });
});

describe("IMRPhenomXHM", () => {
  it("has LALSuite's polarizations", () => {
    expectRows(lalsuite.waveforms.filter((row) => row.model === "IMRPhenomXHM"));
  });

  it.each(CORNERS)("has each of LALSuite's modes for %s", (corner) => {
    const rows = lalsuite.modes.filter((row) => row.corner === corner);
    rows.forEach(({ mode, params, frequencies, scatter, re, im }, index) => {
      const { l, m, ...ours } = model.complexModes(frequencies, params)[index];
      expect([l, m]).toEqual(mode);
      expect(relativeError(ours, { re, im }), `${mode}`).toBeLessThan(1e-7 + 30 * scatter);
      expect(alone(mode).complexModes(frequencies, params)).toEqual([{ l, m, ...ours }]);
    });
  });

  it("is IMRPhenomXAS with the (2,2) mode alone", () => {
    expect(alone([2, 2]).evaluate(FREQUENCIES, SOURCE)).toEqual(
      new IMRPhenomXAS().evaluate(FREQUENCIES, SOURCE),
    );
  });

  it("is the sum of its modes", () => {
    const parts = model.modes.map((mode) => alone(mode).evaluate(FREQUENCIES, SOURCE).cross.im);
    const sum = FREQUENCIES.map((_, bin) => parts.reduce((total, own) => total + own[bin], 0));
    expect(relativeError(sum, model.evaluate(FREQUENCIES, SOURCE).cross.im)).toBeLessThan(1e-14);
  });

  it("is the same on a dense grid as at a few of its frequencies, and zero at 0 Hz and past its end", () => {
    const dense = evenGrid(0, 1024, 1 / 64);
    const few = (values) => values.filter((_, bin) => bin % 509 === 0);
    for (const mode of model.modes) {
      const { re } = alone(mode).evaluate(dense, SOURCE).plus;
      expect(relativeError(few(re), alone(mode).evaluate(few(dense), SOURCE).plus.re)).toBeLessThan(
        1e-6,
      );
      expect(dense[re.findLastIndex((value) => value !== 0)]).toBe(
        Math.floor(64 * alone(mode).lastFrequency(SOURCE)) / 64,
      );
      expect(re[0]).toBe(0);
    }
  });

  it.each(UNEQUAL)("does not change when the bodies swap, for %s", (_, source) => {
    const swapped = {
      ...source,
      m_1: source.m_2,
      m_2: source.m_1,
      s1_z: source.s2_z,
      s2_z: source.s1_z,
    };
    expect(
      relativeError(model.evaluate(FREQUENCIES, swapped), model.evaluate(FREQUENCIES, source)),
    ).toBeLessThan(1e-10);
  });

  it("has no odd modes for identical bodies, but has their derivative as body 1 grows", () => {
    const twins = { ...SOURCE, m_2: SOURCE.m_1, s2_z: SOURCE.s1_z };
    const odd = new IMRPhenomXHM({
      modes: [
        [2, 1],
        [3, 3],
      ],
    });
    expect(Math.max(...odd.evaluate(FREQUENCIES, twins).plus.re.map(Math.abs))).toBeLessThan(1e-75);
    const grown = odd.evaluate(FREQUENCIES, { ...twins, m_1: twins.m_1 + 1e-7 }).plus.re;
    const slope = odd.jacobian(FREQUENCIES, twins).m_1.plus.re;
    expect(
      relativeError(
        slope,
        grown.map((value) => value / 1e-7),
      ),
    ).toBeLessThan(1e-5);
  });

  it.each(UNEQUAL)(
    "has the derivatives of extrapolated differences in each mode, for %s",
    (_, source) => {
      for (const own of [model, ...model.modes.map(alone)]) {
        const jacobian = own.jacobian(FREQUENCIES, source);
        for (const name of Object.keys(source)) {
          const expected = difference(
            (params) => own.evaluate(FREQUENCIES, params),
            source,
            name,
            2e-6,
          );
          expect(relativeError(jacobian[name], expected), `${own.modes} ${name}`).toBeLessThan(
            1e-5,
          );
        }
      }
    },
  );

  it("has the derivatives by unequal spins at equal masses, and by m_1 as it grows", () => {
    const source = { ...SOURCE, m_2: SOURCE.m_1 };
    const jacobian = model.jacobian(FREQUENCIES, source);
    const evaluate = (params) => model.evaluate(FREQUENCIES, params);
    for (const name of ["s1_z", "s2_z"]) {
      expect(relativeError(jacobian[name], difference(evaluate, source, name, 1e-5))).toBeLessThan(
        1e-5,
      );
    }
    const above = difference(evaluate, { ...source, m_1: source.m_1 + 3e-7 }, "m_1", 1e-7);
    expect(relativeError(jacobian.m_1, above)).toBeLessThan(1e-5);
  });

  it("is finite for 100,000 binaries, some with equal masses or spins", { timeout: 60_000 }, () => {
    const random = uniformSequence(1);
    const spin = () => (random() < 0.05 ? 0.99 : 0.99 * random()) * (random() < 0.5 ? -1 : 1);
    const rows = Array.from({ length: 100_000 }, (_, index) => {
      const s1_z = index % 7 === 0 ? 0 : spin();
      const q = index % 5 === 0 ? 1 : 0.05 + 0.95 * random();
      return {
        m_1: 50,
        m_2: 50 * q,
        s1_z,
        s2_z: index % 3 === 0 ? s1_z : spin(),
        d_L: 100,
        phase_c: 1,
        iota: 1,
      };
    });
    const { plus, valid } = model.evaluateBatch([20, 60, 120, 200, 300, 400, 600], columnsOf(rows));
    expect(valid.every((flag) => flag === 1)).toBe(true);
    expect(plus.re.every((value) => Math.abs(value) < 1e-20)).toBe(true);
  });

  it("keeps its modes in order, and refuses those that it lacks", () => {
    expect(
      new IMRPhenomXHM({
        modes: [
          [4, 4],
          [2, 1],
        ],
      }).modes,
    ).toEqual([
      [2, 1],
      [4, 4],
    ]);
    expectError(() => alone([5, 5]), "UNSUPPORTED_PHYSICS", "IMRPhenomXHM has no mode");
  });
});

describe.each([
  ["all modes", model],
  ["the (3,2) mode", alone([3, 2])],
  ["the (2,1) mode", alone([2, 1])],
])("a likelihood of IMRPhenomXHM with %s", (_, waveform) => {
  const { ra, dec, psi, t_c } = BLACK_HOLES;
  const placed = (source) => ({ ...source, ra, dec, psi, t_c });
  const { options, source } = simulated({ source: placed(SOURCE), waveform, seed: 1 });
  const full = new TransientLikelihoodFD(options);

  it("is that of its h+ and hx", () => {
    const plain = new TransientLikelihoodFD({ ...options, waveform: asUserModel(waveform) });
    expectWithin(full.evaluate(source), plain.evaluate(source), 1e-8);
  });

  it.each(UNEQUAL)("has the gradient of extrapolated differences for %s", (_, corner) => {
    const params = placed(corner);
    const { gradient } = full.gradient(params);
    for (const name of Object.keys(params)) {
      const step = { d_L: 0.1, t_c: 1e-6 }[name] ?? 1e-5;
      const expected = difference((own) => full.evaluate(own), params, name, step);
      expectWithin(gradient[name] / expected, 1, 1e-5);
    }
  });

  it("gives a heterodyned batch the values of single calls", () => {
    const binned = new HeterodynedTransientLikelihoodFD({
      ...options,
      referenceParameters: source,
    });
    const rows = [...CORNERS.map(([, own]) => own), { ...SOURCE, m_2: 40, s2_z: 0.3 }].map(placed);
    binned.evaluateBatch(columnsOf(rows)).forEach((value, row) => {
      expectWithin(value, binned.evaluate(rows[row]), 1e-8 * (1 + Math.abs(value)));
    });
  });
});
