/** One detector's data as the likelihood weighs them, and the measurements that all checks start from. */

import { withBand } from "../../data/whitening.js";
import { ChirpwaveError, type Data, type PowerSpectrum, type Span } from "../../index.js";
import { borrowing } from "../../runtime/ownership.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";

export interface Segment {
  readonly name: string;
  /** The strain, with its window. */
  readonly data: Data;
  readonly psd: PowerSpectrum;
  readonly fMin: number;
  readonly fMax: number;
}

export type Level = Wasm.Level;
export type Transient = Wasm.Transient;

/** The longest stretch of a spectrogram, in seconds. A short segment is cut into at least four. */
const STRETCH_SECONDS = 1;

export const about = (time: number, reach: number): Span => ({
  start: time - reach,
  end: time + reach,
});

export const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

export const widened = <T extends Span>(span: T, seconds: number): T => ({
  ...span,
  start: span.start - seconds,
  end: span.end + seconds,
});

const shifted = <T extends Span>(span: T, seconds: number): T => ({
  ...span,
  start: span.start + seconds,
  end: span.end + seconds,
});

/** The kernels count time from the first sample. */
const fromStart = (spans: readonly Span[], { startTime }: Data): Span[] =>
  spans.map(({ start, end }) => shifted({ start, end }, -startTime));

export function withNoisyBand<T>(segment: Segment, use: (band: Wasm.NoisyBand) => T): T {
  return withBand(segment.data, segment, use);
}

/** (d|d), which for a signal alone is its squared SNR. */
export const squaredNorm = (segment: Segment): number =>
  withNoisyBand(segment, (band) => band.squaredNorm());

/** The mean of (d|d) in noise under a flat window: twice the number of frequencies. */
export const degreesOfFreedom = ({ data, fMin, fMax }: Segment): number =>
  2 * (fMax - fMin) * data.duration;

/**
 * False for a segment that the likelihood will refuse. The checks skip it, since the likelihood's
 * error is clearer.
 */
export function isCheckable(segment: Segment): boolean {
  try {
    return Number.isFinite(squaredNorm(segment));
  } catch (error) {
    if (error instanceof ChirpwaveError) return false;
    throw error;
  }
}

/** The two ends of the data, where their window is below `weight`. */
export function tapersOf({ window, startTime, endTime, deltaT }: Data, weight = 0.99): Span[] {
  const isFull = (value: number): boolean => value >= weight;
  return [
    { start: startTime, end: startTime + window.findIndex(isFull) * deltaT },
    { start: startTime + (window.findLastIndex(isFull) + 1) * deltaT, end: endTime },
  ].filter(({ start, end }) => end > start);
}

/** Median levels of a spectrogram, which a signal or a glitch barely moves. Times are GPS times. */
export interface Levels {
  /** The spacing of its frequencies, in Hz. */
  readonly resolution: number;
  inBand(fMin: number, fMax: number): Level | undefined;
  inTime(fMin: number, fMax: number): Level[];
}

function withLevels<T>(
  data: Data,
  samples: Float64Array,
  unit: number,
  avoided: readonly Span[],
  use: (levels: Levels) => T,
): T {
  const seconds = Math.min(STRETCH_SECONDS, data.duration / 4);
  const length = Math.max(2, 2 ** Math.round(Math.log2(seconds / data.deltaT)));
  const scaled = (level: Level): Level => ({ ...level, density: level.density / unit });
  const handle = new (wasm().Spectrogram)(samples, data.deltaT, length, fromStart(avoided, data));
  return borrowing(handle, () =>
    use({
      resolution: 1 / (length * data.deltaT),
      inBand(fMin, fMax) {
        const level = handle.levelIn(fMin, fMax);
        return level && scaled(level);
      },
      inTime: (fMin, fMax) =>
        handle.levelsInTime(fMin, fMax).map((level) => shifted(scaled(level), data.startTime)),
    }),
  );
}

/** The densities are those of the strain itself. */
export function withStrainLevels<T>(
  data: Data,
  avoided: readonly Span[],
  use: (levels: Levels) => T,
): T {
  return withLevels(data, data.td, 1, avoided, use);
}

/** The densities are the data's power over the PSD, away from the window's tapers. */
export function withWhitenedLevels<T>(
  segment: Segment,
  avoided: readonly Span[],
  use: (levels: Levels) => T,
): T {
  const { data } = segment;
  const whitened = withNoisyBand(segment, (band) => band.whitened());
  return withLevels(data, whitened, 2 * data.deltaT, [...avoided, ...tapersOf(data)], use);
}

export interface TransientSearch {
  /** The noise's power over its PSD. */
  readonly noiseLevel: number;
  readonly leastSnr: number;
  /** The GPS times of mergers, whose signals are not to be reported. */
  readonly mergers: readonly number[];
  readonly holes: readonly Span[];
}

/** A transient this near to a merger is never removed, in seconds. */
export const MERGER_REACH = 0.3;

/** The bursts of power in a segment, the loudest first. */
export function transientsIn(segment: Segment, search: TransientSearch): Transient[] {
  const { startTime } = segment.data;
  const found = withNoisyBand(segment, (band) =>
    band.transients({
      ...search,
      mergers: search.mergers.map((time) => time - startTime),
      mergerReach: MERGER_REACH,
      holes: fromStart(search.holes, segment.data),
    }),
  );
  return found.map((transient) => ({
    ...shifted(transient, startTime),
    time: transient.time + startTime,
  }));
}

/** The spans in which the whitened data are far quieter than elsewhere, as under a gate. */
export function quietSpansIn(segment: Segment, noiseLevel: number, holes: readonly Span[]): Span[] {
  const { data } = segment;
  const avoided = fromStart([...holes, ...tapersOf(data)], data);
  const spans = withNoisyBand(segment, (band) => band.quietSpans(noiseLevel, avoided));
  return spans.map((span) => shifted(span, data.startTime));
}
