import {
  cartesianToSpinAngles,
  deriveParameters,
  encodePosterior,
  IMRPhenomD,
  summarizeSamples,
} from "chirpwave";
import { expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { ANGLES, CARTESIAN, inCartesian, MASSES, SEEN } from "./sources.js";

const SOURCE = { ...MASSES, ...SEEN, ...ANGLES };

it("derives the same spins from angles as from components", () => {
  const [angled, cartesian] = [SOURCE, inCartesian(SOURCE)].map(deriveParameters);
  for (const name of "s1_z s2_z a_1 a_2 tilt_1 tilt_2 phi_12 chi_eff chi_p".split(" "))
    expectWithin(angled[name], cartesian[name], 1e-12);
  expectWithin(angled.chi_p, 0.7 * Math.sin(1.2), 1e-15);
  const second = deriveParameters({ ...SOURCE, a_1: [0, 0.7] }).chi_p;
  expectWithin(second[0], (0.5 * Math.sin(2) * 0.4 * 4.6) / 5.2, 1e-15);
  expect(second[1]).toBe(angled.chi_p);
});

it("has the angles of cartesianToSpinAngles for spins that are zero, aligned or extremal", () => {
  const none = { s1_x: -0, s1_y: -0, s1_z: -0, s2_x: 0, s2_y: 0 };
  for (const spins of [none, { s2_x: 0.6, s2_y: -0.8, s2_z: 0 }]) {
    const source = { ...MASSES, ...SEEN, ...CARTESIAN, ...spins };
    const [ours, theirs] = [
      deriveParameters(source),
      cartesianToSpinAngles({ ...source, fRef: 20 }),
    ];
    for (const name of ["a_1", "a_2", "tilt_1", "tilt_2", "phi_12"])
      expectWithin(ours[name], theirs[name], 1e-14);
  }
});

it("leaves a row with angles to an aligned model", () => {
  const row = { ...SOURCE, s1_z: 0.1, s2_z: 0.2, iota: 0.3 };
  const model = new IMRPhenomD();
  expect(deriveParameters(row)).toMatchObject(row);
  expect(model.evaluate([30, 90], deriveParameters(row))).toEqual(model.evaluate([30, 90], row));
  expect(deriveParameters({ ...row, a_1: -0.4 })).not.toHaveProperty("chi_p");
  expectError(() => deriveParameters({ ...SOURCE, a_1: 1.2 }), "INVALID_ARGUMENT", /a_1/);
});

it("summarises phi_12 and phi_jl on the circle", () => {
  const around = Array.from({ length: 101 }, (_, row) => (row / 100 + 5.8) % (2 * Math.PI));
  for (const { lower, upper } of Object.values(
    summarizeSamples({ phi_12: around, phi_jl: around }),
  ))
    expectWithin(upper - lower, 0.9, 1e-9);
});

it("gives bilby iota as theta_jn only without precession", () => {
  const namesOf = (source) => {
    const columns = Object.entries(deriveParameters(source)).map(([name, x]) => [name, [x, x]]);
    const bytes = encodePosterior({ samples: Object.fromEntries(columns) }, "bilby");
    return Object.keys(JSON.parse(Buffer.concat([...bytes])).posterior.content);
  };
  const tilted = namesOf({ ...MASSES, ...CARTESIAN });
  expect(tilted).toEqual(expect.arrayContaining(["iota", "spin_1x", "spin_2z"]));
  expect(tilted).not.toContain("theta_jn");
  const aligned = namesOf({ ...MASSES, ...CARTESIAN, s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0 });
  expect(aligned).toEqual(expect.arrayContaining(["theta_jn", "chi_1"]));
});
