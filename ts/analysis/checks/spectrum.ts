/** What a PSD that was estimated from the strain shows of how that was treated: rescaling, and notches. */

import { PowerSpectrum, type Warning } from "../../index.js";
import { AS_RECORDED } from "./passband.js";
import { overBand, roughly } from "./words.js";

/** No detector's PSD comes near this, in 1/Hz. */
const LOUDEST_PSD = 1e-30;
/** A notch is this far below the PSD on both sides. The median of seven segments never is. */
const NOTCH_DEPTH = 100;
/** A notch extends to where the PSD has recovered to this share of its level on both sides. */
const NOTCH_RIM = 0.7;
/** A notch is given this many times the power about it, so that it has no weight. */
const NOTCH_PENALTY = 1e6;

const medianOf = (values: Float64Array): number => values.toSorted()[values.length >> 1] ?? 0;

function rowsWithin({ frequencies }: PowerSpectrum, fMin: number, fMax: number): [number, number] {
  return [
    Math.max(
      0,
      frequencies.findIndex((frequency) => frequency >= fMin),
    ),
    frequencies.findLastIndex((frequency) => frequency <= fMax) + 1,
  ];
}

export function scaleWarnings(
  name: string,
  psd: PowerSpectrum,
  fMin: number,
  fMax: number,
): Warning[] {
  const typical = medianOf(psd.values.subarray(...rowsWithin(psd, fMin, fMax)));
  const message = `${name}'s data look whitened or rescaled: from ${overBand(fMin, fMax)} their PSD is about ${roughly(typical)} /Hz, where a detector's is near 1e-46. The result means little. ${AS_RECORDED}.`;
  return typical > LOUDEST_PSD ? [{ code: "CONDITIONED_DATA", message }] : [];
}

/**
 * Where a notch filter has taken out a line, it has taken the signal too, and an estimated PSD would
 * give those frequencies the greatest weight of all. This takes their weight away.
 */
export function withoutNotches(
  psd: PowerSpectrum,
  fMin: number,
  fMax: number,
): { psd: PowerSpectrum; notches: number[] } {
  const [first, end] = rowsWithin(psd, fMin, fMax);
  const values = psd.values.slice();
  const notches = [] as number[];
  for (let start = first; start < end; ) {
    const width = Math.max(32, start >> 2);
    const sides = [start - width, start, start + width].filter((at) => at >= first && at < end);
    const floor = Math.min(
      ...sides.map((at) => medianOf(psd.values.subarray(at, Math.min(end, at + width)))),
    );
    const isBelow = (row: number, share: number): boolean =>
      (values[row] as number) < share * floor;
    for (let row = start; row < Math.min(end, start + width); row++) {
      if (!isBelow(row, 1 / NOTCH_DEPTH)) continue;
      let [from, to] = [row, row];
      while (isBelow(from, NOTCH_RIM)) from--;
      while (isBelow(to, NOTCH_RIM)) to++;
      notches.push(psd.frequencies[(from + to) >> 1] as number);
      const margin = (to - from) >> 1;
      values.fill(NOTCH_PENALTY * floor, Math.max(0, from - margin), to + margin + 1);
    }
    start += width;
  }
  const { frequencies, name } = psd;
  return {
    psd: notches.length > 0 ? new PowerSpectrum({ frequencies, values, name }) : psd,
    notches,
  };
}

export function notchWarnings(name: string, notches: readonly number[]): Warning[] {
  const message = `${name}'s strain has been through notch filters at ${notches.map(roughly).join(", ")} Hz, which are left out of the band. ${AS_RECORDED}: the PSD takes care of lines.`;
  return notches.length > 0 ? [{ code: "CONDITIONED_DATA", message }] : [];
}
