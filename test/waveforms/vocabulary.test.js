import { convertMasses, IMRPhenomD_NRTidalv2, knownParameters } from "chirpwave";
import { analysisPrior } from "chirpwave/analysis";
import { expect, it } from "vitest";
import { SPELLINGS } from "../../wasm/vocabulary.js";
import { expectError } from "../expectations.js";

const known = (name) => knownParameters.find((parameter) => parameter.name === name);
const STARS = {
  ...{ m_1: 1.6, m_2: 1.2, s1_z: 0.1, s2_z: 0, lambda_1: 300, lambda_2: 900 },
  ...{ d_L: 40, phase_c: 0.7, iota: 1.1 },
};

it("gives each parameter its unit", () => {
  const units = { M: "solar masses", q: "", d_L: "Mpc", dec: "radians", t_c: "seconds", s1_z: "" };
  for (const [name, unit] of Object.entries(units)) expect(known(name).unit, name).toBe(unit);
});

it.each(["m_1", "s2_z", "lambda_1", "d_L"])("refuses %s past its domain, in one way", (name) => {
  const { max, wanted } = known(name);
  const model = new IMRPhenomD_NRTidalv2();
  expectError(() => model.evaluate([30], { ...STARS, [name]: 2 * max }), "OUT_OF_DOMAIN", wanted);
  const settings = { model: "IMRPhenomD_NRTidalv2", prior: { [name]: [0, 2 * max] } };
  expectError(() => analysisPrior(settings), "OUT_OF_DOMAIN", wanted);
});

it("lists the five spellings of the masses and the two of the tides", () => {
  const pairs = (role) => SPELLINGS.filter((one) => one.role === role).map(({ names }) => names);
  const all = convertMasses(STARS);
  expect(pairs("mass")).toHaveLength(5);
  for (const pair of pairs("mass")) {
    const given = Object.fromEntries(pair.map((name) => [name, all[name]]));
    expect(convertMasses(given).m_2).toBeCloseTo(1.2, 10);
  }
  expect(pairs("tide")).toEqual([
    ["lambda_1", "lambda_2"],
    ["lambda_tilde", "delta_lambda_tilde"],
  ]);
});
