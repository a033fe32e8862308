import { frequencyOf, knownOptions, oneOf, positive, withinLimit } from "../arguments.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params, Warning } from "../types.js";
import { MOST_SAMPLES, type SampledWaveform, zeroPolarizations } from "../waveforms/time-domain.js";
import { withTiming } from "../waveforms/timing.js";
import { aliasingWarnings, calibrationWarnings } from "../waveforms/warnings.js";

const CHUNK = 2 ** 14;

export interface WaveformOptions {
  /** The wave's frequency at the start, in Hz. */
  readonly fMin: number;
  /** In seconds. */
  readonly deltaT: number;
  /** The frequency at which `phase_c` is the orbital phase, in Hz: `fMin` by default, and 0 for t = 0. */
  readonly fRef?: number | undefined;
  /** "BH" by default. With "NS" there is no merger: the signal ends at the last stable orbit. */
  readonly mergerType?: "BH" | "NS" | undefined;
}

export const MODEL_OPTIONS = ["fRef", "mergerType"] as const;

/** The options as Rust reads them. */
export function settingsOf({
  fRef,
  mergerType,
}: Omit<WaveformOptions, "fMin" | "deltaT">): Wasm.PostNewtonian {
  const checked = { fRef: fRef === 0 ? 0 : frequencyOf("fRef", fRef) };
  if (mergerType === undefined) return checked;
  return { mergerType: oneOf("mergerType", mergerType ?? "BH", ["BH", "NS"]), ...checked };
}

/** How the source lies outside the range in which the model was calibrated, if it does. */
export function validityWarnings(params: Params): Warning[] {
  const recipe = { name: "PostNewtonian", options: { fRef: 0 } } as const;
  return calibrationWarnings(withTiming(recipe, params, (timing) => timing.excesses()));
}

/**
 * Every step in one call: h+ and hx on a uniform grid, with the largest amplitude at t = 0. The
 * model has no spins, so they are zero or left out.
 */
export function waveform(params: Params, options: WaveformOptions): SampledWaveform {
  const known = ["fMin", "deltaT", ...MODEL_OPTIONS] as const;
  const given = knownOptions("waveform", options, known);
  const deltaT = positive("deltaT", given.deltaT);
  const fMin = frequencyOf("fMin", given.fMin);
  const { fRef = fMin, mergerType } = given;
  const settings = settingsOf({ fRef, mergerType });
  return borrowing(
    new (wasm().PnWaveform)(settings, fMin, stagedRows(), stageRow(params)),
    (signal) => {
      const first = Math.ceil(signal.start() / deltaT);
      const length = Math.floor(signal.end() / deltaT) - first + 1;
      withinLimit("The number of samples", length, MOST_SAMPLES, "Raise fMin or deltaT.");
      const [times, { plus, cross }] = [new Float64Array(length), zeroPolarizations(length)];
      for (let index = 0; index < length; index++) times[index] = (first + index) * deltaT;
      for (let index = 0; index < length; index += CHUNK) {
        const both = signal.polarizations(times.subarray(index, index + CHUNK));
        plus.set(both.subarray(0, both.length / 2), index);
        cross.set(both.subarray(both.length / 2), index);
      }
      const warnings = [
        ...validityWarnings(params),
        ...aliasingWarnings(signal.lastFrequency(), deltaT),
      ];
      return { times, plus, cross, warnings };
    },
  );
}
