/** From the inputs to what a likelihood needs: a segment, a window, a PSD and a band for each detector. */

import { availableParallelism } from "node:os";
import {
  type Data,
  type Detector,
  type NetworkLikelihoodOptions,
  type Priors,
  type Warning,
  WorkerPool,
} from "../index.js";
import type { Inputs } from "./inputs.js";
import { hasTides, modelNamed } from "./models.js";
import { conditioningWarnings, estimatePsd } from "./noise.js";
import { longestChirp, priorOf } from "./prior.js";
import { qualityWarnings } from "./quality.js";
import { AFTER, rollOffOf, segmentsOf } from "./segment.js";
import type { Settings } from "./settings.js";

export interface Analysis {
  readonly options: NetworkLikelihoodOptions & {
    readonly fMin: number;
    readonly fMax: Readonly<Record<string, number>>;
  };
  readonly prior: Priors;
  readonly warnings: readonly Warning[];
}

const DEFAULT_F_MIN = 20;
/** A shorter default segment would need a quick roll-off, which costs SNR in real noise. */
const LEAST_DURATION = 8;
/** Above this share of the sample rate, anti-aliasing filters have eaten into the data. */
const CLEAN_SHARE = 0.4;

function dataOf(detector: Detector): Data {
  return detector.data as Data;
}

/** The seconds that the lightest binary needs, as a power of two. */
export function neededDuration(settings: Settings, prior: Priors): number {
  const needed = 1.03 * longestChirp(prior, settings.fMin ?? DEFAULT_F_MIN) + AFTER;
  return settings.duration ?? Math.max(LEAST_DURATION, 2 ** Math.ceil(Math.log2(needed)));
}

function prepared(detector: Detector, segment: Data, gps: number, warnings: Warning[]): Detector {
  const rollOff = rollOffOf(segment, gps);
  const data = segment.withTukeyWindow({ rollOff });
  warnings.push(...qualityWarnings(data));
  return detector.with({
    data,
    psd: detector.psd ?? estimatePsd(detector.name, dataOf(detector), data, rollOff, warnings),
  });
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
  const [{ gps }, warnings] = [inputs, [] as Warning[]];
  const segments = segmentsOf(
    inputs.detectors,
    gps,
    neededDuration(settings, prior),
    settings.duration !== undefined,
    warnings,
  );
  const detectors = inputs.detectors.map((own, index) =>
    prepared(own, segments[index] as Data, gps, warnings),
  );
  const fMin = settings.fMin ?? DEFAULT_F_MIN;
  const fMax = Object.fromEntries(
    detectors.map((own) => [own.name, settings.fMax ?? defaultFMax(own, hasTides(waveform))]),
  );
  for (const { name, psd } of detectors.filter((_, index) => !inputs.detectors[index]?.psd)) {
    const top = Math.min(fMax[name] as number, psd?.frequencies.at(-1) ?? 0);
    if (psd && fMin < top) warnings.push(...conditioningWarnings(name, psd, fMin, top));
  }
  return { options: { detectors, waveform, triggerTime: gps, fMin, fMax }, prior, warnings };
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
