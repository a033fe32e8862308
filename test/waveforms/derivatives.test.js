import {
  convertMasses,
  convertTides,
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  waveformPresets,
} from "chirpwave";
import { mergerFrequency } from "chirpwave/tidal";
import { describe, expect, it } from "vitest";
import { expectError, relativeError } from "../expectations.js";
import { difference, peers } from "../problems.js";

const VIEW = { d_L: 440, phase_c: 0.7, iota: 1.1 };
const HOLES = { m_1: 36, m_2: 21, s1_z: 0.3, s2_z: -0.2, ...VIEW };
const STARS = { m_1: 1.6, m_2: 1.2, s1_z: 0.3, s2_z: -0.2, lambda_1: 300, lambda_2: 1500, ...VIEW };

/** Mf in the inspiral, between the edges of amplitude and phase, before the peak and in the ringdown. */
const REGIONS = [0.002, 0.008, 0.016, 0.024, 0.035, 0.06, 0.085, 0.11];

function spellings(source) {
  const { m_1, m_2, lambda_1, lambda_2, ...rest } = source;
  const { M_c, eta, q } = convertMasses(source);
  const { lambda_tilde, delta_lambda_tilde } = lambda_1 ? convertTides(source) : {};
  const [plain, tildes] = lambda_1
    ? [
        { lambda_1, lambda_2 },
        { lambda_tilde, delta_lambda_tilde },
      ]
    : [];
  return [source, { M_c, eta, ...rest, ...plain }, { M_c, q, ...rest, ...tildes }];
}

function expectDifferences(model, params, frequency) {
  const jacobian = model.jacobian([frequency], params);
  expect(Object.keys(jacobian).sort()).toEqual(Object.keys(params).sort());
  const evaluate = (own) => model.evaluate([frequency], own);
  for (const name of Object.keys(params)) {
    // A step that turns the strain by about a thousandth of a radian, or is 2e-4 of the value.
    const size = (h) => Math.hypot(h.plus.re[0], h.plus.im[0]);
    const step = Math.min(
      (2e-3 * size(evaluate(params))) / size(jacobian[name]),
      Math.abs(params[name]) * (name.includes("lambda") ? 2e-3 : 2e-4),
    );
    expect(
      relativeError(jacobian[name], difference(evaluate, params, name, step)),
      `${name} at ${frequency} Hz`,
    ).toBeLessThan(1e-6);
  }
}

const MODELS = [
  ...Object.values(waveformPresets).map((Model) => [Model.name, new Model()]),
  ["noTaper", new IMRPhenomD_NRTidalv2({ noTaper: true })],
];

describe.each(MODELS)("%s", (_, model) => {
  const source = model.hasTides ? STARS : HOLES;

  it("has the derivatives of extrapolated differences in each region and spelling", () => {
    const inTaper = model.hasTides
      ? [1.05, 1.12].map((share) => share * mergerFrequency(source))
      : [];
    const frequencies = [
      ...REGIONS.map((Mf) => Mf / ((source.m_1 + source.m_2) * 4.92549e-6)),
      ...inTaper,
    ];
    for (const params of spellings(source)) {
      for (const frequency of frequencies.filter((own) => own < 0.95 * model.lastFrequency(source)))
        expectDifferences(model, params, frequency);
    }
  });

  it("is differentiable at equal masses by m_1, m_2 and q, and says that by eta it is not", () => {
    const { m_1, m_2, ...rest } = source;
    const frequency = 0.01 / (2 * m_1 * 4.92549e-6);
    // NRTidalv3 has a kink there, and test/precession/nrtidalv3.test.js holds its one-sided derivative.
    if (!(model instanceof waveformPresets.IMRPhenomXAS_NRTidalv3)) {
      expectDifferences(model, { ...source, m_2: m_1 }, frequency);
      expectDifferences(model, { ...rest, M_c: 0.87 * m_1, q: 1 }, frequency);
    }
    expectError(
      () => model.jacobian([frequency], { ...rest, M_c: m_2, eta: 0.25 }).eta,
      "NOT_DIFFERENTIABLE",
      "diverge",
      "q",
    );
  });

  it.each(model.hasTides ? [0, 1e-9, 0.499, 0.501, 1] : [])(
    "has finite derivatives at lambda = %d",
    (lambda) => {
      const jacobian = model.jacobian([30, 900, 2300, 2600], {
        ...source,
        lambda_1: lambda,
        lambda_2: lambda,
        s2_z: 0.3,
      });
      for (const { plus } of Object.values(jacobian))
        expect([...plus.re, ...plus.im].every(Number.isFinite)).toBe(true);
      expect(jacobian.lambda_1.plus.re[1]).not.toBe(0);
    },
  );
});

it("agrees with JAX's derivatives of ripple", () => {
  for (const { model, params, frequencies, plus } of peers.jacobians) {
    const ours = new waveformPresets[model]().jacobian(frequencies, params);
    for (const name of Object.keys(params))
      expect(relativeError(ours[name].plus, plus[name]), `${model} ${name}`).toBeLessThan(1e-4);
  }
});

it("differentiates by the spelling that is used when several are given", () => {
  expect(
    Object.keys(new IMRPhenomD().jacobian([30], { ...HOLES, ...convertMasses(HOLES) })),
  ).toEqual(Object.keys(HOLES));
});
