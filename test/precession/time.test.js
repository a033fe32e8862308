import { Data, Detector, IMRPhenomPv2, IMRPhenomXHM, IMRPhenomXP, IMRPhenomXPHM } from "chirpwave";
import { describe, expect, it } from "vitest";
import { relativeError } from "../expectations.js";
import { ANGLES, inCartesian, SEEN, SKY } from "./sources.js";

const BINARY = { m_1: 48, m_2: 12, ...SEEN };
const GPS = 1126259462;
const deltaT = 1 / 4096;
/** Above where the (4,4) mode is whole. */
const FREQUENCIES = Float64Array.from({ length: 40 }, (_, index) => 41 + 9.25 * index);

function transformed(timeAt, values) {
  const part = (wave) =>
    FREQUENCIES.map((f) =>
      values.reduce(
        (sum, value, i) => sum + value * wave(-2 * Math.PI * f * timeAt(i)) * deltaT,
        0,
      ),
    );
  return { re: part(Math.cos), im: part(Math.sin) };
}

describe.each([
  ["IMRPhenomXHM", new IMRPhenomXHM(), { ...BINARY, s1_z: 0.5, s2_z: -0.3, iota: 1.1 }],
  ["IMRPhenomPv2", new IMRPhenomPv2(), { ...BINARY, ...ANGLES }],
  ["IMRPhenomXP", new IMRPhenomXP(), { ...BINARY, ...ANGLES }],
  ["IMRPhenomXPHM", new IMRPhenomXPHM(), { ...BINARY, ...ANGLES }],
  [
    "IMRPhenomXPHM of components",
    new IMRPhenomXPHM(),
    inCartesian({ M_c: 20, q: 0.25, ...SEEN, ...ANGLES }),
  ],
])("%s", (_, model, source) => {
  it("has a time series whose transform is its spectrum", () => {
    const { times, plus, cross } = model.polarizations(source, { fMin: 20, deltaT });
    const [found, expected] = [
      { plus: transformed((i) => times[i], plus), cross: transformed((i) => times[i], cross) },
      model.evaluate(FREQUENCIES, source),
    ];
    expect(relativeError(found, expected)).toBeLessThan(3e-4);
  });

  it("injects what a detector sees of its spectrum", () => {
    const [startTime, parameters] = [GPS - 14, { ...source, ...SKY }];
    const data = new Data({ td: new Float64Array(16 / deltaT), deltaT, startTime });
    const detector = Detector.preset("L1", { data });
    const { td } = detector.inject({
      waveform: model,
      parameters,
      triggerTime: GPS,
      fMin: 20,
    }).data;
    const strain = model.evaluate(FREQUENCIES, source);
    const expected = detector.project(FREQUENCIES, strain, parameters, {
      triggerTime: GPS,
      startTime,
    });
    const found = transformed((i) => i * deltaT, td);
    expect(relativeError(found, expected)).toBeLessThan(3e-4);
  });
});
