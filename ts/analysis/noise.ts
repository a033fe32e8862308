/** Estimating a detector's noise from its own strain. */

import { mistake } from "../arguments.js";
import { ChirpwaveError, type Data, type PowerSpectrum, type Warning } from "../index.js";
import { betweenGaps, FULL_ROLL_OFF, silences } from "./segment.js";

/** A PSD is estimated from at most this many seconds, in segments of `PSD_SEGMENT`. */
export const PSD_STRETCH = 256;
const PSD_SEGMENT = 4;

/** The median of Welch's segments, over the stretch about `segment` that has no gap. */
export function estimatePsd(
  name: string,
  whole: Data,
  segment: Data,
  rollOff: number,
  warnings: Warning[],
): PowerSpectrum {
  const [core, silent] = [{ start: segment.startTime, end: segment.endTime }, silences(whole)];
  const inside = silent.find(({ start, end }) => start < core.end && end > core.start);
  if (inside) {
    const problem = `${name}'s data are exactly zero from GPS ${inside.start} to ${inside.end}, which is no noise to estimate a PSD from.`;
    throw new ChirpwaveError("INVALID_DATA", {
      problem,
      remedy: "Give a duration that avoids that span, or a noise curve.",
      value: inside,
    });
  }
  const margin = Math.max(0, PSD_STRETCH - segment.duration) / 2;
  const wanted = {
    start: Math.max(whole.startTime, core.start - margin),
    end: Math.min(whole.endTime, core.end + margin),
  };
  const { start, end } = betweenGaps(wanted, core, [...whole.gaps, ...silent]);
  const seconds = +(end - start).toPrecision(3);
  if (seconds < 4)
    throw mistake(
      `${seconds} s of ${name}'s data are too few to estimate its noise.`,
      "Give a noise curve, or a longer file.",
    );
  const message = `${name}'s noise was estimated from only ${seconds} s, so SNRs are rough. Give a longer file, or a noise curve.`;
  if (seconds < 16) warnings.push({ code: "ROUGH_PSD", message });
  const segmentDuration = Math.min(
    PSD_SEGMENT,
    2 ** Math.floor(Math.log2(Math.min(segment.duration, (end - start) / 4))),
  );
  // A quick roll-off lets lines and low frequencies leak, and the PSD must then have the same leakage.
  const window =
    rollOff < FULL_ROLL_OFF ? { rollOff: Math.min(rollOff, segmentDuration / 2) } : "hann";
  return whole.crop(start, end).toPsd({ segmentDuration, overlap: 0.5, window, average: "median" });
}

/** No detector is far quieter at the edges of its band than in the middle, or as loud as whitened data. */
export function conditioningWarnings(
  name: string,
  psd: PowerSpectrum,
  fMin: number,
  fMax: number,
): Warning[] {
  const inBand = psd.values.filter(
    (_, bin) =>
      (psd.frequencies[bin] as number) >= fMin && (psd.frequencies[bin] as number) <= fMax,
  );
  const [typical = 0, edge] = [
    inBand.toSorted()[Math.floor(0.9 * inBand.length)],
    Math.min(inBand[0] ?? 0, inBand.at(-1) ?? 0),
  ];
  const remedy = "Give the strain as it was recorded";
  if (typical > 1e-30)
    return [
      {
        code: "CONDITIONED_DATA",
        message: `${name}'s data look whitened or rescaled, so the fit means little. ${remedy}.`,
      },
    ];
  const message = `${name}'s data look filtered inside the band of the fit, which spoils it. ${remedy}, or keep fMin and fMax within the filter's band.`;
  return edge < 1e-4 * (psd.interpolate([Math.sqrt(fMin * fMax)]).values[0] as number)
    ? [{ code: "CONDITIONED_DATA", message }]
    : [];
}
