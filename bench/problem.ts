/** The GW150914 problem. Without the real files beside the repository, simulated ones of the same shape stand in. */

import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  cosine,
  Data,
  Detector,
  IMRPhenomD,
  type NetworkLikelihoodOptions,
  PowerSpectrum,
  type Priors,
  powerLaw,
  sine,
  uniform,
} from "chirpwave";

export const REAL_DATA = fileURLToPath(new URL("../../../shared/data/", import.meta.url));
const TRIGGER = 1126259462.4;

/** Near the peak. */
export const SOURCE = {
  M_c: 29.7,
  q: 0.78,
  s1_z: -0.08,
  s2_z: -0.06,
  d_L: 321,
  phase_c: 2.51,
  t_c: 0.01875,
  ra: 1.114,
  dec: -1.14,
  psi: 1.42,
  iota: 2.387,
};

export const PRIOR = {
  M_c: uniform(10, 80),
  q: uniform(0.125, 1),
  s1_z: uniform(-0.99, 0.99),
  s2_z: uniform(-0.99, 0.99),
  d_L: powerLaw(2, 100, 2000),
  t_c: uniform(-0.1, 0.1),
  phase_c: uniform(0, 2 * Math.PI),
  iota: sine(),
  ra: uniform(0, 2 * Math.PI),
  dec: cosine(),
  psi: uniform(0, Math.PI),
} satisfies Priors;

async function detector(name: string, duration?: number): Promise<Detector> {
  if (duration === undefined && existsSync(REAL_DATA)) {
    const data = await Data.fromFile(`${REAL_DATA}strain/GW150914_strain_${name}.npz`);
    return Detector.preset(name, {
      data: data.withTukeyWindow(0.2),
      psd: await PowerSpectrum.fromFile(`${REAL_DATA}noise/GW150914_psd_${name}.npz`),
    });
  }
  const psd = PowerSpectrum.advancedLigo();
  const segment = { duration: duration ?? 4, startTime: TRIGGER + 2 - (duration ?? 4) };
  const data = psd
    .simulateData({ ...segment, samplingFrequency: 4096, seed: 1, name })
    .withTukeyWindow(0.2);
  return Detector.preset(name, { data, psd }).inject({
    waveform: new IMRPhenomD(),
    parameters: { ...SOURCE, d_L: 900 },
    triggerTime: TRIGGER,
  });
}

/** With a duration, in simulated data of that many seconds. */
export async function problem(duration?: number): Promise<NetworkLikelihoodOptions> {
  return {
    detectors: [await detector("H1", duration), await detector("L1", duration)],
    waveform: new IMRPhenomD(),
    triggerTime: TRIGGER,
    fMin: 20,
    fMax: 512,
  };
}

/** Hands `use` a folder with the problem's data as NAME_strain.npz and NAME_psd.npz, for the peers. */
export async function withFiles<T>(
  use: (folder: string) => Promise<T>,
  duration?: number,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "chirpwave-bench-"));
  try {
    for (const { name, data, psd } of (await problem(duration)).detectors) {
      await data?.toFile(join(folder, `${name}_strain.npz`));
      await psd?.toFile(join(folder, `${name}_psd.npz`));
    }
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
