/** The data less the best signal, which should be noise. */

import {
  Data,
  type Detector,
  type Params,
  PowerSpectrum,
  type Span,
  type Warning,
} from "../../index.js";
import { evaluateOnce } from "../../models/sampling.js";
import { chirpTimeOf } from "../long-signals.js";
import type { Analysis } from "../prepare.js";
import { keptWarning, withoutLeakage } from "./glitches.js";
import { inpainted } from "./holes.js";
import { checkNoise } from "./levels.js";
import { loneDetectorWarnings, mergerWarnings, type Response } from "./network.js";
import {
  MERGER_REACH,
  overlaps,
  type Segment,
  squaredNorm,
  type Transient,
  tapersOf,
  transientsIn,
} from "./segment.js";
import { percent, tooDistant } from "./words.js";

/** What was measured of one detector's data, with the best signal taken out. */
export interface DetectorCheck {
  /** False for a simulated signal without noise, of which nothing more is measured. */
  readonly hasNoise: boolean;
  /** The power that is left, over what the PSD says. It is 1 if the PSD is right. */
  readonly noiseLevel?: number;
  /** The SNR of the loudest transient that is left, if any is above 6. */
  readonly loudestTransient?: number;
  /** The share of the signal's squared SNR that lies in removed spans. */
  readonly removedShare: number;
}

export const LEAST_NOTED_SNR = 6;
/**
 * A transient in the residual is reported above this squared SNR plus a share of the signal's.
 * There is one threshold near the merger, where models differ by a few percent, and one elsewhere.
 */
const NEAR_MERGER = { energy: 64, share: 0.03 };
const ELSEWHERE = { energy: 100, share: 0.001 };
/** Shares of the signal's squared SNR that are worth a warning: in holes, and beyond a low-pass filter. */
const NOTABLE_LOSS = { holes: 0.02, filter: 0.03 };

/**
 * The signal in a detector, the data less the signal, and the signal's plus polarization. None has a
 * window of its own.
 */
function splitData(analysis: Analysis, detector: Detector, parameters: Params): Data[] {
  const { waveform, triggerTime, fMin } = analysis.likelihoodOptions;
  const { frequencies, duration, startTime, samplingFrequency, fd } = detector.data as Data;
  const polarizations = evaluateOnce(
    waveform,
    { frequencies, deltaF: 1 / duration, fMin },
    parameters,
  );
  const signal = detector.project(frequencies, polarizations, parameters, {
    triggerTime,
    startTime,
  });
  const below = frequencies.findIndex((frequency) => frequency >= fMin * (1 - 1e-12));
  const [re, im] = (["re", "im"] as const).map((part) => {
    signal[part].fill(0, 0, below);
    return fd[part].map((value, bin) => value - (signal[part][bin] as number));
  }) as [Float64Array, Float64Array];
  const place = { startTime, samplingFrequency };
  return [signal, { re, im }, polarizations.plus].map((part) =>
    Data.fromFd(part, frequencies, place),
  );
}

/** The share of the signal that lies above the band, if the noise went on as it is at the band's end. */
function shareAbove(signal: Segment, top: number, energy: number): number {
  const { fMax, psd } = signal;
  const [power = 0] = psd
    .interpolate([0.9 * fMax, 0.95 * fMax, fMax])
    .values.toSorted()
    .subarray(1);
  const flat = new PowerSpectrum({ frequencies: [fMax, top], values: [power, power] });
  const above = squaredNorm({ ...signal, psd: flat, fMin: fMax, fMax: top });
  return above / (above + energy);
}

function holeWarnings(name: string, share: number): Warning[] {
  const message = `${percent(share)} of the signal's squared SNR in ${name} lies in removed spans. The likelihood still expects it there, so ${name} makes the source ${tooDistant(share)}. Gate less, or leave ${name} out.`;
  return share > NOTABLE_LOSS.holes ? [{ code: "SIGNAL_IN_GATE", message }] : [];
}

interface Residual extends Response {
  readonly check: DetectorCheck;
  readonly warnings: readonly Warning[];
}

function residualOf(
  analysis: Analysis,
  detector: Detector,
  parameters: Params,
  isClear: boolean,
): Residual {
  const { name } = detector;
  const { triggerTime: gps, fMin, fMax } = analysis.likelihoodOptions;
  const { hasNoise = true, named = [], lowPass } = analysis.screening?.detectors[name] ?? {};
  const holes = (analysis.removed ?? []).filter((span) => span.detector === name);
  const band = { name, psd: detector.psd as PowerSpectrum, fMin, fMax: fMax[name] as number };
  const [signal, left, plus] = splitData(analysis, detector, parameters).map((data) => ({
    ...band,
    data,
  })) as [Segment, Segment, Segment];
  const energy = squaredNorm(signal);
  const removedShare =
    holes.length > 0 && energy > 0 ? 1 - squaredNorm(inpainted(signal, holes)) / energy : 0;
  const isCut =
    lowPass && (!isClear || shareAbove(signal, lowPass.fMax, energy) > NOTABLE_LOSS.filter);
  const warnings = [
    ...(isCut ? [lowPass.warning] : []),
    ...(isClear ? holeWarnings(name, removedShare) : []),
  ];
  const data = detector.data as Data;
  const whole = { ...band, data };
  const overlap = (squaredNorm(whole) + energy - squaredNorm(left)) / 2;
  const response = {
    segment: whole,
    snr: energy > 0 ? overlap / Math.sqrt(energy) : 0,
    sensitivity: Math.sqrt(squaredNorm(plus)),
  };
  if (!hasNoise) return { ...response, check: { hasNoise, removedShare }, warnings };

  const residual = inpainted(left, holes);
  const avoided = [...holes, ...named, ...tapersOf(data)];
  const noiseLevel = checkNoise(residual, avoided).level;
  const search = { noiseLevel, leastSnr: LEAST_NOTED_SNR, mergers: [], holes };
  const transients = withoutLeakage(transientsIn(residual, search), data);
  const isNear = ({ time }: Transient): boolean => Math.abs(time - gps) <= MERGER_REACH;
  const loud = transients.filter((transient) => {
    const least = isNear(transient) ? NEAR_MERGER : ELSEWHERE;
    return (
      transient.snr ** 2 > least.energy + least.share * energy &&
      !named.some((span) => overlaps(span, transient))
    );
  });
  const atMerger = loud.find(isNear);
  const [elsewhere] = loud;
  const shareIn = ({ start, end }: Span): number =>
    squaredNorm({ ...signal, fMin: start, fMax: end }) / energy;
  const noise = checkNoise(residual, avoided, {
    gps,
    during: { start: gps - chirpTimeOf(parameters, fMin), end: gps + MERGER_REACH },
    shareIn: isClear && energy > 0 ? shareIn : undefined,
    leftSnr: atMerger?.snr ?? 0,
  });
  return {
    ...response,
    check: {
      hasNoise,
      noiseLevel,
      ...(transients[0] && { loudestTransient: transients[0].snr }),
      removedShare,
    },
    warnings: [
      ...warnings,
      ...noise.warnings,
      ...(elsewhere && elsewhere !== atMerger ? [keptWarning(name, elsewhere, gps)] : []),
    ],
    atMerger,
  };
}

/**
 * Checks what the best signal leaves. `found` are the warnings of the fit or the sampler, and
 * `isClear` says whether it found a signal.
 */
export function checkResiduals(
  analysis: Analysis,
  parameters: Params,
  found: readonly Warning[],
  isClear: boolean,
): { checks: Record<string, DetectorCheck>; warnings: Warning[] } {
  const { detectors, triggerTime } = analysis.likelihoodOptions;
  const residuals = detectors.map((detector) =>
    residualOf(analysis, detector, parameters, isClear),
  );
  const isHeldBack = isClear && found.some(({ code }) => code === "ON_PRIOR_EDGE");
  return {
    checks: Object.fromEntries(residuals.map(({ segment, check }) => [segment.name, check])),
    warnings: [
      ...residuals.flatMap(({ warnings }) => warnings),
      ...mergerWarnings(residuals, triggerTime, isHeldBack),
      ...(isClear ? loneDetectorWarnings(residuals) : []),
    ],
  };
}
