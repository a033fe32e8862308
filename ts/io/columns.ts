/** Columns of numbers, from text or from NumPy, and what their headings say. */

import { NumberList } from "./numbers.js";

export interface Column {
  /** Its heading, or "". */
  readonly name: string;
  readonly length: number;
  visit(first: number, count: number, visit: (value: number) => void): Promise<void>;
}

export async function readColumn(
  column: Column,
  first = 0,
  count = column.length,
): Promise<Float64Array> {
  const list = new NumberList(count);
  await column.visit(first, count, (value) => list.push(value));
  return list.values;
}

const SITES: Readonly<Record<string, string>> = {
  hanford: "H1",
  lho: "H1",
  livingston: "L1",
  llo: "L1",
  virgo: "V1",
  kagra: "K1",
  geo: "G1",
  geo600: "G1",
};

export const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]+/g) ?? [];

/** The one detector that a heading or a title names, by its code or its site, or "". */
export function detectorIn(text: string): string {
  const codeOf = (word: string): string => {
    if (Object.hasOwn(SITES, word)) return SITES[word] as string;
    return /^([hlvkg]1|h2|et[123]|ce)$/.test(word) ? word.toUpperCase() : "";
  };
  const [only = "", ...others] = new Set(wordsOf(text).map(codeOf).filter(Boolean));
  return others.length === 0 ? only : "";
}

export const isTimeHeading = (name: string): boolean =>
  /^(t|times?|timestamps?|gps|gpstime|seconds)$/.test(wordsOf(name)[0] ?? "");

export const isFrequencyHeading = (name: string): boolean =>
  /^(f|freq.*|[km]?hz)$/.test(wordsOf(name)[0] ?? "");

/** What turns a column of times or frequencies into seconds or hertz, by the unit in its heading. */
export function unitScale(name: string): number {
  const prefix = /(?:^|[^A-Za-z])(?:([kKmM])[Hh][Zz]|([munµμ])s)(?![A-Za-z])/.exec(name);
  const scales = { k: 1e3, K: 1e3, M: 1e6, m: 1e-3, u: 1e-6, µ: 1e-6, μ: 1e-6, n: 1e-9 };
  return prefix ? scales[(prefix[1] ?? prefix[2]) as keyof typeof scales] : 1;
}
