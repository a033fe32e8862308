/** The power of the data over their PSD, in bands of frequency and in stretches of time. */

import type { Span, Warning } from "../../index.js";
import {
  about,
  degreesOfFreedom,
  type Level,
  type Levels,
  MERGER_REACH,
  overlaps,
  type Segment,
  squaredNorm,
  withWhitenedLevels,
} from "./segment.js";
import { asGate, overBand, overSpan, roughly } from "./words.js";

/** A band or a stretch of time is mismatched if its power differs from the PSD by this factor. */
const MISMATCH = 1.5;
/**
 * A run of mismatched neighbours is reported if it differs from the PSD significantly by more than
 * this factor.
 */
const SURE_MISMATCH = 1.3;
/**
 * The significance that a mismatch needs, in standard deviations. It is higher in time, since there
 * are many more stretches than bands.
 */
const SIGNIFICANCE = { band: 3.5, time: 4.5 };
/** A band has at least this many of the spectrogram's frequencies. */
const LEAST_BINS = 6;
/** Most of a signal's SNR lies within this factor of `fMin`, so that band is followed in time too. */
const LOW_BAND = 8;
/** Away from the signal, a stretch matters only if it is this share of the segment, and so moves a PSD. */
const LONG_STRETCH = 0.2;
/** A band matters if it holds this share of a signal's squared SNR, times the factor of its mismatch. */
const LEAST_EFFECT = 0.01;
/** Noise of the PSD's power makes tiles of up to about this squared SNR. */
const NOISE_TILE = 36;

/** The best signal, once it has been taken out of the data. */
export interface RemovedSignal {
  readonly gps: number;
  readonly during: Span;
  /** The share of its squared SNR in a band. It is undefined if the signal may be noise. */
  readonly shareIn: ((band: Span) => number) | undefined;
  /** The SNR of a transient that it leaves at the merger, which has its own warning, or 0. */
  readonly leftSnr: number;
}

/**
 * The levels in bands of half an octave. They avoid the edges of the analysis band, where the
 * whitened data end abruptly.
 */
function bandLevels(levels: Levels, { fMin, fMax }: Segment): Level[] {
  const { resolution } = levels;
  const [bottom, top] = [fMin + 1.5 * resolution, fMax - 1.5 * resolution];
  const next = (edge: number): number =>
    Math.max(Math.SQRT2 * edge, edge + LEAST_BINS * resolution);
  const found: Level[] = [];
  for (let start = bottom; start < top; ) {
    const end = next(next(start)) > Math.SQRT2 * top ? top : Math.min(top, next(start));
    const level = levels.inBand(start, end);
    if (level)
      found.push({
        ...level,
        start: start === bottom ? fMin : start,
        end: end === top ? fMax : end,
      });
    start = end;
  }
  return found;
}

/** Neighbouring levels that are all too loud, or all too quiet. */
interface Mismatch extends Span {
  readonly factor: number;
  readonly least: number;
  readonly most: number;
}

function mismatchesOf(levels: readonly Level[], expected: number, doubt: number): Mismatch[] {
  const logarithm = ({ density }: Level): number => Math.log(Math.max(1e-300, density / expected));
  const side = (level: Level): number =>
    Math.abs(logarithm(level)) > Math.log(MISMATCH) ? Math.sign(logarithm(level)) : 0;
  const runs: Level[][] = [];
  for (const [index, level] of levels.entries()) {
    const before = levels[index - 1];
    if (side(level) === 0) continue;
    if (before && side(before) === side(level) && before.end >= level.start)
      runs.at(-1)?.push(level);
    else runs.push([level]);
  }
  return runs.flatMap((run) => {
    const weight = run.reduce((sum, { scatter }) => sum + scatter ** -2, 0);
    const mean =
      run.reduce((sum, level) => sum + logarithm(level) / level.scatter ** 2, 0) / weight;
    if (Math.abs(mean) - doubt / Math.sqrt(weight) <= Math.log(SURE_MISMATCH)) return [];
    const factors = run.map((level) => Math.exp(logarithm(level)));
    const start = (run[0] as Level).start;
    const end = (run.at(-1) as Level).end;
    const least = Math.min(...factors);
    const most = Math.max(...factors);
    return [{ start, end, factor: Math.exp(mean), least, most }];
  });
}

function sizeOf({ factor, least, most }: Mismatch): string {
  const ends = factor > 1 ? [least, most] : [1 / most, 1 / least];
  const size = most > 3 * least ? ends : [Math.max(factor, 1 / factor)];
  return `${size.map(roughly).join(" to ")} times`;
}

const consequenceOf = ({ factor }: Mismatch): string =>
  factor > 1
    ? "so SNRs are too high and intervals too narrow"
    : "so SNRs are too low and intervals too wide";

function bandWarnings(name: string, mismatches: readonly Mismatch[]): Warning[] {
  const sides = [true, false].map((isLoud) =>
    mismatches.filter((mismatch) => mismatch.factor > 1 === isLoud),
  );
  return sides.flatMap((side) => {
    const [first] = side;
    if (!first) return [];
    const way = first.factor > 1 ? "too quiet" : "too loud";
    const parts = side.map(
      (mismatch) => `${sizeOf(mismatch)} ${way} from ${overBand(mismatch.start, mismatch.end)}`,
    );
    const message = `${name}'s PSD has a power that is ${parts.join(", and ")} for its data, ${consequenceOf(first)}. Give the PSD of these very data, or keep fMin and fMax clear of that band.`;
    return [{ code: "NOISE_MISMATCH", message }];
  });
}

/** The stretch that differs most from the rest of the segment, in the whole band or its lower part. */
function timeWarnings(
  levels: Levels,
  { name, data, fMin, fMax }: Segment,
  { gps, during, leftSnr }: RemovedSignal,
): Warning[] {
  const tops = LOW_BAND * fMin < fMax / 2 ? [fMax, LOW_BAND * fMin] : [fMax];
  const matters = (span: Mismatch): boolean =>
    overlaps(span, during)
      ? span.factor < 1 || leftSnr ** 2 < NOISE_TILE * span.factor
      : span.end - span.start > LONG_STRETCH * data.duration;
  for (const top of tops) {
    const typical = levels.inBand(fMin, top)?.density;
    const found = typical ? mismatchesOf(levels.inTime(fMin, top), typical, SIGNIFICANCE.time) : [];
    const [worst] = found
      .filter(matters)
      .sort((a, b) => Math.abs(Math.log(b.factor)) - Math.abs(Math.log(a.factor)));
    if (!worst) continue;
    const remedy = overlaps(worst, about(gps, 0))
      ? `That span holds the merger, so compare with a result without ${name}, or give the PSD of that time.`
      : `Remove that span with ${asGate(name, worst)}, or give a duration that avoids it.`;
    const message = `${name}'s noise is not steady: from ${overSpan(worst)} it has ${sizeOf(worst)} ${worst.factor > 1 ? "more" : "less"} power from ${overBand(fMin, top)} than in the rest of the segment. One PSD cannot describe both. ${remedy}`;
    return [{ code: "NOISE_MISMATCH", message }];
  }
  return [];
}

export interface NoiseCheck {
  /** The data's power over the PSD, in the whole band. */
  readonly level: number;
  readonly warnings: readonly Warning[];
}

/**
 * While the data hold their signal, only what no signal can cause is reported: too little power, or
 * too much over the whole band. Once it has been taken out, bands in which it has no weight are
 * passed over.
 */
export function checkNoise(
  segment: Segment,
  holes: readonly Span[],
  removedSignal?: RemovedSignal,
): NoiseCheck {
  return withWhitenedLevels(segment, holes, (levels) => {
    const level = levels.inBand(segment.fMin, segment.fMax)?.density ?? 1;
    const matters = (band: Mismatch): boolean => {
      if (!removedSignal) return band.factor < 1 || level > MISMATCH;
      const share = removedSignal.shareIn?.(band) ?? 1;
      return share * Math.max(band.most, 1 / band.least) > LEAST_EFFECT;
    };
    const mismatches = mismatchesOf(bandLevels(levels, segment), 1, SIGNIFICANCE.band).filter(
      matters,
    );
    const inTime = removedSignal ? timeWarnings(levels, segment, removedSignal) : [];
    return { level, warnings: [...bandWarnings(segment.name, mismatches), ...inTime] };
  });
}

/** Data have no noise if their typical power is below this share of the PSD, and of their mean power. */
const NOISELESS = { ofPsd: 0.1, ofMean: 0.01 };

/**
 * Whether the data are a signal alone. A PSD that is far too loud also makes data look quiet, but
 * their power is then spread evenly, where a signal's lies along its track. `zeros` are the spans in
 * which the data are constant.
 */
export function isNoiseless(segment: Segment, zeros: readonly Span[], gps: number): boolean {
  const { startTime, endTime } = segment.data;
  const isPadded = zeros.some(({ start, end }) => start <= startTime || end >= endTime);
  const densitiesOutside = (avoided: readonly Span[]): number[] =>
    withWhitenedLevels(segment, avoided, (levels) =>
      bandLevels(levels, segment).map(({ density }) => density),
    ).sort((a, b) => b - a);
  // In short data every stretch may come near the merger. Those after it still hold no signal.
  const beside = densitiesOutside([...zeros, about(gps, MERGER_REACH)]);
  const isShort = beside.length === 0 && !isPadded;
  const densities = isShort ? densitiesOutside([...zeros, { start: startTime, end: gps }]) : beside;
  // A signal fills its lowest band, and several if there is little data between the zeros.
  const typical = densities[isPadded ? densities.length >> 1 : 1] ?? densities[0];
  if (typical === undefined) return isPadded;
  const mean = squaredNorm(segment) / degreesOfFreedom(segment);
  return typical < NOISELESS.ofPsd && typical <= NOISELESS.ofMean * mean;
}
