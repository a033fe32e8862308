import * as chirpwave from "chirpwave";
import { expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { columnsOf, peers, rowOf } from "../problems.js";

const { convertMasses, convertTides, Detector, eulerRotation, zenithAzimuthToRaDec } = chirpwave;
const expectClose = (actual, expected, tolerance) => {
  for (const [name, value] of Object.entries(expected))
    expectWithin(actual[name], value, tolerance * Math.max(1, Math.abs(value)));
};

it("converts masses from every pair as bilby does", () => {
  const all = { m_1: 1.6, m_2: 1.2, M: 2.8, q: 0.75, M_c: peers.tides.M_c, eta: peers.tides.eta };
  for (const [a, b] of [
    ["m_1", "m_2"],
    ["M_c", "q"],
    ["M_c", "eta"],
    ["M", "q"],
    ["M", "eta"],
  ])
    expectClose(convertMasses({ [a]: all[a], [b]: all[b] }), all, 1e-13);
  expectWithin(chirpwave.qToEta(0.75), all.eta, 1e-15);
  expectWithin(chirpwave.etaToQ(all.eta), 0.75, 1e-14);
  expectError(() => convertMasses({ ...all, M: 3 }), "CONFLICTING_PARAMETERS", "M = 3");
});

it("converts tides both ways as bilby does, and gives the effective spin", () => {
  const { params, lambda_tilde, delta_lambda_tilde } = peers.tides;
  expectClose(convertTides(params), { lambda_tilde, delta_lambda_tilde }, 1e-13);
  expectClose(
    convertTides({ m_1: 1.6, m_2: 1.2, lambda_tilde, delta_lambda_tilde }),
    { lambda_1: 300, lambda_2: 1500 },
    1e-12,
  );
  expectWithin(chirpwave.chiEff(params), (1.6 * 0.3 - 1.2 * 0.2) / 2.8, 1e-15);
});

it("takes columns, with a number for every row, and names a bad row", () => {
  const m_1 = Float64Array.from({ length: 2100 }, (_, row) => 10 + row);
  const all = chirpwave.deriveParameters({ m_1, m_2: 5, d_L: 1000 });
  expectClose(
    rowOf(all, 2099),
    chirpwave.deriveParameters({ m_1: 2109, m_2: 5, d_L: 1000 }),
    1e-15,
  );
  expectWithin(all.m_2_source[0], 5 / (1 + all.redshift), 1e-15);
  expect(relativeError(convertMasses({ M: [10, 20], q: 1 }).m_1, [5, 10])).toBeLessThan(1e-15);
  expectError(
    () => convertMasses({ m_1: m_1.with(1500, -1), m_2: 5 }),
    "OUT_OF_DOMAIN",
    "row 1500",
  );
});

it("has Astropy's Planck 2015 distances and redshifts", () => {
  const { redshifts, distances } = peers.priors;
  redshifts.forEach((redshift, index) => {
    expectWithin(chirpwave.distanceFromRedshift(redshift) / distances[index], 1, 1e-9);
    expectWithin(chirpwave.redshiftFromDistance(distances)[index] / redshift, 1, 1e-8);
  });
  expect(chirpwave.redshiftFromDistance(0)).toBe(0);
  expectError(() => chirpwave.redshiftFromDistance(-1), "INVALID_ARGUMENT", "d_L");
});

it("turns spin angles into LALSuite's vectors, and back", () => {
  for (const { angles, orbit, vectors } of peers.spins) {
    expectClose(chirpwave.spinAnglesToCartesian({ ...angles, ...orbit }), vectors, 1e-12);
    expectClose(chirpwave.cartesianToSpinAngles({ ...vectors, ...orbit }), angles, 1e-11);
  }
  const inColumns = chirpwave.spinAnglesToCartesian(
    columnsOf(peers.spins.map(({ angles, orbit }) => ({ ...angles, ...orbit }))),
  );
  expect(
    relativeError(inColumns, columnsOf(peers.spins.map(({ vectors }) => vectors))),
  ).toBeLessThan(1e-12);
});

it("has finite angles for an aligned spin beside no spin", () => {
  const [orbit, vectors] = [
    peers.spins[0].orbit,
    { iota: 0.4, s1_x: 0, s1_y: 0, s1_z: 0.5, s2_x: 0, s2_y: 0, s2_z: 0 },
  ];
  const angles = chirpwave.cartesianToSpinAngles({ ...vectors, ...orbit });
  expectClose(angles, { theta_jn: 0.4, tilt_1: 0, tilt_2: 0, a_1: 0.5, a_2: 0, phi_12: 0 }, 1e-14);
  expectClose(chirpwave.spinAnglesToCartesian({ ...angles, ...orbit }), vectors, 1e-14);
});

it("has bilby's frame about a baseline, whose zenith is the baseline", () => {
  const { baseline, theta, phi, gmst, gps } = peers.sky;
  const rotation = eulerRotation(baseline);
  expectClose(
    chirpwave.angleRotation({ zenith: 0.9, azimuth: 4 }, rotation),
    { theta, phi },
    1e-12,
  );
  const sky = zenithAzimuthToRaDec({ zenith: 0.9, azimuth: 4, gmst }, rotation);
  expectClose(
    chirpwave.raDecToZenithAzimuth({ ...sky, gmst }, rotation),
    { zenith: 0.9, azimuth: 4 },
    1e-12,
  );
  const pole = { ...zenithAzimuthToRaDec({ zenith: 0, azimuth: 1, gmst }, rotation), gps };
  const lead =
    Detector.preset("L1").delayFromGeocenter(pole) - Detector.preset("H1").delayFromGeocenter(pole);
  expectWithin(lead, Math.hypot(...baseline) / 299792458, 1e-10);
});
