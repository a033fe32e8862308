/** The measured noise of the third observing run, from the LIGO document P2000251. */

import { oneOf } from "../../arguments.js";
import { baseUrlOf, type DownloadOptions, readDownloaded } from "../cache.js";
import { cutOff } from "../faults.js";
import { readNoise } from "./read.js";

const FOLDER = "/public/0169/P2000251/001";
const FILES = {
  H1: "O3-H1-C01_CLEAN_SUB60HZ-1251752040.0_sensitivity_strain_asd.txt",
  L1: "O3-L1-C01_CLEAN_SUB60HZ-1240573680.0_sensitivity_strain_asd.txt",
  V1: "O3-V1_sensitivity_strain_asd.txt",
} as const;
/** Where each curve ends, in Hz. Nothing else shows that a table came whole. */
const HIGHEST = { H1: 5000, L1: 5000, V1: 8192 } as const;

export type O3Detector = keyof typeof FILES;

export function fetchO3Noise(
  detector: O3Detector,
  options: DownloadOptions,
): ReturnType<typeof readNoise> {
  const name = oneOf("detector", detector, ["H1", "L1", "V1"]);
  const base = baseUrlOf(options, "CHIRPWAVE_DCC_URL", "https://dcc.ligo.org");
  const url = `${base}${FOLDER}/${FILES[name]}`;
  return readDownloaded({ url }, options, async (source, label) => {
    const curve = await readNoise(source, { name, signal: options.signal }, label);
    const last = curve.frequencies.at(-1) as number;
    if (last < HIGHEST[name]) throw cutOff(url, `it ends at ${last} Hz, not ${HIGHEST[name]} Hz`);
    return curve;
  });
}
