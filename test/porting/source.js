/** A source of 65 solar masses without its masses, and two detectors that hold its signal. */

import { Detector, IMRPhenomXAS, PowerSpectrum, TransientLikelihoodFD } from "chirpwave";

export const triggerTime = 1187008882;
export const rest = {
  ...{ s1_z: 0.3, s2_z: -0.1, d_L: 1000, phase_c: 0.4, iota: 0.3 },
  ...{ ra: 1.7, dec: -1.1, psi: 0.2, t_c: 0 },
};
export const frequencies = Float64Array.from({ length: 100 }, (_, bin) => 20 + 2 * bin);
export const times = Float64Array.from({ length: 100 }, (_, index) => -0.3 + index / 310);

const [waveform, psd] = [new IMRPhenomXAS(), PowerSpectrum.advancedLigo()];
const noise = { duration: 4, samplingFrequency: 1024, startTime: triggerTime - 3, seed: 1 };
const injection = { waveform, parameters: { ...rest, M_c: 28.086, q: 0.8 }, triggerTime, fMin: 15 };
const detectors = ["H1", "L1"].map((name) =>
  Detector.preset(name, { data: psd.simulateData({ ...noise, name }), psd }).inject(injection),
);

export const network = { detectors, waveform, triggerTime, fMin: 20, fMax: 400 };
export const likelihoodOf = (options) => new TransientLikelihoodFD({ ...network, ...options });
