/** Adding a model's signal to a detector's data. */

import { finite, frequencyOf, invalid, knownOptions } from "../arguments.js";
import { Data } from "../data/data.js";
import { ChirpwaveError } from "../errors.js";
import { transformFrequencies } from "../grid.js";
import { kindOf, type Waveform, waveformOf } from "../models/kinds.js";
import { evaluateOnce } from "../models/sampling.js";
import type { ComplexArray, Params, Polarizations } from "../types.js";
import { LOW_TAPER, taperedSeries, transformLength } from "../waveforms/synthesis.js";
import { frequencyBefore, withTiming } from "../waveforms/timing.js";

export interface Injection {
  readonly waveform: Waveform;
  /** With `ra`, `dec`, `psi` and `t_c`. */
  readonly parameters: Params;
  /** The GPS time that `t_c` counts from. */
  readonly triggerTime: number;
  /**
   * The signal is whole from this frequency up, in Hz, and fades in below it. By default a built-in
   * frequency-domain model fills the data from its start, and any other begins at 20 Hz.
   */
  readonly fMin?: number | undefined;
}

/** What an injection needs of a `Detector`. */
interface InjectionTarget {
  readonly name: string;
  readonly data: Data | undefined;
  arrival(params: Params, triggerTime: number): { readonly time: number };
  project(
    frequencies: Float64Array,
    polarizations: Polarizations,
    params: Params,
    times: { readonly triggerTime: number; readonly startTime: number },
  ): ComplexArray;
}

/** The signal is made in a longer stretch and then cut, so that none of it wraps around. */
export function injected(detector: InjectionTarget, injection: Injection): Data {
  const known = ["waveform", "parameters", "triggerTime", "fMin"] as const;
  const { parameters, triggerTime, fMin } = knownOptions("inject", injection, known);
  const [waveform, { data }] = [waveformOf("waveform", injection.waveform), detector];
  if (!data) throw invalid(`The data of ${detector.name}`, data, "the detector data to add to");
  const lead =
    finite("triggerTime", triggerTime) -
    data.startTime +
    detector.arrival(parameters, triggerTime).time;
  if (!(lead > 0 && lead <= data.duration)) {
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `The merger at GPS ${data.startTime + lead} is outside ${detector.name}'s data, ${data.startTime} to ${data.endTime}.`,
      remedy: "Change triggerTime or t_c.",
      value: triggerTime,
    });
  }
  const lowest = fMin === undefined ? undefined : frequencyOf("fMin", fMin);
  const { start, onset, fadeIn } = beginningOf(waveform, parameters, 1.1 * lead + 1, lowest);
  const length = transformLength((4 * data.duration + Math.max(4, fadeIn + 2)) / data.deltaT);
  const frequencies = transformFrequencies(length, data.deltaT);
  const polarizations = evaluateOnce(
    waveform,
    { frequencies, deltaF: 1 / (length * data.deltaT), fMin: LOW_TAPER * start, onset },
    parameters,
  );
  const spectrum = detector.project(frequencies, polarizations, parameters, {
    triggerTime,
    startTime: data.startTime,
  });
  const td = taperedSeries(spectrum, length, data.deltaT, start).subarray(0, data.length);
  return data.inject(new Data({ td, deltaT: data.deltaT, startTime: data.startTime }));
}

/** A time-domain model fades in over this many periods of its lowest frequency. */
const FADE_IN_PERIODS = 48;

interface Beginning {
  /** The signal is whole from this frequency up. */
  readonly start: number;
  /** Where the modes need it, the frequency of the (2,2) mode at which they all begin. */
  readonly onset?: number | undefined;
  /** The seconds that it takes to fade in before that, where they are not few. */
  readonly fadeIn: number;
}

/** How a signal begins so that it fills the `seconds` before its merger, and not much more. */
function beginningOf(
  waveform: Waveform,
  params: Params,
  seconds: number,
  fMin?: number,
): Beginning {
  const { base, needsEvenGrid, mixesPhases } = kindOf(waveform);
  if (!base) return { start: fMin ?? 20, fadeIn: 0 };
  return withTiming(base.recipe, params, (timing) => {
    const onset = frequencyBefore(timing, seconds);
    const start = Math.max(fMin ?? (needsEvenGrid ? 20 : 0), (onset * timing.lowestOrder()) / 2);
    const fadeIn = needsEvenGrid ? FADE_IN_PERIODS / (LOW_TAPER * start) : 0;
    return { start, onset: mixesPhases ? onset : undefined, fadeIn };
  });
}
