/** From the inputs to what a likelihood needs: a segment, a window, a PSD and a band for each detector. */

import { availableParallelism } from "node:os";
import {
  ChirpwaveError,
  type Data,
  type Detector,
  type NetworkLikelihoodOptions,
  type PowerSpectrum,
  type Priors,
  type Span,
  type Warning,
  WorkerPool,
} from "../index.js";
import type { Inputs } from "./inputs.js";
import { hasTides, modelNamed } from "./models.js";
import { longestChirp, priorOf } from "./prior.js";
import { qualityWarnings } from "./quality.js";
import { mistake, type Settings } from "./settings.js";

export interface Analysis {
  readonly options: NetworkLikelihoodOptions & {
    readonly fMin: number;
    readonly fMax: Readonly<Record<string, number>>;
  };
  readonly prior: Priors;
  readonly warnings: readonly Warning[];
}

const DEFAULT_F_MIN = 20;
/** The seconds of a segment that follow the trigger. */
const AFTER = 2;
/** A PSD is estimated from at most this many seconds, in segments of `PSD_SEGMENT`. */
export const PSD_STRETCH = 256;
const PSD_SEGMENT = 4;
/** Above this share of the sample rate, anti-aliasing filters have eaten into the data. */
const CLEAN_SHARE = 0.4;

function dataOf(detector: Detector): Data {
  return detector.data as Data;
}

/** The span that all detectors have, which must hold the trigger. */
export function sharedSpan(held: readonly (Span & { readonly name: string })[], gps: number): Span {
  const start = Math.max(...held.map((own) => own.start));
  const end = Math.min(...held.map((own) => own.end));
  const spans = held.map((own) => `${own.name} has GPS ${own.start} to ${own.end}`).join(", ");
  if (start >= end)
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `The detectors' data do not overlap: ${spans}.`,
      remedy: "Give files of the same event.",
    });
  if (gps > start && gps < end) return { start, end };
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `The time ${gps} is outside the data: ${spans}.`,
    remedy: "Check --gps, or give the files that cover it.",
    value: gps,
  });
}

function commonSpan({ detectors, gps }: Inputs): Span {
  const spanOf = (own: Detector) => ({
    name: own.name,
    start: dataOf(own).startTime,
    end: dataOf(own).endTime,
  });
  return sharedSpan(detectors.map(spanOf), gps);
}

/** The seconds that the lightest binary needs, as a power of two. */
export function neededDuration(settings: Settings, prior: Priors): number {
  const needed = 1.03 * longestChirp(prior, settings.fMin ?? DEFAULT_F_MIN) + AFTER;
  return settings.duration ?? Math.max(4, 2 ** Math.ceil(Math.log2(needed)));
}

/** Data that are no longer than the duration are the segment as they are. */
function segmentOf(common: Span, gps: number, duration: number): Span {
  if (common.end - common.start <= duration) return common;
  const wanted =
    common.start +
    Math.round((gps + Math.min(AFTER, duration / 2) - duration - common.start) * 16) / 16;
  const start = Math.max(common.start, Math.min(common.end - duration, wanted));
  return { start, end: start + duration };
}

/** The median of Welch's segments, over the stretch about `segment` that has no gap. */
function estimatePsd(data: Data, segment: Span): { psd: PowerSpectrum; seconds: number } {
  const margin = Math.max(0, PSD_STRETCH - (segment.end - segment.start)) / 2;
  const start = Math.max(
    data.startTime,
    segment.start - margin,
    ...data.gaps.map((gap) => gap.end).filter((end) => end <= segment.start),
  );
  const end = Math.min(
    data.endTime,
    segment.end + margin,
    ...data.gaps.map((gap) => gap.start).filter((own) => own >= segment.end),
  );
  const seconds = end - start;
  if (seconds < 4)
    throw mistake(
      `${+seconds.toPrecision(3)} s of ${data.name || "the"} data are too few to estimate its noise.`,
      "Give a noise curve with --psd or --asd, or a longer file.",
    );
  const segmentDuration = Math.min(PSD_SEGMENT, 2 ** Math.floor(Math.log2(seconds / 4)));
  return {
    psd: data
      .crop(start, end)
      .toPsd({ segmentDuration, overlap: 0.5, window: "hann", average: "median" }),
    seconds,
  };
}

function prepared(detector: Detector, segment: Span, warnings: Warning[]): Detector {
  const whole = dataOf(detector);
  const duration = segment.end - segment.start;
  // Real noise is so steep at low frequencies that a longer roll-off is worth having where there is room.
  const data = whole
    .crop(segment.start, segment.end)
    .withTukeyWindow({ rollOff: duration >= 8 ? 1 : Math.min(0.4, duration / 10) });
  warnings.push(...qualityWarnings(data));
  if (detector.psd) return detector.with({ data });
  const { psd, seconds } = estimatePsd(whole, segment);
  const message = `${detector.name}'s noise was estimated from only ${+seconds.toPrecision(3)} s, so SNRs are rough. Give a longer file, or --psd.`;
  if (seconds < 16) warnings.push({ code: "ROUGH_PSD", message });
  return detector.with({ data, psd });
}

/** A curve that ends early is followed, unless it would leave out the merger of most binaries. */
function defaultFMax({ data, psd }: Detector, withTides: boolean): number {
  const wanted = Math.min(
    withTides ? 2048 : 1024,
    Math.floor(CLEAN_SHARE * (data?.samplingFrequency ?? 0)),
  );
  const covered = psd?.frequencies.at(-1) ?? 0;
  return covered >= 500 ? Math.min(wanted, covered) : wanted;
}

export function planAnalysis(settings: Settings, inputs: Inputs): Analysis {
  const waveform = modelNamed(settings.model);
  const prior = priorOf(settings.prior, hasTides(waveform));
  const segment = segmentOf(commonSpan(inputs), inputs.gps, neededDuration(settings, prior));
  const warnings: Warning[] = [];
  const detectors = inputs.detectors.map((detector) => prepared(detector, segment, warnings));
  const fMax = Object.fromEntries(
    detectors.map((own) => [own.name, settings.fMax ?? defaultFMax(own, hasTides(waveform))]),
  );
  return {
    options: {
      detectors,
      waveform,
      triggerTime: inputs.gps,
      fMin: settings.fMin ?? DEFAULT_F_MIN,
      fMax,
    },
    prior,
    warnings,
  };
}

/** What was analysed, for a result. */
export function describeAnalysis({ options, prior }: Analysis): Record<string, unknown> {
  const { detectors, waveform, triggerTime, fMin, fMax } = options;
  const { startTime, duration } = dataOf(detectors[0] as Detector);
  return {
    model: (waveform as { name?: string }).name,
    detectors: detectors.map(({ name }) => name),
    triggerTime,
    startTime,
    duration,
    fMin,
    fMax,
    prior,
  };
}

/** Runs `work` with a pool, or with none if one worker was asked for. */
export async function withPool<T>(
  workers: number | undefined,
  work: (pool: WorkerPool | undefined) => Promise<T>,
): Promise<T> {
  const size = workers ?? Math.min(8, availableParallelism());
  const pool = size > 1 ? await WorkerPool.create({ size }) : undefined;
  try {
    return await work(pool);
  } finally {
    pool?.dispose();
  }
}
