import { readFileSync } from "node:fs";
import * as pn from "chirpwave/pn";
import { describe, expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { peerCases } from "../shared.js";
import { inspiralOf, mergerOf } from "./chain.js";

const compat = { compat: "riroriro" };
const HEAVY = { m_1: 36, m_2: 29, fLow: 10 };

describe("with compat", () => {
  const expectColumns = (ours, { at, ...columns }, fallback) => {
    for (const [name, known] of Object.entries(columns)) {
      const own = known.length ? (at ?? fallback).map((index) => ours[name][index]) : [ours[name]];
      expect(relativeError(own, [known].flat()), name).toBeLessThan(1e-10);
    }
  };

  test("every column is riroriro's", () => {
    for (const known of peerCases("riroriro")) {
      const { M, eta, start, end, derivativeAtStart } = known;
      const ours = inspiralOf(known, compat);
      expect(ours.x.length).toBe(known.count);
      const scalars = { ...ours, derivativeAtStart: pn.pnDeriv(start, M, eta, compat) };
      expectColumns(
        scalars,
        { M, eta, start, end, derivativeAtStart, ...known.inspiral },
        known.at,
      );
      expectColumns(mergerOf(ours, compat), known.merger);
    }
  });
});

describe("by default", () => {
  const chirps = JSON.parse(readFileSync(new URL("../fixtures/pn.json", import.meta.url)));

  test.each(chirps)("time and phase are LALSuite's TaylorT4 for $m_1 + $m_2", (known) => {
    for (const [index, last] of known.x.entries()) {
      const { times, phase, x } = inspiralOf({ ...known, last });
      expect(x.at(-1)).toBe(last);
      expectWithin(times.at(-1) / known.times[index], 1, 1e-5);
      expectWithin(phase.at(-1) / known.phase[index], 1, 1e-5);
    }
  });

  test("the early strain is the quadrupole formula's, and the first frequency is fLow", () => {
    const { amplitude, freq } = inspiralOf({ m_1: 1.6, m_2: 1.2, fLow: 10, last: 0.0058 });
    const [G, c, sun] = [6.6743e-11, 299792458, 1.98841e30];
    const chirpMass = (sun * (1.6 * 1.2) ** 0.6) / 2.8 ** 0.2;
    const expected = (4 * (G * chirpMass) ** (5 / 3) * (10 * Math.PI) ** (2 / 3)) / c ** 4;
    // The first correction is of the order of x, which is 0.006.
    expectWithin((amplitude[0] * 3.0857e24) / expected, 1, 0.006);
    expectWithin(freq[0], 10, 1e-12);
  });

  test("dr/dt is the derivative of r, and A1 subtracts its square", () => {
    const { r, rdot, xtimes, M, eta } = inspiralOf(HEAVY);
    for (let i = 1; i < r.length; i++) {
      const slope = (r[i] - r[i - 1]) / (xtimes[i] - xtimes[i - 1]);
      expectWithin((rdot[i] + rdot[i - 1]) / 2 / slope, 1, 2e-5);
    }
    const { a1 } = pn.a1A2Calculation([4, 4], [0, 0.5], [0, 0], 100, M, eta);
    expect(Math.sign(a1[0])).toBe(-1);
    expectWithin(a1[1], 0, 1e-40);
  });

  test("every orbit has 64 samples or more", () => {
    const { phase } = inspiralOf({ m_1: 5, m_2: 2, fLow: 15 });
    const widest = phase.reduce((top, value, i) => Math.max(top, value - phase[i - 1] || 0), 0);
    expect(widest).toBeLessThanOrEqual((2 * Math.PI) / 64);
  });

  test("the higher orders begin at 4PN, with the square of ln x at 6PN", () => {
    const extra = (x) => {
      const more = pn.pnDeriv(x, 10, 1e-10, { higherOrders: true }) - pn.pnDeriv(x, 10, 1e-10);
      return more / (12.8e-10 * x ** 9);
    };
    const [x, log] = [0.1, Math.log(0.1)];
    const terms = [
      170.799 + 14.143 * log,
      1047.25 - 102.446 * log,
      714.739 - 3.00846 * log,
      3622.99 + 83.1435 * log,
      11583.1 - 1155.61 * log + (1465472 / 44100) * log ** 2,
    ];
    expectWithin(extra(x) / terms.reduceRight((sum, term) => sum * Math.sqrt(x) + term), 1, 1e-7);
  });
});

test("the masses may be given by the logarithm of the chirp mass", () => {
  const { M, eta } = pn.getMAndEta({ logMc: Math.log10(300 ** 0.6 / 40 ** 0.2), q: 1 / 3 });
  expect(relativeError([M, eta], [40, 3 / 16])).toBeLessThan(1e-14);
});

test("a reduced list keeps every nth sample from the first", () => {
  expect([...pn.listSizeReducer(3, [0, 1, 2, 3, 4, 5, 6])]).toEqual([0, 3, 6]);
  expect([...pn.listSizeReducer(100, [5, 6])]).toEqual([5]);
});

test.each([
  [() => inspiralOf({ m_1: 400, m_2: 400, fLow: 30 }), "OUT_OF_DOMAIN", /too heavy/],
  [() => inspiralOf({ m_1: 4e4, m_2: 4e4, fLow: 30 }, compat), "OUT_OF_DOMAIN", /too heavy/],
  [() => inspiralOf({ m_1: 1, m_2: 1, fLow: 0.01 }), "LIMIT_EXCEEDED", /about \d+ samples/],
  [() => inspiralOf({ m_1: 1, m_2: 1, fLow: 1e-4 }, compat), "LIMIT_EXCEEDED", /8388608/],
  [() => pn.getMAndEta({ m_1: 1, m_2: 1, q: 1 }), "CONFLICTING_PARAMETERS", /mix/],
  [() => pn.getMAndEta({ m_1: 1, q: 1 }), "CONFLICTING_PARAMETERS", /m_1, q/],
  [() => pn.getMAndEta({ logMc: 1 }), "MISSING_PARAMETER", /only logMc/],
  [() => pn.getMAndEta({ m_1: 1, m_2: -1 }), "OUT_OF_DOMAIN", /m_2/],
  [() => pn.endx(0.26, "BH"), "OUT_OF_DOMAIN", /eta = 0.26/],
  [() => pn.quasiNormalModes(0.26), "OUT_OF_DOMAIN", /0.25/],
  [() => pn.endx(0.25, "bh"), "INVALID_ARGUMENT", /BH, NS/],
  [() => pn.startx(10, 10, { compat: true }), "INVALID_ARGUMENT", /riroriro/],
  [() => pn.startx(10, 10, { ...compat, tolerance: 1e-3 }), "INVALID_ARGUMENT", /compat/],
  [() => pn.inspiralStrainAmplitude([1, 2], [1]), "INVALID_ARGUMENT", /cross has 1 samples/],
  [() => pn.inspiralPhaseFreqIntegration([0.1, 0.2], [1, 1], 9), "INVALID_ARGUMENT", /dt has 2/],
  [() => pn.radiusCalculation([0.1, -1], 9, 0.2), "INVALID_ARGUMENT", /x\[1\] is -1/],
  [() => pn.fhatDifferentiation([1]), "INVALID_ARGUMENT", /at least 2/],
  ...[0, -2, 1.5, "3"].map((n) => [() => pn.listSizeReducer(n, [1]), "INVALID_ARGUMENT", /whole/]),
])("bad input is refused: %#", (call, code, words) => {
  expectError(call, code, words);
});
