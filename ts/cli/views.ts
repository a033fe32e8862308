/** What a report shows of one detector: its data and the best fit, whitened, and what follows from them. */

import {
  bandpass,
  Data,
  type Detector,
  IMRPhenomD,
  matchedFilter,
  type Params,
  type PowerSpectrum,
  type QScan,
  qTransform,
  resample,
  type SnrSeries,
  type Span,
  timeShift,
  whiten,
} from "../index.js";
import type { Analysis } from "./analysis.js";

export interface View {
  readonly name: string;
  readonly psd: PowerSpectrum;
  /** Whitened and band-passed. */
  readonly strain: Data;
  readonly template: Data;
  readonly band: readonly [number, number];
  /** The part of the data in which the signal shows. */
  readonly span: Span;
  readonly snr: SnrSeries;
  /** Undefined if the segment is too short, or its band too narrow, for one. */
  readonly scan: QScan | undefined;
  readonly sound: Data;
}

/** Below this there is little signal to see, and above it mostly noise. */
const SHOWN_BAND = [30, 350] as const;
/** The seconds shown before the merger: the signal's own from 35 Hz, within these limits. */
const [LEAST_LEAD, MOST_LEAD] = [0.3, 1.2];
const SCAN_SECONDS = 16;
const [SOUND_BEFORE, SOUND_AFTER] = [3, 1];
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

export function viewOf(detector: Detector, { options }: Analysis, parameters: Params): View {
  const [data, psd] = [detector.data as Data, detector.psd as PowerSpectrum];
  const { name } = detector;
  const { triggerTime, fMin } = options;
  const noise = { psd, fMin, fMax: options.fMax[name] as number };
  const { frequencies, startTime, deltaT, samplingFrequency } = data;
  const { ra = 0, dec = 0, t_c = 0, M_c = 1, q = 1 } = parameters;
  const merger = triggerTime + t_c + detector.delayFromGeocenter({ ra, dec, gps: triggerTime });
  const silence = new Data({ td: new Float64Array(data.length), deltaT, startTime }).withWindow(
    data.window,
  );
  const injection = { waveform: options.waveform, parameters, triggerTime, fMin };
  const signal = detector.with({ data: silence }).inject(injection).data as Data;
  const top = Math.min(noise.fMax, 0.49 * samplingFrequency);
  const isWide = fMin < SHOWN_BAND[1] / 2 && top > 2 * SHOWN_BAND[0];
  const band = isWide
    ? ([Math.max(fMin, SHOWN_BAND[0]), Math.min(top, SHOWN_BAND[1])] as const)
    : ([fMin, top] as const);
  const white = whiten(data, noise);
  const strain = bandpass(white, ...band);
  const chirp = new IMRPhenomD().chirpTime(35, { M_c, q, s1_z: 0, s2_z: 0 });
  const lead = Math.min(MOST_LEAD, Math.max(LEAST_LEAD, 1.5 * chirp));
  const span = within(data, merger - lead, merger + lead / 3);
  const heard = cropped(strain, merger - SOUND_BEFORE, merger + SOUND_AFTER);
  return {
    name,
    psd,
    strain,
    template: bandpass(whiten(signal, noise), ...band),
    band,
    span,
    snr: matchedFilter(data, timeShift(signal.fd, frequencies, startTime - merger), noise),
    scan: scanOf(white, span, [fMin, noise.fMax]),
    sound:
      Number.isInteger(samplingFrequency) && samplingFrequency <= 2 ** 16
        ? resample(heard, SOUND_RATE)
        : heard,
  };
}
