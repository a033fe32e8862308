/** The problems that several test files work on. */

import { readFileSync } from "node:fs";
import {
  cosine,
  Data,
  Detector,
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  PowerSpectrum,
  powerLaw,
  sine,
  TransientLikelihoodFD,
  uniform,
} from "chirpwave";
import { dataFile } from "./shared.js";

/** Written by test/peers/fixtures.py. */
export const peers = JSON.parse(
  readFileSync(new URL("fixtures/peers.json", import.meta.url), "utf8"),
);

export const TRIGGER = 1126259462.4;

export const VIEW_PRIOR = {
  phase_c: uniform(0, 2 * Math.PI),
  iota: sine(),
  ra: uniform(0, 2 * Math.PI),
  dec: cosine(),
  psi: uniform(0, Math.PI),
  t_c: uniform(-0.1, 0.1),
};

export const PRIOR = {
  M_c: uniform(10, 80),
  q: uniform(0.125, 1),
  s1_z: uniform(-0.99, 0.99),
  s2_z: uniform(-0.99, 0.99),
  d_L: powerLaw(2, 100, 2000),
  ...VIEW_PRIOR,
};

export const BLACK_HOLES = {
  M_c: 28,
  q: 0.7,
  s1_z: 0.3,
  s2_z: -0.2,
  d_L: 1000,
  phase_c: 1.1,
  iota: 0.6,
  ra: 1.7,
  dec: -1.1,
  psi: 0.8,
  t_c: 0.02,
};

export const NEUTRON_STARS = {
  ...BLACK_HOLES,
  M_c: 1.1975,
  q: 0.9,
  s1_z: 0.02,
  s2_z: -0.01,
  lambda_1: 300,
  lambda_2: 500,
  d_L: 100,
};

export const evenGrid = (first, last, spacing) =>
  Float64Array.from(
    { length: Math.round((last - first) / spacing) + 1 },
    (_, bin) => first + bin * spacing,
  );

export const rowOf = (columns, row) =>
  Object.fromEntries(Object.entries(columns).map(([name, own]) => [name, own[row] ?? own]));

export const columnsOf = (rows) =>
  Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, Float64Array.from(rows, (row) => row[name])]),
  );

/** The options of a likelihood for the GW150914 problem. It needs the shared data. */
export async function gw150914() {
  const detector = async (name) =>
    Detector.preset(name, {
      data: (await Data.fromFile(dataFile(`strain/GW150914_strain_${name}.npz`))).withTukeyWindow(
        0.2,
      ),
      psd: await PowerSpectrum.fromFile(dataFile(`noise/GW150914_psd_${name}.npz`)),
    });
  return {
    detectors: [await detector("H1"), await detector("L1")],
    waveform: new IMRPhenomD(),
    triggerTime: TRIGGER,
    fMin: 20,
    fMax: 512,
  };
}

/**
 * The options of a likelihood for a signal in Advanced LIGO noise, and the signal. Without a seed
 * there is no noise. With `snr`, the distance is changed to give it.
 */
export function simulated({
  source = BLACK_HOLES,
  waveform = new IMRPhenomD(),
  names = ["H1", "L1"],
  duration = 4,
  rate = 2048,
  fMin = 20,
  fMax = 512,
  seed,
  snr,
} = {}) {
  const psd = PowerSpectrum.advancedLigo();
  const startTime = Math.round(TRIGGER) + 2 - duration;
  const quiet = names.map((name) => {
    const data =
      seed === undefined
        ? new Data({ td: new Float64Array(duration * rate), deltaT: 1 / rate, startTime })
        : psd.simulateData({ duration, samplingFrequency: rate, startTime, seed, name });
    return Detector.preset(name, { data, psd });
  });
  const options = { detectors: quiet, waveform, triggerTime: TRIGGER, fMin, fMax };
  if (source === null) return { options };
  const scale =
    snr === undefined ? 1 : new TransientLikelihoodFD(options).snr(source).network.optimal / snr;
  const parameters = { ...source, d_L: source.d_L * scale };
  const detectors = quiet.map((own) => own.inject({ waveform, parameters, triggerTime: TRIGGER }));
  return { options: { ...options, detectors }, source: parameters };
}

/** 128 s in three detectors, at an SNR of 30. */
export const neutronStars = () =>
  simulated({
    source: NEUTRON_STARS,
    waveform: new IMRPhenomD_NRTidalv2(),
    names: ["H1", "L1", "V1"],
    duration: 128,
    rate: 4096,
    fMin: 23,
    fMax: 1638,
    seed: 17,
    snr: 30,
  });

/** A built-in model behind a plain object, as a user would write one. */
export const asUserModel = (model) => ({
  evaluate: (frequencies, params) => model.evaluate(frequencies, params),
});

/** A repeatable uniform number in [0, 1) at each call. */
export function uniformSequence(seed) {
  let [block, draws, next] = [0, [], 0];
  return () => {
    if (next === draws.length)
      [draws, next] = [uniform(0, 1).sample(65536, { seed: 1000 * seed + block++ }), 0];
    return draws[next++];
  };
}

/** The Kolmogorov-Smirnov distance times the root of the count: above 1.95 once in 1,000 times. */
export function ksStatistic(samples, cdf) {
  const sorted = Float64Array.from(samples).sort();
  const gap = (value, rank) =>
    Math.max(cdf(value) - rank / sorted.length, (rank + 1) / sorted.length - cdf(value));
  return (
    sorted.reduce((worst, value, rank) => Math.max(worst, gap(value, rank)), 0) *
    Math.sqrt(sorted.length)
  );
}

/** A Richardson-extrapolated central difference of a function that gives numbers in any nesting. */
export function difference(evaluate, params, name, step) {
  const at = (shift) => evaluate({ ...params, [name]: params[name] + shift });
  const combine = (values) =>
    typeof values[0] === "number"
      ? (8 * (values[1] - values[2]) - (values[0] - values[3])) / (12 * step)
      : values[0].length === undefined
        ? Object.fromEntries(
            Object.keys(values[0]).map((key) => [key, combine(values.map((own) => own[key]))]),
          )
        : Array.from(values[0], (_, index) => combine(values.map((own) => own[index])));
  return combine([at(2 * step), at(step), at(-step), at(-2 * step)]);
}
