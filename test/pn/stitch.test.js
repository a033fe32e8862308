import { IMRPhenomT } from "chirpwave";
import * as pn from "chirpwave/pn";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { inspiralOf, mergerOf } from "./chain.js";

const SOURCE = { m_1: 36, m_2: 29, d_L: 100, phase_c: 0, iota: 0 };

/** From each sample to the next, the growth of h+ + i hx and the angle that it turns through. */
function changes({ plus, cross }) {
  return Array.from(plus.subarray(1), (re, i) => {
    const [im, a, b] = [cross[i + 1], plus[i], cross[i]];
    const angle = Math.atan2(im * a - re * b, re * a + im * b);
    return { growth: Math.hypot(re, im) / Math.hypot(a, b) - 1, angle };
  });
}

test.each([29, 10, 3])("the stitched signal of 36 + %i is continuous", (m_2) => {
  const inspiral = inspiralOf({ m_1: 36, m_2, fLow: 20 });
  const merger = mergerOf(inspiral);
  const whole = pn.stitch(inspiral, merger);
  expect(whole).toMatchObject(pn.matchMerger(inspiral, merger));
  const join = whole.inspiralIndex;
  expect(whole.times.length).toBe(join + 201 - whole.mergerIndex);
  const step = ((whole.times[join] - whole.times[join - 1]) / inspiral.M) * 203025.4467;
  expect(step).toBeGreaterThanOrEqual(0);
  const { growth, angle } = changes(whole)[join - 1];
  expectWithin(whole.phase[join] - whole.phase[join - 1], whole.omega[join] * step, 1e-4);
  expectWithin(angle, 2 * whole.omega[join] * step, 1e-3);
  expectWithin(growth, 0, 1.5e-3);
  expectWithin(whole.omega[join] / whole.omega[join - 1], 1, 1.6e-3);
});

test("the merger's polarisations turn at twice its phase", () => {
  const { plus, cross } = pn.mergerPolarisations([2, 3], [0, Math.PI / 4]);
  expect(relativeError([...plus, ...cross], [2, 0, 0, 3])).toBeLessThan(1e-14);
});

test("an inspiral that ends at the last stable orbit cannot be stitched", () => {
  const inspiral = inspiralOf({ m_1: 10, m_2: 10, fLow: 50, mergerType: "NS" });
  expectError(() => pn.stitch(inspiral, mergerOf(inspiral)), "INVALID_ARGUMENT", /in common/);
});

test("higherOrders, which spoils the join, is refused by all that stitches", () => {
  const higherOrders = true;
  const inspiral = inspiralOf({ m_1: 30, m_2: 30, fLow: 20 }, { higherOrders });
  expectError(() => pn.stitch(inspiral, mergerOf(inspiral)), "OUT_OF_DOMAIN", /higherOrders/);
  const options = { fMin: 20, deltaT: 1 / 4096, higherOrders };
  expectError(() => pn.waveform(SOURCE, options), "INVALID_ARGUMENT", /higherOrders/);
  expectError(() => new pn.PostNewtonian({ higherOrders }), "INVALID_ARGUMENT", /higherOrders/);
});

describe("the whole waveform", () => {
  const grid = { fMin: 20, deltaT: 2 ** -16 };
  const signal = pn.waveform(SOURCE, grid);

  test("has no jump in amplitude or phase, and peaks at t = 0", () => {
    const steps = changes(signal);
    for (const [i, { growth, angle }] of steps.slice(1).entries()) {
      expectWithin(growth, 0, 4e-3);
      // The join matches the orbit's frequency. The inspiral's A1 - i A2 turns too, by 1.4% of it.
      expectWithin(angle / steps[i].angle, 1, 0.02);
    }
    expectWithin(steps[0].angle / (2 * Math.PI * grid.deltaT), 20, 1e-3);
    expectWithin(signal.times[steps.findIndex(({ growth }) => growth < 0)], 0, 2 * grid.deltaT);
  });

  test("is the stitched signal of the steps", () => {
    const inspiral = inspiralOf({ ...SOURCE, fLow: 20 });
    const whole = pn.stitch(inspiral, mergerOf(inspiral));
    const shift = signal.times.at(-1) - whole.times.at(-1);
    const nearest = (time) =>
      Math.max(0, Math.round((time + shift - signal.times[0]) / grid.deltaT));
    const sampled = whole.times.map((time) => signal.plus[nearest(time)]);
    expect(relativeError(sampled, whole.plus)).toBeLessThan(0.01);
  });

  test("has IMRPhenomT's conventions for phase_c and iota", () => {
    const source = { ...SOURCE, m_1: 3, m_2: 2, s1_z: 0, s2_z: 0, phase_c: 0.6, iota: 1 };
    const ours = pn.waveform(source, { fMin: 40, deltaT: 2 ** -14 });
    const start = new IMRPhenomT().timeOfFrequency(40, source);
    const model = new IMRPhenomT({ tRef: start });
    const theirs = model.evaluate(
      Array.from({ length: 400 }, (_, i) => start + i * 2 ** -14),
      source,
    );
    const first = { plus: ours.plus.slice(0, 400), cross: ours.cross.slice(0, 400) };
    expect(relativeError(first, theirs)).toBeLessThan(0.06);
  });

  test("does not change with fMin at one fRef", () => {
    const [early, late] = [12, 60].map((fMin) => pn.waveform(SOURCE, { ...grid, fMin, fRef: 70 }));
    expect(relativeError(late.plus, early.plus.slice(-late.plus.length))).toBeLessThan(1e-4);
  });

  test("of neutron stars ends at the last stable orbit", () => {
    const stars = { ...SOURCE, m_1: 1.4, m_2: 1.4 };
    const { times, warnings } = pn.waveform(stars, { fMin: 10, deltaT: 2 ** -9, mergerType: "NS" });
    expectWithin(times[0], -1015.9, 0.05);
    expect(times.at(-1)).toBe(0);
    expect(warnings.map(({ code }) => code)).toEqual(["UNDERSAMPLED"]);
  });

  test("refuses spins, a start past the peak and too many samples", () => {
    expectError(() => pn.waveform({ ...SOURCE, s2_z: 0.1 }, grid), "UNSUPPORTED_PHYSICS", /s2_z/);
    expectError(() => pn.waveform(SOURCE, { ...grid, fMin: 900 }), "OUT_OF_DOMAIN", /fMin = 900/);
    expectError(() => pn.waveform(SOURCE, { ...grid, deltaT: 1e-9 }), "LIMIT_EXCEEDED", /samples/);
  });
});
