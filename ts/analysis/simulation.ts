/** What is analysed when nothing is given. */

import { Detector, IMRPhenomD, PowerSpectrum } from "../index.js";
import type { EventData } from "./event-data.js";

/** Like GW150914, but far enough away to have its SNR in detectors of design sensitivity. */
const SOURCE = {
  m_1: 38.8,
  m_2: 32.2,
  s1_z: 0.05,
  s2_z: -0.1,
  d_L: 1400,
  iota: 2.7,
  phase_c: 1.3,
  ra: 1.7,
  dec: -1.25,
  psi: 0.8,
  t_c: 0.015,
};
const GPS = 1126259462.4;

/** 32 s of H1 and L1: a signal like GW150914 in Gaussian noise of design sensitivity. It is always the same. */
export function simulatedEvent(): EventData {
  const psd = PowerSpectrum.advancedLigo();
  const injection = { waveform: new IMRPhenomD(), parameters: SOURCE, triggerTime: GPS };
  const detectors = ["H1", "L1"].map((name) => {
    const data = psd.simulateData({
      duration: 32,
      samplingFrequency: 4096,
      startTime: 1126259446,
      seed: 150914,
      name,
    });
    return Detector.preset(name, { data, psd }).inject(injection);
  });
  return { detectors, gps: GPS, simulated: { ...SOURCE } };
}
