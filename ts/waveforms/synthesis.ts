/** A frequency-domain model in the time domain. */

import { frequencyOf, invalid, knownOptions, positive, withinLimit } from "../arguments.js";
import { MOST_FREQUENCIES } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import { transformFrequencies } from "../grid.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray, Params, Polarizations, Warning } from "../types.js";
import { WaveformPlan } from "./plan.js";
import type { Lineage } from "./recipes.js";
import { timeShift } from "./series.js";
import type { SampledWaveform, UniformGridOptions } from "./time-domain.js";
import { withTiming } from "./timing.js";
import { undersampled } from "./warnings.js";

/** A signal fades in from this share of its lowest frequency, and out from that of its highest. */
export const LOW_TAPER = 0.8;
const HIGH_TAPER = 0.85;
/** A taper of this width rings for fewer cycles of its own frequency than this. */
const RINGING_CYCLES = 40;

/** What the inverse transform needs of a frequency-domain model. */
interface SynthesisModel {
  evaluate(frequencies: Float64Array, params: Params): Polarizations;
  readonly lineage: Lineage;
  chirpTime(frequency: number, params: Params): number;
  warnings(params: Params): Warning[];
}

/** f |h(f)| is nearly level up to the ringdown. The signal has ended where it is a tenth of its top. */
function samplingWarnings(
  model: SynthesisModel,
  params: Params,
  { fMin, deltaT }: UniformGridOptions,
  end: number,
): Warning[] {
  if (end <= 0.5 / deltaT) return [];
  const frequencies = Float64Array.from(
    { length: 257 },
    (_, i) => fMin * (end / fMin) ** (i / 256),
  );
  const { plus, cross } = model.evaluate(frequencies, params);
  const parts = [plus.re, plus.im, cross.re, cross.im];
  const sizes = frequencies.map(
    (frequency, bin) => frequency * Math.hypot(...parts.map((part) => part[bin] as number)),
  );
  const floor = 0.1 * Math.max(...sizes);
  const highest = frequencies.filter((_, bin) => (sizes[bin] as number) > floor).at(-1) ?? 0;
  const fade = (HIGH_TAPER * 0.5) / deltaT;
  if (highest <= fade) return [];
  const fate = `the end of the signal, which reaches ${Number(highest.toPrecision(4))} Hz and is faded out from ${Number(fade.toPrecision(4))} Hz`;
  return [undersampled(deltaT, fate, 0.5 / Math.min(end, highest / HIGH_TAPER))];
}

/** A fast length for a transform of at least so many samples. */
export function transformLength(samples: number): number {
  const remedy = "Raise fMin or deltaT, or use less data.";
  withinLimit("The number of samples", Math.ceil(samples), 2 * (MOST_FREQUENCIES - 1), remedy);
  return 2 ** Math.max(4, Math.ceil(Math.log2(samples)));
}

export function taperedSeries(
  spectrum: ComplexArray,
  length: number,
  deltaT: number,
  fMin: number,
  fMax = Infinity,
): Float64Array {
  const top = Math.min(fMax, 0.5 / deltaT);
  const band = Float64Array.of(LOW_TAPER * fMin, fMin, HIGH_TAPER * top, top);
  return wasm().taperedSeries(spectrum.re, spectrum.im, length, deltaT, band);
}

/** With every mode begun just before the (2,2) mode passes `onset`, so that none lasts longer. */
function fadedIn(
  { lineage }: SynthesisModel,
  frequencies: Float64Array,
  params: Params,
  onset: number,
): Polarizations {
  if (lineage.isOverridden) {
    throw new ChirpwaveError("UNSUPPORTED_PHYSICS", {
      problem: "The modes of a subclass with an evaluate of its own cannot be begun at one time.",
      remedy: "Give it a polarizations of its own too.",
    });
  }
  const plan = new WaveformPlan(lineage.recipe, frequencies, { deltaF: 0, fMin: 0, onset });
  try {
    return plan.evaluate(params);
  } finally {
    plan.dispose();
  }
}

export function synthesize(
  model: SynthesisModel,
  params: Params,
  options: UniformGridOptions,
): SampledWaveform {
  knownOptions("polarizations", options, ["fMin", "deltaT"]);
  const [fMin, deltaT] = [frequencyOf("fMin", options.fMin), positive("deltaT", options.deltaT)];
  const { end, lowest, highest } = withTiming(model.lineage.recipe, params, (timing) => ({
    end: timing.endFrequency(),
    lowest: timing.lowestOrder(),
    highest: timing.highestOrder(),
  }));
  const top = Math.min(end, 0.5 / deltaT);
  if (fMin >= HIGH_TAPER * top) {
    throw invalid(
      "fMin",
      fMin,
      `less than ${(HIGH_TAPER * top).toPrecision(4)} Hz, where the signal or the sampling ends`,
    );
  }
  // A mode of order m has m / 2 times the frequency of the (2,2) mode.
  const start = (fMin * lowest) / 2;
  const ringing = RINGING_CYCLES / start;
  const before = Math.ceil(
    (Math.max(0, model.chirpTime(LOW_TAPER * fMin, params)) + ringing) / deltaT,
  );
  const after = Math.ceil((Math.max(0, -model.chirpTime(top, params)) + ringing) / deltaT);
  const length = transformLength(1.1 * (before + after));
  const frequencies = transformFrequencies(length, deltaT);
  const spectra =
    highest === lowest
      ? model.evaluate(frequencies, params)
      : fadedIn(model, frequencies, params, fMin);
  const [plus, cross] = [spectra.plus, spectra.cross].map((spectrum) =>
    taperedSeries(timeShift(spectrum, frequencies, before * deltaT), length, deltaT, start, top),
  ) as [Float64Array, Float64Array];
  const [first, last] = audibleRange(plus, cross, before + after);
  const times = new Float64Array(last - first);
  for (let index = 0; index < times.length; index++)
    times[index] = (first + index - before) * deltaT;
  const warnings = [...model.warnings(params), ...samplingWarnings(model, params, options, end)];
  return { times, plus: plus.slice(first, last), cross: cross.slice(first, last), warnings };
}

/** The indices, below `limit`, outside which the strain stays under 1e-4 of its peak. */
function audibleRange(plus: Float64Array, cross: Float64Array, limit: number): [number, number] {
  const size = (index: number): number =>
    Math.abs(plus[index] as number) + Math.abs(cross[index] as number);
  let [floor, first, end] = [0, 0, limit];
  for (let index = 0; index < limit; index++) floor = Math.max(floor, 1e-4 * size(index));
  while (first < end && size(first) < floor) first++;
  while (first < end && size(end - 1) < floor) end--;
  return [first, end];
}
