import {
  Data,
  Detector,
  gpsToUtc,
  IMRPhenomD,
  siderealTime,
  TransientLikelihoodFD,
  utcToGps,
  waveformPresets,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { asUserModel, BLACK_HOLES, NEUTRON_STARS, peers, simulated, TRIGGER } from "../problems.js";
import { peerCases } from "../shared.js";

function expectResponse({ name, plus, cross, delay, ...source }) {
  const detector = Detector.preset(name);
  expectWithin(detector.antennaPattern(source).plus, plus, 1e-6);
  expectWithin(detector.antennaPattern(source).cross, cross, 1e-6);
  expectWithin(detector.delayFromGeocenter(source), delay, 1e-9);
}

describe("against LALSuite's reference", () => {
  it("has its antenna patterns and delays", () => peerCases("detectors").forEach(expectResponse));
});

it("has LALSuite's Einstein Telescope and sidereal time", () => {
  const { triangle, gps, gmst } = peers.sky;
  for (const [name, expected] of Object.entries(triangle))
    expectResponse({ name, ...expected, ra: 1.2, dec: -0.4, psi: 0.5, gps });
  expectWithin(siderealTime(gps), gmst, 1e-8);
});

it.each([
  [0, "1980-01-06T00:00:00Z"],
  [1126256640, "2015-09-14T09:03:43Z"],
  [1369415680, "2023-05-29T17:14:22Z"],
  [1126259462.4, "2015-09-14T09:50:45.4Z"],
  [1167264016, "2016-12-31T23:59:59Z"],
  [1167264017.5, "2016-12-31T23:59:60.5Z"],
  [1167264018, "2017-01-01T00:00:00Z"],
])("GPS %d is %s", (gps, utc) => {
  expect(gpsToUtc(gps)).toBe(utc);
  expect(utcToGps(utc)).toBe(gps);
});

it("refuses times and detectors that do not exist", () => {
  for (const utc of ["2015-02-30", "2015-09-14T09:50:60Z", "yesterday"])
    expectError(() => utcToGps(utc), "INVALID_ARGUMENT");
  expectError(() => Detector.preset("X9"), "INVALID_ARGUMENT", "X9", "H1");
  expectError(
    () => Detector.preset("H1").antennaPattern({ ra: 0, dec: 45, psi: 0, gps: 1e9 }),
    "INVALID_ARGUMENT",
    "dec",
  );
});

const silent = (seconds, rate = 4096) =>
  Detector.preset("H1", {
    data: new Data({
      td: new Float64Array(seconds * rate),
      deltaT: 1 / rate,
      startTime: 1126259464 - seconds,
    }),
  });

it.each(Object.keys(waveformPresets))("puts a signal of %s 0.1 s later for t_c = 0.1", (name) => {
  const waveform = new waveformPresets[name]();
  const source = waveform.hasTides ? NEUTRON_STARS : BLACK_HOLES;
  const strain = (t_c) =>
    silent(4, 5120).inject({ waveform, parameters: { ...source, t_c }, triggerTime: TRIGGER }).data
      .td;
  expect(relativeError(strain(0.1).subarray(512), strain(0).subarray(0, -512))).toBeLessThan(2e-3);
});

it("injects what the likelihood expects, so that ln L is half the squared SNR without noise", () => {
  const { options, source } = simulated();
  const likelihood = new TransientLikelihoodFD(options);
  expectWithin(
    (2 * likelihood.evaluate(source)) / likelihood.snr(source).network.optimal ** 2,
    1,
    1e-3,
  );
});

it("cuts a signal that is longer than the data, and does not wrap it around", () => {
  const injection = {
    waveform: new IMRPhenomD(),
    parameters: { ...BLACK_HOLES, M_c: 2 },
    triggerTime: TRIGGER,
  };
  expect(
    relativeError(
      silent(4).inject(injection).data.td,
      silent(32)
        .inject(injection)
        .data.td.subarray(-4 * 4096),
    ),
  ).toBeLessThan(1e-4);
  expectError(() => silent(4).inject({ ...injection, triggerTime: 5 }), "OUT_OF_RANGE", "outside");
});

it("injects a user's model as it does a built-in one", () => {
  const strain = (waveform) =>
    silent(4).inject({ waveform, parameters: BLACK_HOLES, triggerTime: TRIGGER, fMin: 20 }).data.td;
  expect(
    relativeError(strain(asUserModel(new IMRPhenomD())), strain(new IMRPhenomD())),
  ).toBeLessThan(1e-12);
});
