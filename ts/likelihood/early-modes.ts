/** How much of a signal comes before its segment, where only the higher modes reach so far back. */

import { rebuildWaveform, type UserWaveform } from "../models/kinds.js";
import type { Params } from "../types.js";
import type { Mode } from "../waveforms/modes.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { withTiming } from "../waveforms/timing.js";
import type { DetectorRecipe } from "./network.js";

const POINTS = 200;
/** Where the line of sight is not given, one from which every mode is seen. */
const TYPICAL_INCLINATION = 1;

/** The share of the squared SNR that lies more than `room` seconds before the merger, for a frequency-domain model. */
export function earlyShare(
  { recipe, modes }: { readonly recipe: WaveformRecipe; readonly modes: readonly Mode[] },
  params: Params,
  { firstBin, psd }: DetectorRecipe,
  deltaF: number,
  room: number,
): number {
  const ratio = (firstBin + psd.length - 1) / firstBin;
  const frequencies = new Float64Array(POINTS).map(
    (_, at) => firstBin * deltaF * ratio ** (at / (POINTS - 1)),
  );
  const sight =
    "tilt_1" in params
      ? { theta_jn: TYPICAL_INCLINATION, phi_jl: 0 }
      : { iota: TYPICAL_INCLINATION };
  const source = { ...sight, phase_c: 0, ...params, d_L: 1 };
  const chirpTimes = (order: number): Float64Array =>
    withTiming(recipe, params, (timing) =>
      frequencies.map((f) => timing.chirpTime((2 * f) / order)),
    );
  let [early, whole] = [0, 0];
  for (const mode of modes) {
    const alone = { ...recipe, options: { ...recipe.options, modes: [mode] } } as WaveformRecipe;
    const { plus, cross } = (rebuildWaveform(alone) as UserWaveform).evaluate(frequencies, source);
    chirpTimes(mode[1]).forEach((time, at) => {
      const frequency = frequencies[at] as number;
      const size = Math.hypot(
        ...[plus.re, plus.im, cross.re, cross.im].map((part) => part[at] as number),
      );
      const power =
        (size ** 2 * frequency) / (psd[Math.round(frequency / deltaF) - firstBin] as number);
      whole += power;
      if (time > room) early += power;
    });
  }
  return whole > 0 ? early / whole : 0;
}
