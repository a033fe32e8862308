import { IMRPhenomD, IMRPhenomPv2, samplePrior, uniform } from "chirpwave";
import { expect, it } from "vitest";
import { expectError, relativeError } from "../expectations.js";
import { difference, evenGrid } from "../problems.js";
import { describeShared, reference } from "../shared.js";
import { ANGLES, CARTESIAN, inCartesian, MASSES, SEEN, SPIN_PRIOR } from "./sources.js";

const GRID = evenGrid(20, 512, 2);
const SOURCE = { ...MASSES, ...ANGLES, ...SEEN };
const model = new IMRPhenomPv2();

describeShared("against LALSuite", () => {
  it("IMRPhenomPv2 has its values", () => {
    const rows = reference("precessing").filter((row) => row.model === "IMRPhenomPv2");
    expect(rows.length).toBeGreaterThan(5);
    for (const { options, params, frequencies, plus, cross, scatter } of rows) {
      const strain = new IMRPhenomPv2(options).evaluate(frequencies, params);
      expect(relativeError(strain, { plus, cross })).toBeLessThan(1e-7 + 30 * scatter);
    }
  });
});

/** The slope, halfway, of the natural cubic spline through an even number of evenly spaced values. */
function middleSlope(values, spacing) {
  const curvatures = values.map(() => 0);
  for (let sweep = 0; sweep < 100; sweep++)
    for (let knot = 1; knot < values.length - 1; knot++) {
      const bend = (values[knot - 1] - 2 * values[knot] + values[knot + 1]) / spacing ** 2;
      curvatures[knot] = (6 * bend - curvatures[knot - 1] - curvatures[knot + 1]) / 4;
    }
  const [before, after] = [values.length / 2 - 1, values.length / 2];
  const chord = (values[after] - values[before]) / spacing;
  return chord - (spacing * (curvatures[after] - curvatures[before])) / 24;
}

const UNTILTED = { s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0 };

it("is IMRPhenomD for aligned spins, with the time at which a spline about the ringdown is flat", () => {
  const source = { m_1: 36, m_2: 29, s1_z: 0.3, s2_z: -0.2, ...UNTILTED, iota: 0, ...SEEN };
  // IMRPhenomD's ringdown frequency for this source, in Hz, from ripple 0.4.1.
  const ringdown = 281.669192;
  const spacing = (0.4 * ringdown) / 9;
  const knots = Array.from({ length: 10 }, (_, knot) => 0.8 * ringdown + knot * spacing);
  const phases = (frequencies) => {
    const { amplitude, phase } = new IMRPhenomD().amplitudeAndPhase(frequencies, source);
    const { re, im } = model.evaluate(frequencies, source).plus;
    expect(
      relativeError(
        re.map((x, bin) => Math.hypot(x, im[bin])),
        amplitude,
      ),
    ).toBeLessThan(1e-10);
    const turn = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));
    const gaps = [...phase].map((own, bin) => Math.atan2(im[bin], re[bin]) - own);
    return gaps.map((gap, bin) => phase[bin] + turn(gap - gaps[0]));
  };
  expect(Math.abs(middleSlope(phases(knots), spacing) / (2 * Math.PI))).toBeLessThan(1e-9);
  const [before, after] = phases([ringdown - 0.01, ringdown + 0.01]);
  expect(Math.abs((after - before) / 0.02 / (2 * Math.PI))).toBeGreaterThan(1e-7);
});

it("turns with twice phase_c for aligned spins, even where J points against L", () => {
  const source = { m_1: 91, m_2: 6.4, s1_z: -0.86, s2_z: -0.9, ...UNTILTED, iota: 0.9, d_L: 900 };
  const [first, second] = [0, Math.PI / 4].map(
    (phase_c) => model.evaluate(GRID, { ...source, phase_c }).plus,
  );
  expect(relativeError(second, { re: first.im.map((x) => -x), im: first.re })).toBeLessThan(1e-10);
});

it("is the same for angles and for the vectors that they stand for", () => {
  const ofVectors = model.evaluate(GRID, inCartesian(SOURCE));
  expect(relativeError(model.evaluate(GRID, SOURCE), ofVectors)).toBeLessThan(1e-8);
});

it.each([
  ["angles", SOURCE],
  ["vectors", { m_1: 40, m_2: 22, ...CARTESIAN, ...SEEN }],
  ["the lighter body first", { m_1: 14, m_2: 33, ...CARTESIAN, ...SEEN }],
])("has exact derivatives by %s", (_, source) => {
  const jacobian = model.jacobian(GRID, source);
  expect(Object.keys(jacobian).sort()).toEqual(Object.keys(source).sort());
  for (const name of Object.keys(source)) {
    const step = 2e-5 * Math.max(1, source[name]);
    const expected = difference((moved) => model.evaluate(GRID, moved), source, name, step);
    expect(relativeError(jacobian[name], expected), name).toBeLessThan(1e-5);
  }
});

it("gives no NaN for 100,000 draws of the prior", () => {
  const prior = { M_c: uniform(2, 200), q: uniform(0.05, 1), d_L: 500, ...SPIN_PRIOR };
  const draws = samplePrior(prior, 100_000, { seed: 2 });
  const { plus, cross, valid } = model.evaluateBatch([12, 35, 110], draws);
  expect(valid.every((flag) => flag === 1)).toBe(true);
  for (const part of [plus.re, plus.im, cross.re, cross.im])
    expect(part.every(Number.isFinite)).toBe(true);
});

it("has no choice of angles", () => {
  expectError(() => new IMRPhenomPv2({ angles: "MSA" }), "INVALID_ARGUMENT", "angles");
});
