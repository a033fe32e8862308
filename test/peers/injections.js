/**
 * node test/peers/injections.js [COUNT]: whether the search of `chirpwave fit` finds the peak.
 *
 * COUNT random binaries, 30 by default, of 5 to 150 solar masses each and spins to 0.9, go into 32 s of
 * simulated noise in one to three detectors, at an SNR of 10 to 25. A fit must reach the injected ln L.
 */

import {
  constraint,
  cosine,
  Detector,
  IMRPhenomD,
  init,
  logUniform,
  PowerSpectrum,
  samplePrior,
  sine,
  TransientLikelihoodFD,
  uniform,
} from "chirpwave";
import { fit, prepareAnalysis } from "chirpwave/analysis";

await init();
const count = Number(process.argv[2] ?? 30);
const [mass, spin, turn] = [logUniform(5, 150), uniform(-0.9, 0.9), uniform(0, 2 * Math.PI)];
const population = {
  m_1: mass,
  m_2: mass,
  q: constraint(0.11, 9),
  s1_z: spin,
  s2_z: spin,
  snr: uniform(10, 25),
};
const draws = samplePrior(
  {
    ...population,
    iota: sine(),
    phase_c: turn,
    psi: turn,
    ra: turn,
    dec: cosine(),
    t_c: uniform(-0.1, 0.1),
  },
  count,
  { seed: 1 },
);
const [psd, waveform, triggerTime] = [PowerSpectrum.advancedLigo(), new IMRPhenomD(), 1e9 + 16.4];

let missed = 0;
for (let seed = 0; seed < count; seed++) {
  const noise = ["H1", "L1", "V1"].slice(0, [2, 3, 2, 1][seed % 4]).map((name) =>
    Detector.preset(name, {
      psd,
      data: psd.simulateData({
        duration: 32,
        samplingFrequency: 4096,
        startTime: 1e9,
        seed,
        name,
      }),
    }),
  );
  const source = {
    ...Object.fromEntries(Object.entries(draws).map(([name, own]) => [name, own[seed]])),
    d_L: 1,
  };
  const unit = new TransientLikelihoodFD({
    detectors: noise,
    waveform,
    triggerTime,
    fMin: 20,
    fMax: 1024,
  });
  const parameters = { ...source, d_L: unit.snr(source).network.optimal / source.snr };
  const detectors = noise.map((own) => own.inject({ waveform, parameters, triggerTime }));
  const analysis = prepareAnalysis({ detectors, gps: triggerTime }, { fMin: 20 });
  const result = await fit(analysis);
  const gain =
    result.logLikelihood -
    new TransientLikelihoodFD(analysis.likelihoodOptions).evaluate(parameters);
  missed += gain < 0;
  console.log(
    `${source.m_1.toFixed(1)} + ${source.m_2.toFixed(1)}, SNR ${source.snr.toFixed(1)} in ${noise.length}: ln L above the injection's by ${gain.toFixed(2)}`,
  );
}
console.log(`${count - missed} of ${count} fits reached the injected ln L.`);
process.exitCode = missed > 0 ? 1 : 0;
