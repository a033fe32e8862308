/** Files of h+ and hx in the time domain. */

import { oneOf } from "../arguments.js";
import { uniformlySampled } from "../waveforms/conditioning.js";
import type { SampledPolarizations } from "../waveforms/time-domain.js";
import { MOST_SAMPLES } from "../waveforms/time-domain.js";
import { encodeNpz } from "./npy.js";
import { writeFile } from "./source.js";
import { encodeTable } from "./text/write.js";
import { encodeWav } from "./wav.js";
import { formatOf, type WriteOptions } from "./write.js";

const FORMATS = ["txt", "csv", "npz", "wav"] as const;

export type WaveformFormat = (typeof FORMATS)[number];

/** The bytes of a file, in chunks: times, h+ and hx as columns or arrays, or h+ as sound. */
export function encodeWaveform(
  waveform: SampledPolarizations,
  format: WaveformFormat,
): Iterable<Uint8Array> {
  const { times, plus, cross, step } = uniformlySampled(waveform, MOST_SAMPLES);
  if (oneOf("format", format, FORMATS) === "npz") return [encodeNpz({ times, plus, cross })];
  if (format === "wav") return [encodeWav(plus, 1 / step)];
  const table = {
    title: "waveform",
    facts: {},
    headings: ["time", "plus", "cross"],
    length: times.length,
    row: (index: number) => [times, plus, cross].map((column) => column[index] as number),
  };
  return encodeTable(table, format === "csv" ? "," : " ");
}

/** Writes the format that the path ends in. If that fails, a file that was there stays whole. */
export async function writeWaveform(
  path: string | URL,
  waveform: SampledPolarizations,
  options: WriteOptions<WaveformFormat> = {},
): Promise<void> {
  await writeFile(path, encodeWaveform(waveform, formatOf(path, options, FORMATS)), options.signal);
}
