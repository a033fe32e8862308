// The likelihood of 10,000 chirp masses, on every core: node examples/likelihood.js
import {
  Detector,
  IMRPhenomD,
  init,
  PowerSpectrum,
  TransientLikelihoodFD,
  WorkerPool,
} from "chirpwave";

await init();
const [waveform, psd, triggerTime] = [new IMRPhenomD(), PowerSpectrum.advancedLigo(), 1e9];
const binary = { M_c: 28, q: 0.8, s1_z: 0, s2_z: 0, d_L: 900, phase_c: 0, iota: 0.4 };
const parameters = { ...binary, ra: 1.7, dec: -1.2, psi: 0.8, t_c: 0 };
const span = { duration: 8, samplingFrequency: 2048, startTime: triggerTime - 6 };
const detectors = ["H1", "L1"].map((name) => {
  const data = psd.simulateData({ ...span, seed: 1, name });
  return Detector.preset(name, { data, psd }).inject({ waveform, parameters, triggerTime });
});
const likelihood = new TransientLikelihoodFD({
  detectors,
  waveform,
  triggerTime,
  fMin: 20,
  fMax: 512,
});

const pool = await WorkerPool.create();
const remote = await pool.load(likelihood);
const M_c = Float64Array.from({ length: 10_000 }, (_, row) => 20 + row / 500);
const values = await remote.evaluateBatch({ ...parameters, M_c });
console.log(`M_c ${Math.round(M_c[values.indexOf(Math.max(...values))])}`); // prints M_c 28
