/** Spans that are taken out of a segment, by inpainting (Zackay et al., arXiv:1908.05644). */

import { withinLimit } from "../../arguments.js";
import type { Span } from "../../index.js";
import { type Segment, withNoisyBand } from "./segment.js";

/** A span of one detector's data on which the likelihood does not depend. */
export interface RemovedSpan extends Span {
  readonly detector: string;
  /** A glitch that was found, a span of zeros or other silence, or the setting `gate`. */
  readonly cause: "glitch" | "zeros" | "gate";
}

/** The work grows as the square of a hole's length, and takes some seconds for this many samples. */
export const MOST_SAMPLES = 2 ** 16;

/** In order, with those that touch joined. */
export function joined<T extends Span>(spans: readonly T[]): T[] {
  const result: T[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && span.start <= last.end)
      result[result.length - 1] = { ...last, end: Math.max(last.end, span.end) };
    else result.push(span);
  }
  return result;
}

/** The segment with samples in its holes that add nothing to any inner product. */
export function inpainted(segment: Segment, holes: readonly Span[]): Segment {
  if (holes.length === 0) return segment;
  const { data, name } = segment;
  const { startTime, deltaT, window } = data;
  // A sample of weight 0 cannot be changed, and need not be.
  const first = window.findIndex((weight) => weight > 0);
  const end = window.findLastIndex((weight) => weight > 0) + 1;
  const index = (time: number): number =>
    Math.min(end, Math.max(first, Math.round((time - startTime) / deltaT)));
  const ranges = joined(holes.map((hole) => ({ start: index(hole.start), end: index(hole.end) })));
  for (const range of ranges) {
    const remedy = "Gate a shorter span, or give a duration that avoids it.";
    withinLimit(
      `The number of samples in a gate of ${name}`,
      range.end - range.start,
      MOST_SAMPLES,
      remedy,
    );
  }
  const edges = (edge: keyof Span): Uint32Array => Uint32Array.from(ranges, (range) => range[edge]);
  const added = withNoisyBand(segment, (band) => band.inpaint(edges("start"), edges("end")));
  const td = data.td.slice();
  for (const range of ranges) {
    for (let at = range.start; at < range.end; at++)
      td[at] = (td[at] as number) + (added[at] as number) / (window[at] as number);
  }
  return { ...segment, data: data.withSamples(td) };
}
