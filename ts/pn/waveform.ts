import { frequencyOf, knownOptions, oneOf, positive, record, withinLimit } from "../arguments.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { MOST_SAMPLES, type SampledWaveform, zeroPolarizations } from "../waveforms/time-domain.js";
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
export function settingsOf(options: Omit<WaveformOptions, "deltaT">): object {
  const { fMin, fRef = fMin, mergerType } = options;
  return {
    fMin: frequencyOf("fMin", fMin),
    fRef: fRef === 0 ? 0 : frequencyOf("fRef", fRef),
    merger: oneOf("mergerType", mergerType ?? "BH", ["BH", "NS"]) === "BH",
  };
}

/** As `stageRow`, with spins of 0 where none are given. */
export function stageSpinless(params: Params): number {
  const { s1_z = 0, s2_z = 0 } = record("params", params);
  return stageRow({ ...params, s1_z, s2_z });
}

/** The signal in wasm. Free it when done. */
export function signalOf(
  params: Params,
  options: Omit<WaveformOptions, "deltaT">,
): Wasm.PnWaveform {
  return new (wasm().PnWaveform)(settingsOf(options), stagedRows(), stageSpinless(params));
}

/**
 * Every step in one call: h+ and hx on a uniform grid, with the largest amplitude at t = 0. The
 * model has no spins, so they are zero or left out.
 */
export function waveform(params: Params, options: WaveformOptions): SampledWaveform {
  const known = ["fMin", "deltaT", ...MODEL_OPTIONS] as const;
  const { deltaT: step, ...settings } = knownOptions("waveform", options, known);
  const deltaT = positive("deltaT", step);
  return borrowing(signalOf(params, settings), (signal) => {
    const [start = 0, end = 0, highest = 0] = signal.extent();
    const first = Math.ceil(start / deltaT);
    const length = Math.floor(end / deltaT) - first + 1;
    withinLimit("The number of samples", length, MOST_SAMPLES, "Raise fMin or deltaT.");
    const [times, { plus, cross }] = [new Float64Array(length), zeroPolarizations(length)];
    for (let index = 0; index < length; index++) times[index] = (first + index) * deltaT;
    for (let index = 0; index < length; index += CHUNK) {
      const both = signal.polarizations(times.subarray(index, index + CHUNK));
      plus.set(both.subarray(0, both.length / 2), index);
      cross.set(both.subarray(both.length / 2), index);
    }
    const warnings = [
      ...calibrationWarnings(signal.excesses()),
      ...aliasingWarnings(highest, deltaT),
    ];
    return { times, plus, cross, warnings };
  });
}
