/** `posterior.js PROBLEM WORKERS` samples one posterior, and prints what that took as JSON. */

import {
  Detector,
  IMRPhenomD_NRTidalv2,
  init,
  type NetworkLikelihoodOptions,
  PowerSpectrum,
  type Priors,
  powerLaw,
  samplePosterior,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { PRIOR, problem, SOURCE } from "./problem.js";

export interface Cost {
  readonly cpuSeconds: number;
  readonly seconds: number;
  readonly note: string;
}

/** 128 s in three detectors from 23 Hz, at an SNR of about 30. */
function neutronStars(): [NetworkLikelihoodOptions, Priors] {
  const [psd, waveform] = [PowerSpectrum.advancedLigo(), new IMRPhenomD_NRTidalv2()];
  const binary = { M_c: 1.1975, q: 0.9, s1_z: 0.02, s2_z: -0.01, lambda_1: 300, lambda_2: 500 };
  const [parameters, triggerTime] = [{ ...SOURCE, ...binary, d_L: 100 }, 1187008882];
  const segment = { duration: 128, samplingFrequency: 4096, startTime: triggerTime - 126, seed: 1 };
  const detectors = ["H1", "L1", "V1"].map((name) => {
    const data = psd.simulateData({ ...segment, name });
    return Detector.preset(name, { data, psd }).inject({ waveform, parameters, triggerTime });
  });
  const [spin, tide] = [uniform(-0.05, 0.05), uniform(0, 5000)];
  const masses = { M_c: uniform(1.18, 1.21), q: uniform(0.5, 1), d_L: powerLaw(2, 1, 300) };
  return [
    { detectors, waveform, triggerTime, fMin: 23, fMax: 2048 },
    { ...PRIOR, ...masses, s1_z: spin, s2_z: spin, lambda_1: tide, lambda_2: tide },
  ];
}

await init();
const [name, workers] = process.argv.slice(2);
const [options, prior] = name === "GW150914" ? [await problem(), PRIOR] : neutronStars();
const [start, used] = [performance.now(), process.cpuUsage()];
const pool = workers === "0" ? undefined : await WorkerPool.create({ size: Number(workers) });
const found = await samplePosterior(new TransientLikelihoodFD(options), prior, { seed: 1, pool });
const { user, system } = process.cpuUsage(used);
const remarks = [
  `${Math.floor(found.effectiveSamples)} effective samples`,
  ...found.warnings.map(({ code }) => code),
];
const cost: Cost = {
  cpuSeconds: (user + system) / 1e6,
  seconds: (performance.now() - start) / 1e3,
  note: remarks.join(", "),
};
console.log(JSON.stringify(cost));
