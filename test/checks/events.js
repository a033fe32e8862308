/** Simulated events with faults put into them. */

import { Data, Detector, IMRPhenomD, PowerSpectrum } from "chirpwave";
import { fit, prepareAnalysis, sample } from "chirpwave/analysis";

export const GPS = 1187008882;
export const SOURCE = {
  M_c: 25,
  q: 0.7,
  s1_z: 0.1,
  s2_z: 0,
  d_L: 1500,
  iota: 0.3,
  phase_c: 1,
  ra: 1.7,
  dec: -1.1,
  psi: 0.5,
  t_c: 0,
};
export const PRIOR = { M_c: [20, 30] };

/** `change` alters each detector's strain, and `psd` makes the curve that the analysis is given from the true one. */
export function eventWith({
  source = {},
  waveform = new IMRPhenomD(),
  names = ["H1", "L1"],
  duration = 8,
  curve = PowerSpectrum.advancedLigo(),
  hasNoise = true,
  change = (data) => data,
  psd = (own) => own,
  seed = 1,
  fMin,
} = {}) {
  const [parameters, startTime] = [source && { ...SOURCE, ...source }, GPS + 2 - duration];
  const detectors = names.map((name) => {
    // Cut from a longer stretch, since simulated noise is periodic and real noise is not.
    const long = { duration: 2 * duration, samplingFrequency: 4096, startTime, seed, name };
    const noise = curve.simulateData(long).crop(startTime, startTime + duration);
    const data = hasNoise ? noise : mapped(noise, () => 0);
    const quiet = Detector.preset(name, { data });
    const loud = parameters
      ? quiet.inject({ waveform, parameters, triggerTime: GPS, fMin })
      : quiet;
    return Detector.preset(name, { data: change(loud.data, name), psd: psd(curve, name) });
  });
  return { detectors, gps: GPS };
}

export const estimated = () => undefined;

/** The data with each sample changed by a function of its value and its seconds after the trigger. */
export function mapped({ td, deltaT, startTime, name }, change) {
  const changed = td.map((value, at) => change(value, startTime - GPS + at * deltaT));
  return new Data({ td: changed, deltaT, startTime, name });
}

export const inDetector = (chosen, change) => (own, name) => (name === chosen ? change(own) : own);

export const scaled = ({ frequencies, values }, factor) =>
  new PowerSpectrum({
    frequencies,
    values: values.map((own, row) => own * factor(frequencies[row])),
  });

/** Adds a sine-Gaussian with about this SNR in the design curve, `offset` seconds after the trigger. */
export function withGlitch(data, { offset, snr, frequency = 100, q = 6 }) {
  const width = q / (Math.SQRT2 * Math.PI * frequency);
  const [power] = PowerSpectrum.advancedLigo().interpolate([frequency]).values;
  const amplitude = snr * Math.sqrt(power / (width * Math.sqrt(Math.PI / 2)));
  return mapped(data, (value, time) => {
    const since = time - offset;
    return (
      value +
      amplitude * Math.exp(-((since / width) ** 2)) * Math.cos(2 * Math.PI * frequency * since)
    );
  });
}

const prepared = (event, settings) => prepareAnalysis(event, { prior: PRIOR, ...settings });
export const fitOf = (event, settings) => fit(prepared(event, settings));
export const sampleOf = (event, settings, options) =>
  sample(prepared(event, settings), { effectiveSamples: 300, ...options });

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const messagesOf = ({ warnings }, wanted) =>
  warnings
    .filter(({ code }) => code === wanted)
    .map(({ message }) => message)
    .join("\n");
