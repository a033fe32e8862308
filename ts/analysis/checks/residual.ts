/** The data less the best signal, which should be noise. */

import { Data, type Detector, type Params, PowerSpectrum, type Warning } from "../../index.js";
import { evaluateOnce } from "../../models/sampling.js";
import { chirpTimeOf } from "../long-signals.js";
import type { Analysis } from "../prepare.js";
import { glitchInWords, keptWarning } from "./glitches.js";
import { inpainted } from "./holes.js";
import { checkNoise } from "./levels.js";
import {
  about,
  MERGER_REACH,
  overlaps,
  type Segment,
  squaredNorm,
  type Transient,
  tapersOf,
  transientsIn,
} from "./segment.js";
import { atTime, percent, roughly } from "./words.js";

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

/** The signal in a detector, and the data less the signal. Neither has a window of its own. */
function splitData(analysis: Analysis, detector: Detector, parameters: Params): [Data, Data] {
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
  return [Data.fromFd(signal, frequencies, place), Data.fromFd({ re, im }, frequencies, place)];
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
  const message = `${percent(share)} of the signal's squared SNR in ${name} lies in removed spans. The likelihood still expects it there, so ${name} makes the source seem up to ${percent(share / (1 - share))} too distant. Gate less, or leave ${name} out.`;
  return share > NOTABLE_LOSS.holes ? [{ code: "SIGNAL_IN_GATE", message }] : [];
}

interface Residual {
  readonly name: string;
  readonly check: DetectorCheck;
  readonly warnings: readonly Warning[];
  /** A transient that the fit leaves at the merger. */
  readonly atMerger?: Transient | undefined;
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
  const [signal, left] = splitData(analysis, detector, parameters).map((data) => ({
    ...band,
    data,
  })) as [Segment, Segment];
  const energy = squaredNorm(signal);
  const removedShare =
    holes.length > 0 && energy > 0 ? 1 - squaredNorm(inpainted(signal, holes)) / energy : 0;
  const isCut =
    lowPass && (!isClear || shareAbove(signal, lowPass.fMax, energy) > NOTABLE_LOSS.filter);
  const warnings = [
    ...(isCut ? [lowPass.warning] : []),
    ...(isClear ? holeWarnings(name, removedShare) : []),
  ];
  if (!hasNoise) return { name, check: { hasNoise, removedShare }, warnings };

  const residual = inpainted(left, holes);
  const data = detector.data as Data;
  const during = { start: gps - chirpTimeOf(parameters, fMin), end: gps + MERGER_REACH };
  const noise = checkNoise(residual, [...holes, ...named, ...tapersOf(data)], during);
  const search = { noiseLevel: noise.level, leastSnr: LEAST_NOTED_SNR, mergers: [], holes };
  const ends = tapersOf(data, 0.1);
  const transients = transientsIn(residual, search).filter(
    ({ time }) => !ends.some((end) => overlaps(end, about(time, 0))),
  );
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
  return {
    name,
    check: {
      hasNoise,
      noiseLevel: noise.level,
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
 * A residual at the merger in only one detector is a glitch, unless the prior kept the fit from
 * matching the signal.
 */
function mergerWarnings(
  residuals: readonly Residual[],
  gps: number,
  isHeldBack: boolean,
): Warning[] {
  const found = residuals.flatMap(({ name, atMerger }) =>
    atMerger ? [{ name, ...atMerger }] : [],
  );
  const [first] = found;
  if (!first) return [];
  if (found.length === 1 && !isHeldBack) {
    const message = `${glitchInWords(first.name, first, gps)}, unless it is a signal that the model or the prior does not hold. It is too near the merger to be removed, so the result may be biased, or describe the glitch. Compare with a result without ${first.name}, or give strain from which it was subtracted.`;
    return [{ code: "GLITCH_AT_MERGER", message }];
  }
  const sizes = found.map(({ name, snr }) => `${roughly(snr)} in ${name}`).join(" and ");
  const message = `The best signal leaves a transient at ${atTime(first.time)}, with an SNR of ${sizes}, so it does not describe what the detectors saw. Check gps, widen the prior, or try another model.`;
  return [{ code: "POOR_FIT", message }];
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
    checks: Object.fromEntries(residuals.map(({ name, check }) => [name, check])),
    warnings: [
      ...residuals.flatMap(({ warnings }) => warnings),
      ...mergerWarnings(residuals, triggerTime, isHeldBack),
    ],
  };
}
