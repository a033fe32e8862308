/** What the files in test/fixtures/released hold. None of it may change, since they do not. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as cw from "chirpwave";

await cw.init();

export const FIXTURES = fileURLToPath(new URL("../fixtures/released/", import.meta.url));
export const versions = readdirSync(FIXTURES);

export const GPS = 1126259462;
/** No name under .invalid is ever resolved, and `fetch` is replaced wherever this is used. */
export const SERVICE = "http://gwosc.invalid";
export const SERIES_FORMATS = ["npz", "hdf5", "txt", "csv"];

const listOf = (value) => Float64Array.from({ length: 32 }, (_, index) => value(index));

export const STRAIN = {
  td: listOf((index) => (index - 7) / 3e21),
  deltaT: 1 / 16,
  startTime: GPS,
  name: "L1",
};
export const DOWNLOAD = { ...STRAIN, deltaT: 1 / 4096, startTime: GPS - 1, name: "H1" };
export const NOISE = {
  frequencies: listOf((index) => 20 + index / 4),
  values: listOf((index) => (index + 1) / 7e45),
  name: "L1",
};
export const WAVEFORM = {
  times: listOf((index) => (index - 24) / 16),
  plus: listOf((index) => index / 3e21),
  cross: listOf((index) => (9 - index) / 7e21),
};

export const SOURCE = {
  ...{ M_c: 30, q: 0.9, s1_z: 0, s2_z: 0, d_L: 700, iota: 0.4, phase_c: 1 },
  ...{ ra: 1, dec: -1, psi: 0.3, t_c: 0 },
};

/** ln B is ln(2 pi / 100), and x has a mean of 1. */
export const bowl = (scale = 1) => [
  { evaluate: ({ x, y }) => -0.5 * scale * ((x - 1) ** 2 + y ** 2) },
  { x: cw.uniform(-4, 6), y: cw.uniform(-5, 5) },
];

/** `SOURCE` in the strain of a version's folder, times `scale`. The sampler integrates over its sky. */
export async function binary(folder, scale = 1) {
  const data = await cw.Data.fromFile(join(folder, "campaign/H1.npz"));
  const scaled = new cw.Data({ ...data, td: data.td.map((own) => scale * own) });
  const detectors = [
    cw.Detector.preset("H1", { data: scaled, psd: cw.PowerSpectrum.advancedLigo() }),
  ];
  const waveform = new cw.IMRPhenomD();
  const turn = cw.uniform(0, 2 * Math.PI);
  return [
    new cw.TransientLikelihoodFD({ detectors, waveform, triggerTime: GPS, fMin: 30, fMax: 200 }),
    {
      ...SOURCE,
      ...{ M_c: cw.uniform(25, 35), d_L: cw.powerLaw(2, 100, 2000), t_c: cw.uniform(-0.05, 0.05) },
      ...{
        ra: turn,
        dec: cw.cosine(),
        iota: cw.sine(),
        psi: cw.uniform(0, Math.PI),
        phase_c: turn,
      },
    },
  ];
}

export const SAMPLING = { seed: 3, effectiveSamples: 200 };
