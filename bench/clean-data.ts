/**
 * How often the checks warn of clean data: `npm run clean-data -- [COUNT [FIRST]]`.
 *
 * Each injection is fitted and sampled. Its chirp mass is from 12 to 60 under a prior of 8 to 120,
 * and its network SNR from 10 to 100, evenly in the logarithm. There are one, two or three detectors,
 * and every other injection has its PSDs estimated from 32 s. The real files follow, with the
 * defaults and with a segment of 8 s, where `shared/` lies beside the repository.
 */

import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  cosine,
  Detector,
  IMRPhenomD,
  init,
  optimalSnr,
  type Params,
  PowerSpectrum,
  powerLaw,
  samplePrior,
  sine,
  uniform,
} from "chirpwave";
import {
  type AnalysisSettings,
  type EventData,
  fit,
  prepareAnalysis,
  readEvent,
  sample,
} from "chirpwave/analysis";

const GPS = 1187008882;
const NETWORKS = [["H1", "L1"], ["H1", "L1", "V1"], ["L1"]] as const;
/** These say that a file is short, and that the sampler found its work hard. Neither is a check of the data or the prior. */
const IGNORED = ["ROUGH_PSD", "POORLY_MIXED"];

const STRAIN = fileURLToPath(new URL("../../../shared/data/strain/", import.meta.url));
const ofSites = (sites: readonly string[], ending: string): string[] =>
  sites.map((site) => `${site}_${ending}`);
const [HANFORD, LIVINGSTON] = ["H-H1", "L-L1"];
const REAL: readonly (readonly [name: string, gps: number, files: readonly string[]])[] = [
  ["GW150914", 1126259462.4, ofSites([HANFORD, LIVINGSTON], "LOSC_4_V2-1126259446-32.hdf5")],
  [
    "GW150914 in frames",
    1126259462.4,
    ofSites([HANFORD, LIVINGSTON], "LOSC_4_V2-1126259446-32.gwf"),
  ],
  ["GW150914 at 16 kHz", 1126259462.4, ["H-H1_LOSC_16_V1-1126259446-32.hdf5"]],
  ["GW150914 from gwpy", 1126259462.4, ["H1-1126259446-32-4096Hz.hdf5"]],
  ["GW150914 in 4 s", 1126259462.4, ["GW150914_strain_H1.npz", "GW150914_strain_L1.npz"]],
  ["GW151226", 1135136350.6, ofSites([HANFORD, LIVINGSTON], "LOSC_4_V2-1135136334-32.hdf5")],
  [
    "GW170814 without L1",
    1186741861.5,
    ["H-H1_GWOSC_4KHZ_R1-1186741846-32.hdf5", "V-V1_GWOSC_4KHZ_R1-1186741846-32.txt"],
  ],
  [
    "GW170817 without L1",
    1187008882.4,
    ofSites([HANFORD, "V-V1"], "GWOSC_4KHZ_R1-1187008867-32.hdf5"),
  ],
  ["noise after GW150914", 1126259560, ["H1-1126259494-128-4096Hz.hdf5"]],
];

function injection(index: number): EventData & { readonly snr: number } {
  const turn = uniform(0, 2 * Math.PI);
  const spin = uniform(-0.5, 0.5);
  const prior = {
    M_c: powerLaw(-1, 12, 60),
    q: uniform(0.4, 1),
    s1_z: spin,
    s2_z: spin,
    iota: sine(),
    phase_c: turn,
    ra: turn,
    dec: cosine(),
    psi: uniform(0, Math.PI),
    t_c: uniform(-0.08, 0.08),
    snr: powerLaw(-1, 10, 100),
  };
  const drawn = Object.entries(samplePrior(prior, 1, { seed: index })).map(([name, [value]]) => [
    name,
    value,
  ]);
  const { snr = 0, ...source }: Params = { ...Object.fromEntries(drawn), d_L: 1000 };
  const [waveform, psd] = [new IMRPhenomD(), PowerSpectrum.advancedLigo()];
  const names = NETWORKS[index % NETWORKS.length] as readonly string[];
  const frequencies = Float64Array.from({ length: 4016 }, (_, bin) => 20 + bin / 4);
  const polarizations = waveform.evaluate(frequencies, source);
  const each = names.map((name) => {
    const seen = Detector.preset(name).project(frequencies, polarizations, source, {
      triggerTime: GPS,
    });
    return optimalSnr(seen, psd, frequencies);
  });
  const parameters = { ...source, d_L: (1000 * Math.hypot(...each)) / snr };
  const detectors = names.map((name) => {
    // Cut from a longer stretch, since simulated noise is periodic and real noise is not.
    const long = { duration: 64, samplingFrequency: 4096, startTime: GPS - 24, seed: index, name };
    const data = psd.simulateData(long).crop(GPS - 24, GPS + 8);
    return Detector.preset(name, { data, psd: index % 2 === 0 ? psd : undefined }).inject({
      waveform,
      parameters,
      triggerTime: GPS,
    });
  });
  return { detectors, gps: GPS, simulated: parameters, snr };
}

interface Tally {
  cases: number;
  /** Those with a warning from `fit`, from `sample`, and with a span removed. */
  fit: number;
  sample: number;
  removed: number;
}

/** Prints each warning, and counts it. On real files a weak fit may lie on the prior's edge, which is no fault of the data. */
async function analyse(
  label: string,
  event: EventData,
  settings: AnalysisSettings,
  tally: Tally,
): Promise<void> {
  const analysis = prepareAnalysis(event, settings);
  const results = {
    fit: await fit(analysis),
    sample: await sample(analysis, { effectiveSamples: 500 }),
  };
  const isClear = results.sample.lnBayesFactor > 5 || event.simulated !== undefined;
  for (const command of ["fit", "sample"] as const) {
    const warnings = results[command].warnings.filter(
      ({ code }) => !IGNORED.includes(code) && (isClear || code !== "ON_PRIOR_EDGE"),
    );
    for (const { code, message } of warnings)
      console.log(`${label}, ${command}: ${code}: ${message}`);
    if (warnings.length > 0) tally[command]++;
  }
  tally.cases++;
  if (analysis.removed?.length) tally.removed++;
}

await init();
const [count = 200, first = 0] = process.argv.slice(2).map(Number);
const injections: Tally = { cases: 0, fit: 0, sample: 0, removed: 0 };
for (let index = first; index < first + count; index++) {
  const event = injection(index);
  await analyse(
    `injection ${index} of SNR ${event.snr.toFixed(0)}`,
    event,
    { prior: { M_c: [8, 120] } },
    injections,
  );
}
const real: Tally = { cases: 0, fit: 0, sample: 0, removed: 0 };
for (const [name, gps, files] of existsSync(STRAIN) && first === 0 ? REAL : []) {
  const strain = files.map((file) => ({ source: STRAIN + file }));
  for (const settings of [{}, { prior: { M_c: [9, 120] }, duration: 8 }] as const)
    await analyse(name, await readEvent({ strain, gps }, settings), settings, real);
}
console.table({ injections, real });
