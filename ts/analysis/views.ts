/**
 * The series that are plotted for each detector: its whitened data, the best fit, and what follows
 * from them.
 */

import { indexOfLargest } from "../data/whitening.js";
import {
  bandpass,
  Data,
  type Detector,
  IMRPhenomD,
  matchedFilter,
  type Params,
  PowerSpectrum,
  type QScan,
  qTransform,
  resample,
  type SnrSeries,
  type Span,
  timeShift,
  whiten,
} from "../index.js";
import { rowOf, type Samples } from "../posterior/samples.js";
import { type CredibleBand, credibleBand } from "./band.js";
import type { FitResult } from "./fit.js";
import { type Analysis, asRecorded, requireAnalysis } from "./prepare.js";
import { requireResult } from "./result.js";
import { isSampled, type SampleResult } from "./sample.js";

/** Each part is what a function of `chirpwave/plot` takes. */
export interface DetectorView {
  readonly name: string;
  readonly psd: PowerSpectrum;
  /** Whitened and band-passed. */
  readonly strain: Data;
  /** The best fit or the best sample, treated likewise. Undefined without a result. */
  readonly template: Data | undefined;
  /** Of the signal, treated likewise, over `span`. Undefined without a posterior. */
  readonly band: CredibleBand | undefined;
  /** Of the band-pass, in Hz. */
  readonly passband: readonly [number, number];
  /** The part of the data in which the signal shows. */
  readonly span: Span;
  /** The matched filter of the best fit. Undefined without a result. */
  readonly snr: SnrSeries | undefined;
  /** Undefined if the segment is too short, or its band too narrow, for one. */
  readonly scan: QScan | undefined;
  /** The spans that were inpainted, which `plotQScan` marks. */
  readonly removed: readonly Span[];
  /** Of the data as they were recorded, about each of the first three of those spans. */
  readonly removedScans: readonly QScan[];
  /** `strain` about the merger, at a rate that browsers play. */
  readonly sound: Data;
}

/** Below this there is little signal to see, and above it mostly noise. */
const SHOWN_BAND = [30, 350] as const;
/**
 * A plot starts before the merger by 1.5 times the signal's duration from 35 Hz, within these
 * limits in seconds.
 */
const LEAST_LEAD = 0.3;
const MOST_LEAD = 1.2;
const SCAN_SECONDS = 16;
/** At most this many removed spans get a Q-scan each. */
const MOST_REMOVED_SCANS = 3;
/** The seconds that such a scan shows on each side of the span. */
const AROUND_REMOVED = 0.5;
/** The seconds of sound before the merger. */
const SOUND_BEFORE = 3;
/** The seconds of sound after the merger. */
const SOUND_AFTER = 1;
/** Browsers refuse to play a rate below 8000 Hz. */
const SOUND_RATE = 16384;

function within(data: Data, start: number, end: number): Span {
  return { start: Math.max(data.startTime, start), end: Math.min(data.endTime, end) };
}

function cropped(data: Data, start: number, end: number): Data {
  const span = within(data, start, end);
  return data.crop(span.start, span.end);
}

function scanOf(
  white: Data,
  span: Span,
  [fMin, fMax]: readonly [number, number],
): QScan | undefined {
  // The tiles of the lowest Q reach 1.6 times their own frequency, and 50 of them must fit in time.
  const lowest = Math.max(fMin, 48 / Math.min(white.duration, SCAN_SECONDS));
  if (1.6 * lowest >= Math.min(1.6 * fMax, white.samplingFrequency / 2)) return undefined;
  const stretch = cropped(white, span.end + 2 - SCAN_SECONDS, span.end + 2);
  const shown = within(stretch, span.start, span.end);
  return qTransform(stretch, { ...shown, fMin, fMax: Math.min(fMax, 512), whiten: false });
}

function shownBand(fMin: number, top: number): readonly [number, number] {
  const isWide = fMin < SHOWN_BAND[1] / 2 && top > 2 * SHOWN_BAND[0];
  return isWide ? [Math.max(fMin, SHOWN_BAND[0]), Math.min(top, SHOWN_BAND[1])] : [fMin, top];
}

function soundOf(strain: Data, merger: number): Data {
  const heard = cropped(strain, merger - SOUND_BEFORE, merger + SOUND_AFTER);
  const rate = strain.samplingFrequency;
  return Number.isInteger(rate) && rate <= 2 ** 16 ? resample(heard, SOUND_RATE) : heard;
}

/** The signal alone, under the segment's window. */
function signalIn(detector: Detector, analysis: Analysis, parameters: Params): Data {
  const { waveform, triggerTime, fMin } = analysis.likelihoodOptions;
  const { length, deltaT, startTime, window } = detector.data as Data;
  const silence = new Data({ td: new Float64Array(length), deltaT, startTime }).withWindow(window);
  const injection = { waveform, parameters, triggerTime, fMin };
  return detector.with({ data: silence }).inject(injection).data as Data;
}

function viewOf(
  detector: Detector,
  analysis: Analysis,
  parameters?: Params,
  samples?: Samples,
): DetectorView {
  const [data, psd] = [detector.data as Data, detector.psd as PowerSpectrum];
  const { name } = detector;
  const { triggerTime: gps, fMin, fMax } = analysis.likelihoodOptions;
  const noise = { psd, fMin, fMax: fMax[name] as number };
  const { ra = 0, dec = 0, t_c = 0, M_c = 1, q = 1 } = parameters ?? {};
  const merger = gps + (parameters ? t_c + detector.delayFromGeocenter({ ra, dec, gps }) : 0);
  const signal = parameters && signalIn(detector, analysis, parameters);
  const passband = shownBand(fMin, Math.min(noise.fMax, 0.49 * data.samplingFrequency));
  const white = whiten(data, noise);
  const strain = bandpass(white, ...passband);
  const chirp = new IMRPhenomD().chirpTime(35, { M_c, q, s1_z: 0, s2_z: 0 });
  const lead = Math.min(MOST_LEAD, Math.max(LEAST_LEAD, 1.5 * chirp));
  const span = within(data, merger - lead, merger + lead / 3);
  const filters = [
    (series: Data) => whiten(series, noise),
    (series: Data) => bandpass(series, ...passband),
  ];
  const centred = signal && timeShift(signal.fd, data.frequencies, data.startTime - merger);
  const removed = (analysis.removed ?? []).filter((span) => span.detector === name);
  return {
    name,
    psd: new PowerSpectrum({ frequencies: psd.frequencies, values: psd.values, name }),
    strain,
    template: signal && filters.reduce((filtered, filter) => filter(filtered), signal),
    band: samples && credibleBand(detector, analysis, samples, { filters, top: passband[1], span }),
    passband,
    span,
    snr: centred && matchedFilter(data, centred, noise),
    scan: scanOf(white, span, [fMin, noise.fMax]),
    removed,
    removedScans: removed.slice(0, MOST_REMOVED_SCANS).flatMap((span) => {
      const shown = within(data, span.start - AROUND_REMOVED, span.end + AROUND_REMOVED);
      const recorded = analysis.screening?.detectors[name]?.recorded;
      return (recorded && scanOf(whiten(recorded, noise), shown, [fMin, noise.fMax])) ?? [];
    }),
    sound: soundOf(strain, merger),
  };
}

/** A view of each detector: of the data alone, or with the signal of a result. */
export function analysisViews(
  analysis: Analysis,
  result?: FitResult | SampleResult,
): DetectorView[] {
  requireAnalysis(analysis);
  const used = result ? asRecorded(analysis, requireResult(result).analysis) : analysis;
  const samples = result && isSampled(result) ? result.samples : undefined;
  const best = samples
    ? rowOf(samples, indexOfLargest(samples.logLikelihood as Float64Array))
    : (result as FitResult | undefined)?.parameters;
  return used.likelihoodOptions.detectors.map((detector) => viewOf(detector, used, best, samples));
}
