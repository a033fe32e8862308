/** Adding a model's signal to a detector's data. */

import { finite, frequencyOf, invalid, knownOptions } from "../arguments.js";
import { Data } from "../data/data.js";
import { ChirpwaveError } from "../errors.js";
import { transformFrequencies } from "../grid.js";
import { evaluateOnce, type Waveform, waveformOf } from "../models/source.js";
import type { ComplexArray, Params, Polarizations } from "../types.js";
import { FrequencyDomainModel } from "../waveforms/model.js";
import { LOW_TAPER, taperedSeries, transformLength } from "../waveforms/synthesis.js";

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
  const isNative = waveform instanceof FrequencyDomainModel;
  const start = isNative
    ? Math.max(lowest ?? 0, frequencyAt(waveform, parameters, 1.1 * lead + 1))
    : (lowest ?? 20);
  const length = transformLength((4 * data.duration + 4) / data.deltaT);
  const frequencies = transformFrequencies(length, data.deltaT);
  const polarizations = evaluateOnce(
    waveform,
    { frequencies, deltaF: 1 / (length * data.deltaT), fMin: LOW_TAPER * start },
    parameters,
  );
  const spectrum = detector.project(frequencies, polarizations, parameters, {
    triggerTime,
    startTime: data.startTime,
  });
  const td = taperedSeries(spectrum, length, data.deltaT, start).subarray(0, data.length);
  return data.inject(new Data({ td, deltaT: data.deltaT, startTime: data.startTime }));
}

/** The frequency that the signal has `seconds` before its merger. */
function frequencyAt(model: FrequencyDomainModel, params: Params, seconds: number): number {
  let frequency = model.endFrequency(params) / 10;
  while (model.chirpTime(frequency, params) < seconds && frequency > 1e-9) frequency *= 0.95;
  return frequency;
}
