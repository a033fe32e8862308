/** The credible band of the waveform in each detector, whitened as its data are shown. */

import { Data } from "../data/data.js";
import { evenGrid } from "../grid.js";
import type { Detector, Span } from "../index.js";
import { spectralSourceOf } from "../models/sampling.js";
import { countOf, rowOf, type Samples } from "../posterior/samples.js";
import { wasm } from "../runtime/wasm.js";
import type { Analysis } from "./prepare.js";

export interface CredibleBand {
  /** At each time, the 5% and the 95% quantile over the posterior. */
  readonly lower: Data;
  readonly upper: Data;
  readonly name: string;
}

export interface Showing {
  /** What is done to the data before they are shown. Each must be linear, and shift nothing in time. */
  readonly filters: readonly ((data: Data) => Data)[];
  /** The frequency above which the filters pass almost nothing. */
  readonly top: number;
  readonly span: Span;
}

const MOST_DRAWS = 150;

/**
 * The filters' gain at the first `bins` frequencies of the data, from their impulse responses. Each
 * is measured alone, since a whitened impulse rings up to the ends of the data, where a band-pass
 * is inexact.
 */
function gainOf(
  { length, deltaT, startTime }: Data,
  { filters }: Showing,
  bins: number,
): Float64Array {
  const td = new Float64Array(length);
  td[length >> 1] = 1 / deltaT;
  const impulse = new Data({ td, deltaT, startTime }).withTukeyWindow(0);
  return filters.reduce((gain, filter) => {
    const { re, im } = filter(impulse).fd;
    return gain.map((factor, bin) => factor * Math.hypot(re[bin] ?? 0, im[bin] ?? 0));
  }, new Float64Array(bins).fill(1));
}

/** Each draw is filtered in the frequency domain, at no higher a rate than the filter needs. */
export function credibleBand(
  detector: Detector,
  analysis: Analysis,
  samples: Samples,
  showing: Showing,
): CredibleBand {
  const { waveform, triggerTime, fMin } = analysis.likelihoodOptions;
  const data = detector.data as Data;
  const { duration, startTime } = data;
  const length = 2 ** Math.ceil(Math.log2(4 * showing.top * duration));
  const [deltaT, deltaF] = [duration / length, 1 / duration];
  const gain = gainOf(data, showing, Math.floor(2 * showing.top * duration));
  const frequencies = evenGrid(gain.length, deltaF);
  const [first, end] = [showing.span.start, showing.span.end].map((gps) =>
    Math.floor((gps - startTime) / deltaT),
  ) as [number, number];
  const draws = Math.min(MOST_DRAWS, countOf(samples));
  const rows = new Float64Array((end - first) * draws);
  const [re, im] = [new Float64Array(length / 2 + 1), new Float64Array(length / 2 + 1)];
  const source = spectralSourceOf(waveform, { frequencies, deltaF, fMin });
  try {
    for (let draw = 0; draw < draws; draw++) {
      const params = rowOf(samples, Math.floor((draw * countOf(samples)) / draws));
      const seen = detector.project(frequencies, source.evaluate(params), params, {
        triggerTime,
        startTime,
      });
      for (let bin = 0; bin < gain.length; bin++) {
        re[bin] = (gain[bin] as number) * (seen.re[bin] as number);
        im[bin] = (gain[bin] as number) * (seen.im[bin] as number);
      }
      const td = wasm().inverseTransform(re, im, length, deltaT);
      for (let at = first; at < end; at++) rows[(at - first) * draws + draw] = td[at] as number;
    }
  } finally {
    source.dispose();
  }
  const edge = (probability: number): Data =>
    Data.adopt(wasm().quantiles(rows, draws, Float64Array.of(probability)), {
      deltaT,
      startTime: startTime + first * deltaT,
      name: detector.name,
    });
  return { lower: edge(0.05), upper: edge(0.95), name: "90% of the posterior" };
}
