import fc from "fast-check";

export const SOURCE = { m_1: 40, m_2: 20, s1_z: 0.3, s2_z: -0.2, d_L: 400, phase_c: 1, iota: 1.1 };
export const GRID = { fMin: 20, deltaT: 1 / 4096 };
export const MODES = [
  [2, 2],
  [2, 1],
  [3, 3],
  [4, 4],
  [5, 5],
];

const share = fc.integer({ min: 0, max: 1e6 }).map((n) => n / 1e6);
const within = (low, high) => share.map((u) => low + u * (high - low));

/** Total mass 60, mass ratios to 20 and spins to 0.99. */
export const sources = fc
  .tuple(within(1.001, 20), within(-0.99, 0.99), within(-0.99, 0.99), within(0, 3.14))
  .map(([ratio, s1_z, s2_z, iota]) => {
    const m_2 = 60 / (1 + ratio);
    return { ...SOURCE, m_1: 60 - m_2, m_2, s1_z, s2_z, iota };
  });

export const largest = (values) => values.reduce((top, x) => Math.max(top, Math.abs(x)), 0);

/** The largest difference over the largest expected value, of equally long lists of arrays. */
export const peakError = (actual, expected) =>
  largest(actual.map((own, row) => largest(own.map((x, i) => x - expected[row][i])))) /
  largest(expected.map(largest));

export const both = ({ plus, cross }) => [plus, cross];
