import { IMRPhenomTHM } from "chirpwave";
import { massToSeconds, sourceCoefficients } from "chirpwave/phenomt";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { GRID, largest, MODES, peakError, SOURCE, sources } from "./sources.js";

const thm = new IMRPhenomTHM({ includeNegativeModes: false });
const M = massToSeconds(1, 60);

test("amplitude, phase and frequency are continuous across every edge", () => {
  const check = (source) => {
    const { modes } = sourceCoefficients(source);
    for (const [index, { amplitude, phase }] of modes.entries()) {
      const edges = [modes[0].phase.inspiralEnd, phase.inspiralEnd, -150, 0, amplitude.peakTime];
      const times = [...edges.flatMap((edge) => [edge - 1e-9, edge + 1e-9]), -2000].map(
        (t) => t * M,
      );
      const mode = thm.amplitudesAndPhases(times, source)[index];
      const frequency = thm.frequency(times, source, MODES[index]);
      for (let at = 0; at < 2 * edges.length; at += 2) {
        expectWithin(mode.amplitude[at], mode.amplitude[at + 1], 1e-8 * largest(mode.amplitude));
        expectWithin(mode.phase[at], mode.phase[at + 1], 1e-7);
        expectWithin(frequency[at], frequency[at + 1], 1e-6 * largest(frequency));
      }
    }
  };
  fc.assert(fc.property(sources, check), { numRuns: 300, seed: 2 });
});

test.each(MODES)("the rates of (%i,%i) are those of its phase and amplitude", (l, m) => {
  const index = MODES.findIndex((mode) => mode[1] === m);
  const times = [-9000, -400, -160, -130, -60, -5, 3, 20, 60].map((t) => t * M);
  const difference = (of) => {
    const [late, early] = [1e-3, -1e-3].map((step) => of(times.map((t) => t + step * M)));
    return late.map((value, i) => (value - early[i]) / (2e-3 * M));
  };
  const mode = (at) => thm.amplitudesAndPhases(at, SOURCE)[index];
  const frequency = (at) => thm.frequency(at, SOURCE, [l, m]);
  const pairs = [
    [frequency(times), difference((at) => mode(at).phase.map((x) => x / (2 * Math.PI)))],
    [thm.frequencyDerivative(times, SOURCE, [l, m]), difference(frequency)],
    [thm.amplitudeDerivative(times, SOURCE, [l, m]), difference((at) => mode(at).amplitude)],
  ];
  for (const [exact, numeric] of pairs) {
    expect(largest(exact.map((value, i) => value / numeric[i] - 1))).toBeLessThan(1e-5);
  }
  for (const [i, value] of frequency(times).entries()) {
    expectWithin(thm.timeOfFrequency(value, SOURCE, [l, m]), times[i], 1e-6 * M);
  }
});

/** The cubic through the four nearest samples. */
function interpolated(knots, values, times) {
  let next = 2;
  return times.map((time) => {
    while (next < knots.length - 2 && knots[next] < time) next++;
    const near = [next - 2, next - 1, next, next + 1];
    const weight = (i) =>
      near.reduce((w, j) => (i === j ? w : (w * (time - knots[j])) / (knots[i] - knots[j])), 1);
    return near.reduce((sum, i) => sum + weight(i) * values[i], 0);
  });
}

test("the adaptive grid, interpolated, gives each dense mode within 2e-4 of the (2,2) peak", () => {
  const check = (source) => {
    const coarse = thm.times(source, { fMin: 20, samplesPerCycle: 12 });
    const dense = thm.times(source, GRID).slice(1);
    expectWithin(coarse[0], thm.timeOfFrequency(20, source), 1e-9);
    const exact = thm.complexModes(dense, source);
    for (const [index, mode] of thm.amplitudesAndPhases(coarse, source).entries()) {
      const [size, phase] = [mode.amplitude, mode.phase].map((v) => interpolated(coarse, v, dense));
      const miss = size.map((a, i) => a * Math.cos(phase[i]) - exact[index].re[i]);
      expect(largest(miss) / largest(exact[0].re)).toBeLessThan(2e-4);
    }
  };
  fc.assert(fc.property(sources, check), { numRuns: 30, seed: 3 });
});

const { m_1, m_2, ...rest } = SOURCE;
test.each([
  ["components", {}, SOURCE],
  ["a heavier second body", {}, { ...SOURCE, m_1: 15, m_2: 45 }],
  ["M_c and q", { fRef: 0 }, { ...rest, M_c: 20, q: 0.12 }],
  ["M_c and eta", { tRef: -0.1 }, { ...rest, M_c: 25, eta: 0.2 }],
  ["a reference before the first collocation point", { fRef: 3 }, SOURCE],
  ["two equal holes", {}, { ...SOURCE, m_1: 30, m_2: 30, s2_z: 0.3 }],
])("the Jacobian agrees with differences for %s", (_, options, source) => {
  const model = new IMRPhenomTHM(options);
  const times = Float64Array.from({ length: 700 }, (_, i) => -0.65 + i / 1000.3);
  const jacobian = model.jacobian(times, source);
  expect(Object.keys(jacobian).sort()).toEqual(Object.keys(source).sort());
  for (const [name, exact] of Object.entries(jacobian)) {
    const step = 2e-7 * Math.max(1, source[name]);
    const [up, down] = [step, -step].map((change) =>
      model.evaluate(times, { ...source, [name]: source[name] + change }),
    );
    const slope = (key) => up[key].map((value, i) => (value - down[key][i]) / (2 * step));
    expect(relativeError(exact, { plus: slope("plus"), cross: slope("cross") })).toBeLessThan(1e-5);
  }
});

test("at equal masses with unequal spins the Jacobian is that of the side where m_1 > m_2", () => {
  const [times, equal] = [[-0.3, -0.01, 0.002], { ...SOURCE, m_1: 30, m_2: 30 }];
  const [at, beside] = [30, 30 + 1e-8].map(
    (m_1) => thm.jacobian(times, { ...equal, m_1 }).m_1.plus,
  );
  expect(peakError([at], [beside])).toBeLessThan(1e-5);
  expectError(() => thm.jacobian(times, { ...rest, M_c: 25, eta: 0.25 }).eta, "NOT_DIFFERENTIABLE");
});
