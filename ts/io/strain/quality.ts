/** GWOSC's quality masks: one number a second, with a bit set for each check that holds. */

import type { FlaggedSpan } from "./channel.js";

export const MOST_MASK_SECONDS = 2 ** 16;

export function spansOfMask(
  mask: Float64Array,
  names: readonly (string | undefined)[],
  startTime: number,
): FlaggedSpan[] {
  const spans: FlaggedSpan[] = [];
  for (const [bit, flag] of names.slice(0, 32).entries()) {
    const fails = (second: number): boolean => (((mask[second] ?? -1) >>> bit) & 1) === 0;
    for (let second = 0; flag !== undefined && second < mask.length; second++) {
      if (!fails(second)) continue;
      const start = startTime + second;
      while (fails(second)) second++;
      spans.push({ flag, start, end: startTime + second });
    }
  }
  return spans;
}

/** The same spans in order, with those of one flag that touch made one. */
export function mergedSpans(spans: readonly FlaggedSpan[]): FlaggedSpan[] {
  const merged: FlaggedSpan[] = [];
  const latest = new Map<string, { flag: string; start: number; end: number }>();
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const before = latest.get(span.flag);
    if (before && span.start <= before.end) before.end = Math.max(before.end, span.end);
    else merged.push(latest.set(span.flag, { ...span }).get(span.flag) as FlaggedSpan);
  }
  return merged;
}
