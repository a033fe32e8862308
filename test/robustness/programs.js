/** Programs that each get a process, with a small network and the wasm instances at hand. */

import { expect } from "vitest";
import { node } from "../processes.js";

const PRELUDE = `
import * as cw from "chirpwave";
const instances = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (Class, args) => instances[instances.push(new Class(...args)) - 1],
});
await cw.init();
const source = { M_c: 28, q: 0.8, s1_z: 0.1, s2_z: 0, d_L: 900, iota: 0.4, phase_c: 1, ra: 1, dec: -1, psi: 0.3, t_c: 0 };
const psd = cw.PowerSpectrum.advancedLigo();
const networkOf = (duration, fMax) => ({
  detectors: ["H1", "L1"].map((name) =>
    cw.Detector.preset(name, { psd, data: psd.simulateData({ duration, samplingFrequency: 1024, startTime: 1e9, seed: 1, name }) }),
  ),
  waveform: new cw.IMRPhenomD(), triggerTime: 1e9 + duration / 2, fMin: 30, fMax,
});
const gridOf = (length) => Float64Array.from({ length }, (_, bin) => 20 + bin / 1024);
`;

export async function printed(flags, program) {
  const { code, stdout, stderr } = await node([
    ...flags,
    "--input-type=module",
    "--eval",
    PRELUDE + program,
  ]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
