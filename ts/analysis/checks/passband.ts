/**
 * Strain that was filtered before it came here. A likelihood assumes that the signal in the data is
 * the model's, and a filter has changed it, whatever the PSD says. It shows in the strain's own
 * spectrum: a detector's noise rises towards both ends of its band, and a filter's falls.
 */

import type { Data, Span, Warning } from "../../index.js";
import { type Level, type Levels, withStrainLevels } from "./segment.js";
import { overBand, roughly } from "./words.js";

const BANDS_PER_OCTAVE = 4;
/** A band has at least this many frequency bins. */
const LEAST_BINS = 4;
/**
 * A band is past a filter's slope if it has this share of the power further in: of the next octave
 * at the low end, and of the next band at the high end, where the noise itself may still be falling.
 */
const PASSED = { low: 0.7, high: 0.6 };
/** The band that is left ends where the filter has taken this share of the amplitude. */
const TOLERATED_LOSS = 0.045;
/**
 * The limits on the ratio between that frequency and the one where the filter halves the amplitude.
 * The greater applies where the rise of the noise hides the filter's slope.
 */
const MARGIN = { least: 1.1, most: 2 };
/** The lowest band counts as filtered if it has under this share of the power further in. */
const SUPPRESSED = 0.5;
/** The deficit must also exceed this many standard deviations. */
const SIGNIFICANCE = 3.5;
/** Above about this frequency shot noise makes a detector's PSD rise, at most as its square. */
const SHOT_NOISE_FROM = 100;
/** Above `SHOT_NOISE_FROM`, no detector's noise falls by this factor within an octave. */
const STEEPEST_FALL = 100;

export interface Cut {
  /** Where the band that the filter left begins or ends, in Hz. */
  readonly edge: number;
  /** The power at the end of the band that was asked for, over that where the filter passes. */
  readonly share: number;
}

export interface Passband {
  readonly low: Cut | undefined;
  readonly high: Cut | undefined;
}

/** The bands from `from` towards `to`, which may be lower. */
function bandsFrom(levels: Levels, from: number, to: number): Level[] {
  const way = Math.sign(to - from);
  const found = [] as Level[];
  for (let edge = from; ; ) {
    const step = Math.abs(edge * (2 ** (way / BANDS_PER_OCTAVE) - 1));
    const next = edge + way * Math.max(step, LEAST_BINS * levels.resolution);
    const level =
      way * (to - next) > 0 && levels.inBand(Math.min(edge, next), Math.max(edge, next));
    if (!level) return found;
    found.push(level);
    edge = next;
  }
}

const centreOf = ({ start, end }: Level): number => Math.sqrt(start * end);

/**
 * Replaces each level by the median of itself and its two neighbours, since a cluster of spectral
 * lines can fill one band.
 */
function withoutLines(densities: readonly number[]): number[] {
  return densities.map((density, index) => {
    const [before = density, after = density] = [densities[index - 1], densities[index + 1]];
    return Math.max(Math.min(before, after), Math.min(Math.max(before, after), density));
  });
}

/** A band's power over the greatest in the octaves that follow it in the list. */
function shareOfNext(densities: readonly number[], index: number, octaves = 1): number {
  const next = densities.slice(index + 1, index + 1 + octaves * BANDS_PER_OCTAVE);
  return next.length > 0 ? (densities[index] as number) / Math.max(...next) : 1;
}

/**
 * Where a filter's band ends, from bands that lead inwards and the index of one that it passes. The
 * filter is taken to be a Butterworth filter run twice, whose power gain is 1 / (1 + x^n)^2. The
 * frequencies of the gains 1/4 and 1/100 then give its corner and its order.
 */
function edgeOf(bands: readonly Level[], gains: readonly number[], passed: number): number {
  const logCentre = (index: number): number => Math.log(centreOf(bands[index] as Level));
  const logFrequencyAt = (gain: number): number => {
    const outer = gains.findLastIndex((bandGain, index) => index <= passed && bandGain <= gain);
    if (outer < 0 || outer + 1 >= bands.length) return logCentre(Math.max(0, outer));
    const [below, above] = [gains[outer] as number, gains[outer + 1] as number];
    const step = Math.min(1, Math.log(gain / below) / Math.log(above / below)) || 0;
    return logCentre(outer) + step * (logCentre(outer + 1) - logCentre(outer));
  };
  const depth = Math.max(0.01, Math.min(...gains.slice(0, passed + 1)));
  const corner = logFrequencyAt(0.25);
  const order = Math.log(depth ** -0.5 - 1) / Math.abs(corner - logFrequencyAt(depth));
  const margin = depth > 0.1 ? MARGIN.most : TOLERATED_LOSS ** (-1 / order);
  const inwards = Math.sign(logCentre(1) - logCentre(0));
  return Math.exp(corner) * Math.min(MARGIN.most, Math.max(MARGIN.least, margin)) ** inwards;
}

/**
 * The index of the steepest slope. It marks the end of the stopband, in which only flat leakage is
 * left.
 */
const steepestOf = (densities: readonly number[]): number =>
  densities.reduce(
    (best, _, index) =>
      shareOfNext(densities, index) < shareOfNext(densities, best) ? index : best,
    0,
  );

function lowCut(levels: Levels, fMin: number, top: number): Cut | undefined {
  const bands = bandsFrom(levels, fMin, top);
  const densities = withoutLines(
    bands.map((band) => band.density / Math.max(1, centreOf(band) / SHOT_NOISE_FROM) ** 2),
  );
  const steepest = steepestOf(densities);
  const isDeep = shareOfNext(densities, steepest) < 1 / STEEPEST_FALL;
  const from = isDeep ? steepest : 0;
  const first = bands[from];
  const share = shareOfNext(densities, from, 2);
  if (!first || !(share < Math.min(SUPPRESSED, Math.exp(-SIGNIFICANCE * first.scatter))))
    return undefined;
  const passed = densities.findIndex(
    (_, at) => at > from && shareOfNext(densities, at) >= PASSED.low,
  );
  const full = Math.max(...densities.slice(passed, passed + 1 + BANDS_PER_OCTAVE));
  const gains = densities.map((density) => density / full);
  return { edge: Math.ceil(edgeOf(bands, gains, passed)), share: gains[0] as number };
}

function highCut(levels: Levels, fMax: number, top: number): Cut | undefined {
  const beyond = bandsFrom(levels, fMax, Math.min(top, 2 * fMax)).reverse();
  const bands = [...beyond, ...bandsFrom(levels, fMax, SHOT_NOISE_FROM / 2)];
  const densities = withoutLines(bands.map(({ density }) => density));
  const steepest = steepestOf(densities);
  const isSteep = shareOfNext(densities, steepest) < 1 / STEEPEST_FALL;
  if (!isSteep || centreOf(bands[steepest] as Level) < SHOT_NOISE_FROM) return undefined;
  const fallOf = (at: number): number => (densities[at] as number) / (densities[at + 1] ?? 0);
  const slope = densities.findIndex((_, at) => at >= steepest && fallOf(at) < PASSED.high);
  const passed = densities.findIndex((_, at) => at > slope && fallOf(at) >= PASSED.high);
  if (passed <= beyond.length) return undefined;
  const full = Math.max(...densities.slice(passed, passed + 2));
  const gains = densities.map((density) => density / full);
  return { edge: Math.floor(edgeOf(bands, gains, passed)), share: gains[beyond.length] as number };
}

/** The cuts that filters have made into the band from `fMin` to `fMax`. */
export function passbandOf(
  strain: Data,
  avoided: readonly Span[],
  [fMin, fMax]: readonly [number, number],
): Passband {
  const top = strain.samplingFrequency / 2;
  return withStrainLevels(strain, avoided, (levels) => ({
    low: lowCut(levels, fMin, Math.min(top, Math.max(fMax, 4 * fMin))),
    high: highCut(levels, Math.min(fMax, top), top),
  }));
}

export const AS_RECORDED = "Give the strain as it was recorded";

/** `isFollowed` if the analysis keeps to the band that is left. */
export function passbandWarning(
  name: string,
  { low, high }: Passband,
  [fMin, fMax]: readonly [number, number],
  isFollowed: boolean,
): Warning {
  const kind = low && high ? "band" : low ? "high" : "low";
  const shares = [
    low && `${roughly(low.share)} at ${fMin} Hz`,
    high && `${roughly(high.share)} at ${fMax} Hz`,
  ];
  const cause = `${name}'s strain has been through a ${kind}-pass filter: of its power where the filter passes, it has ${shares.filter(Boolean).join(" and ")}.`;
  const [from, to] = [low?.edge ?? fMin, high?.edge ?? fMax];
  const left = from < to ? `Only ${overBand(from, to)} is left` : "No band is left whole";
  const message = isFollowed
    ? `${cause} ${left}, and the analysis keeps to that. ${AS_RECORDED}, for all of the signal.`
    : `${cause} ${left}, so the result is biased. ${AS_RECORDED}${from < to ? ", or keep fMin and fMax within that band" : ""}.`;
  return { code: "CONDITIONED_DATA", message };
}
