import {
  convertMasses,
  cosine,
  detectedFraction,
  detectionRange,
  horizon,
  IMRPhenomPv2,
  IMRPhenomXAS,
  IMRPhenomXHM,
  IMRPhenomXP,
  IMRPhenomXPHM,
  observedParameters,
  PowerSpectrum,
  samplePrior,
  sine,
  sourceSnr,
  uniform,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { chirpwave } from "../processes.js";
import { ANGLES, inCartesian } from "./sources.js";

const psd = PowerSpectrum.advancedLigo();
const BAND = { fMin: 20, fMax: 512 };
const TURN = uniform(0, 2 * Math.PI);
const TILTED = { ...ANGLES, a_1: 0.9, tilt_1: 1.8 };
const ALIGNED = { s1_z: 0.4, s2_z: -0.2, iota: 1.2 };
const HEAVY = { m_1_source: 70, m_2_source: 12, phase_c: 0.7 };
const CASES = [
  ["IMRPhenomXHM", new IMRPhenomXHM(), ALIGNED, { iota: sine() }],
  ["IMRPhenomXP", new IMRPhenomXP(), TILTED, { theta_jn: sine(), phi_jl: TURN }],
  ["IMRPhenomPv2", new IMRPhenomPv2(), TILTED, { theta_jn: sine(), phi_jl: TURN }],
  ["IMRPhenomXPHM", new IMRPhenomXPHM(), TILTED, { theta_jn: sine(), phi_jl: TURN }],
];

/** For each row, (h+|h+), (hx|hx) and (h+|hx), by midpoints of an even grid. */
function bruteProducts(model, rows, step) {
  const length = Math.round((BAND.fMax - BAND.fMin) / step);
  const frequencies = Float64Array.from({ length }, (_, bin) => BAND.fMin + (bin + 0.5) * step);
  const noise = psd.interpolate(frequencies).values;
  const product = (a, b) =>
    noise.reduce((sum, s, i) => sum + (4 * step * (a.re[i] * b.re[i] + a.im[i] * b.im[i])) / s, 0);
  const plan = model.plan(frequencies);
  const products = rows.map((row) => {
    const { plus, cross } = plan.evaluate(row);
    return [product(plus, plus), product(cross, cross), product(plus, cross)];
  });
  plan.dispose();
  return products;
}

function drawn(prior, count) {
  const columns = Object.entries(samplePrior(prior, count, { seed: 3 }));
  return Array.from({ length: count }, (_, row) =>
    Object.fromEntries(columns.map(([name, column]) => [name, column[row]])),
  );
}

describe.each(CASES)("%s", (_, model, spins, sight) => {
  it.each([
    [70, 12, 1 / 16],
    [9, 1.2, 1 / 512],
  ])("has the SNR of a fine grid for %d + %d", (m_1, m_2, step) => {
    const source = { ...convertMasses({ m_1, m_2 }), ...spins, d_L: 300, phase_c: 0.7 };
    const [[power]] = bruteProducts(model, [source], step);
    const forms =
      "a_1" in spins ? [inCartesian(source), { ...source, ...inCartesian(source) }] : [];
    for (const own of [source, ...forms])
      expectWithin(sourceSnr(model, own, psd, BAND) / Math.sqrt(power), 1, 1e-4);
  });

  it("has the detected share and the horizon of random orientations", () => {
    const source = { ...HEAVY, ...spins };
    const { redshift } = horizon(model, source, psd, BAND);
    const far = observedParameters({ ...source, redshift });
    const views = drawn({ ...far, ...sight, phase_c: TURN }, 4000);
    const products = bruteProducts(model, views, 0.5);
    const best = products.map(([p, c, mixed]) => (p + c) / 2 + Math.hypot((p - c) / 2, mixed));
    expectWithin(Math.sqrt(Math.max(...best)), 7.99, 0.015);

    const snrs = drawn({ ra: TURN, dec: cosine(), psi: TURN }, 100_000).map(
      ({ ra, dec, psi }, row) => {
        const [a, b] = [
          ((1 + Math.sin(dec) ** 2) / 2) * Math.cos(2 * ra),
          Math.sin(dec) * Math.sin(2 * ra),
        ];
        const [plus, cross] = [
          a * Math.cos(psi) - b * Math.sin(psi),
          a * Math.sin(psi) + b * Math.cos(psi),
        ];
        const [p, c, mixed] = products[row % products.length];
        return Math.sqrt(plus ** 2 * p + cross ** 2 * c + 2 * plus * cross * mixed);
      },
    );
    for (const threshold of [2, 3.5, 5]) {
      const share = snrs.filter((snr) => snr > threshold).length / snrs.length;
      const found = detectedFraction(model, far, psd, { ...BAND, threshold });
      expectWithin(found, share, 0.008);
    }
  });
});

it("has one reach for both forms of the spins, however they are seen", () => {
  const [model, source] = [new IMRPhenomXP(), { M_c: 28, q: 0.2, d_L: 900, phase_c: 1, ...TILTED }];
  const share = (own) => detectedFraction(model, own, psd, BAND);
  expectWithin(share(inCartesian({ ...source, theta_jn: 2, phi_jl: 4 })), share(source), 1e-9);
  const { theta_jn, phi_jl, ...unseen } = source;
  const alongJ = sourceSnr(model, { ...source, theta_jn: 0, phi_jl: 0 }, psd);
  expect(sourceSnr(model, unseen, psd)).toBe(alongJ);
  expectError(() => sourceSnr(model, { ...source, iota: 0 }, psd), "CONFLICTING_PARAMETERS");
  expectError(() => sourceSnr(model, { ...unseen, iota: 1 }, psd), "CONFLICTING_PARAMETERS");
});

it("has the range of IMRPhenomXAS with its mode and its spins", () => {
  const source = { ...HEAVY, ...ALIGNED, s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0 };
  const expected = detectionRange(new IMRPhenomXAS(), source, psd, BAND);
  for (const model of [new IMRPhenomXHM({ modes: [[2, 2]] }), new IMRPhenomXP({ angles: "NNLO" })])
    expectWithin(detectionRange(model, source, psd, BAND) / expected, 1, 1e-3);
});

it("is silent below the band", () => {
  const source = { ...TILTED, m_1_source: 9000, m_2_source: 4000, redshift: 0.1 };
  const model = new IMRPhenomXPHM({ fRef: 0.1 });
  for (const measure of [sourceSnr, detectedFraction, detectionRange])
    expect(measure(model, source, psd, BAND)).toBe(0);
});

describe("the commands", () => {
  const MASSES = { m_1: 60, m_2: 20, d_L: 800 };
  const ZEROS = Object.fromEntries(Object.keys(ANGLES).map((name) => [name, 0]));
  const words = (given) => Object.entries({ ...MASSES, ...given }).map((pair) => pair.join("="));
  const FORMS = [
    [{ a_1: 0.8, tilt_1: 1, theta_jn: 1 }, ZEROS],
    [
      { s1_x: 0.6, iota: 1 },
      { s1_y: 0, s1_z: 0, s2_x: 0, s2_y: 0, s2_z: 0 },
    ],
  ];

  it.each(FORMS)("give the SNR and the waveform of %j", async (given, zeros) => {
    const model = new IMRPhenomXP({ fRef: 30 });
    const flags = [...words(given), "--model", "IMRPhenomXP", "--f-ref", 30];
    const source = { ...MASSES, ...zeros, ...given, phase_c: 0 };
    const { stdout, stderr } = await chirpwave("snr", ...flags, "--json");
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).snr).toBe(sourceSnr(model, source, psd));
    const rows = (await chirpwave("waveform", ...flags)).stdout.match(/^-?\d.*$/gm);
    const { plus } = model.polarizations(source, { fMin: 20, deltaT: 1 / 4096 });
    expect(rows.map((row) => Number(row.split(/\s+/)[1]))).toEqual([...plus]);
  });

  it.each(["snr", "waveform"])("%s refuses angles that the model would ignore", async (verb) => {
    const { code, stderr } = await chirpwave(verb, ...words({ a_1: 0.8 }));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/no precession.*a_1/)]);
  });
});
