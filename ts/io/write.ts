/** The files that data and spectra are written as. */

import { invalid, knownOptions, oneOf } from "../arguments.js";
import { encodeGwpySeries } from "./strain/hdf5.js";
import { encodeTable, type TextTable } from "./text/write.js";
import { encodeWav } from "./wav.js";

/** What is written of a `Data`. */
interface WritableStrain {
  readonly td: Float64Array;
  readonly deltaT: number;
  readonly startTime: number;
  readonly name: string;
  readonly length: number;
  readonly samplingFrequency: number;
  finiteSamples(): Float64Array;
  toNpz(): Uint8Array;
}

/** What is written of a `PowerSpectrum`. */
interface WritableSpectrum {
  readonly frequencies: Float64Array;
  readonly values: Float64Array;
  readonly name: string;
  readonly length: number;
  readonly deltaF: number;
  toNpz(): Uint8Array;
}

export const SPECTRUM_FORMATS = ["npz", "hdf5", "txt", "csv"] as const;
export const DATA_FORMATS = [...SPECTRUM_FORMATS, "wav"] as const;

export type PowerSpectrumFormat = (typeof SPECTRUM_FORMATS)[number];
export type DataFormat = (typeof DATA_FORMATS)[number];

const SYNONYMS = new Map([
  ["h5", "hdf5"],
  ["hdf", "hdf5"],
  ["dat", "txt"],
]);

export interface WriteOptions<Format> {
  /** By default the one that the path ends in. */
  readonly format?: Format | undefined;
  /** Aborting it leaves a file that was there as it was. */
  readonly signal?: AbortSignal | undefined;
}

/** The format that is asked for, else the one that the path's ending stands for. */
export function formatOf<T extends string>(
  path: string | URL,
  options: WriteOptions<T>,
  formats: readonly T[],
): T {
  const { format } = knownOptions("toFile", options, ["format", "signal"]);
  if (format !== undefined) return oneOf("format", format, formats);
  const ending = /\.(\w+)$/.exec(String(path))?.[1]?.toLowerCase() ?? "";
  const found = formats.find((one) => one === (SYNONYMS.get(ending) ?? ending));
  if (found) return found;
  throw invalid(
    "The path",
    String(path),
    `a format, or a path that ends in .${formats.join(", .")}`,
  );
}

const tableAs = (format: string, table: TextTable): Iterable<Uint8Array> =>
  encodeTable(table, format === "csv" ? "," : " ");

export async function encodeData(
  data: WritableStrain,
  format: DataFormat,
): Promise<Iterable<Uint8Array>> {
  const { td, deltaT, startTime, name, length } = data;
  if (oneOf("format", format, DATA_FORMATS) === "npz") return [data.toNpz()];
  if (format === "wav") return [encodeWav(data.finiteSamples(), data.samplingFrequency)];
  if (format === "hdf5") {
    const axis = { x0: startTime, dx: deltaT, xunit: "s" };
    return [await encodeGwpySeries(td, { name: name ? `${name}:Strain` : "Strain", ...axis })];
  }
  return tableAs(format, {
    title: "strain",
    facts: { name, startTime, deltaT },
    headings: ["time", "strain"],
    length,
    row: (index) => [startTime + index * deltaT, td[index] as number],
  });
}

export async function encodeSpectrum(
  psd: WritableSpectrum,
  format: PowerSpectrumFormat,
): Promise<Iterable<Uint8Array>> {
  const { frequencies, values, name, length } = psd;
  if (oneOf("format", format, SPECTRUM_FORMATS) === "npz") return [psd.toNpz()];
  if (format === "hdf5") {
    const axis = { x0: frequencies[0] as number, dx: psd.deltaF, xunit: "Hz", unit: "1 / Hz" };
    return [await encodeGwpySeries(values, { name: name ? `${name}:PSD` : "PSD", ...axis })];
  }
  return tableAs(format, {
    title: "noise curve",
    facts: { name, kind: "psd" },
    headings: ["frequency", "psd"],
    length,
    row: (index) => [frequencies[index] as number, values[index] as number],
  });
}
