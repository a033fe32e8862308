/** Telling a merger at another time than the trigger's from a glitch, in one detector. */

import { IMRPhenomD, matchedFilter, type Params, whiten } from "../../index.js";
import type { Segment, Transient } from "./segment.js";

/** The chirp masses of a coarse bank, which needs to match only the last seconds of a signal. */
const BANK = { lightest: 5, heaviest: 100, step: 1.08 };
/** The templates are filtered with this many seconds of data before the transient. */
const SECONDS_BEFORE = 6;
/** The seconds of data after the transient. */
const SECONDS_AFTER = 2;
/** The filter's band ends here, in Hz, unless `fMin` is above a quarter of it. */
const HIGHEST_FREQUENCY = 512;
/** A template's merger counts if it lies from just before the transient to this many seconds after it. */
const MERGER_WINDOW = { before: 0.05, after: 0.5 };
/**
 * A merger's best template has at least this many times the energy of the best sine-Gaussian. A
 * glitch is either much like a sine-Gaussian, or like no template.
 */
const GAIN_OVER_TILE = 1.3;
/** A merger's best template also accounts for at least this share of the excess power. */
const EXPLAINED_SHARE = 0.8;

interface Match {
  readonly chirpMass: number;
  readonly energy: number;
  readonly time: number;
}

function bestMatch(segment: Segment, transient: Transient, chirpMass: number): Match {
  const { data, psd, fMin, fMax } = segment;
  const binary: Params = { M_c: chirpMass, q: 0.8, s1_z: 0, s2_z: 0, d_L: 1, iota: 0, phase_c: 0 };
  const template = new IMRPhenomD().evaluate(data.frequencies, binary).plus;
  const { magnitude, startTime, deltaT } = matchedFilter(data, template, { psd, fMin, fMax });
  const index = (time: number): number => Math.max(0, Math.round((time - startTime) / deltaT));
  const first = index(transient.time - MERGER_WINDOW.before);
  const near = magnitude.subarray(first, index(transient.time + MERGER_WINDOW.after));
  const peak = near.reduce((most, value) => Math.max(most, value), 0);
  return { chirpMass, energy: peak ** 2, time: startTime + (first + near.indexOf(peak)) * deltaT };
}

/** The whitened energy during a transient, less the noise's own, and the scatter of that. */
function excessEnergy(
  { data, psd, fMin, fMax }: Segment,
  { start, end }: Transient,
): [number, number] {
  const { td, startTime, deltaT } = whiten(data, { psd, fMin, fMax });
  const index = (time: number): number => Math.max(0, Math.round((time - startTime) / deltaT));
  const energy = td.subarray(index(start), index(end)).reduce((sum, value) => sum + value ** 2, 0);
  const freedom = 2 * (fMax - fMin) * (end - start);
  return [energy - freedom, Math.sqrt(2 * freedom)];
}

/** The GPS time of the merger that a transient is part of, if it looks like one. */
export function mergerOf(whole: Segment, transient: Transient): number | undefined {
  const { startTime, endTime } = whole.data;
  const from = Math.max(
    startTime,
    Math.min(transient.time - SECONDS_BEFORE, endTime - SECONDS_BEFORE - SECONDS_AFTER),
  );
  const data = whole.data.crop(from, Math.min(endTime, from + SECONDS_BEFORE + SECONDS_AFTER));
  const segment = {
    ...whole,
    data,
    fMax: Math.min(whole.fMax, Math.max(HIGHEST_FREQUENCY, 4 * whole.fMin)),
  };
  const bestOf = (masses: readonly number[]): Match =>
    masses
      .map((mass) => bestMatch(segment, transient, mass))
      .reduce((a, b) => (b.energy > a.energy ? b : a));
  const count = Math.ceil(Math.log(BANK.heaviest / BANK.lightest) / Math.log(BANK.step));
  let best = bestOf(
    Array.from({ length: count }, (_, index) => BANK.lightest * BANK.step ** index),
  );
  for (let step = Math.sqrt(BANK.step); step > 1.002; step = Math.sqrt(step))
    best = bestOf([best.chirpMass / step, best.chirpMass, best.chirpMass * step]);
  const [excess, scatter] = excessEnergy(segment, transient);
  const isMerger =
    best.energy > GAIN_OVER_TILE * transient.snr ** 2 &&
    best.energy > EXPLAINED_SHARE * (excess - 2 * scatter);
  return isMerger ? best.time : undefined;
}
