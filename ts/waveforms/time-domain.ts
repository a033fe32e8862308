/** The shapes of h+ and hx in time, which every model shares. */

import type { Warning } from "../types.js";

/** More than five years at 5 s. */
export const MOST_SAMPLES = 2 ** 25;

export interface UniformGridOptions {
  /** The signal is whole from this frequency up, in Hz. A frequency-domain model fades in from 0.8 times that. */
  readonly fMin: number;
  /** Seconds between samples. A frequency-domain model fades out from 0.85 of the Nyquist frequency. */
  readonly deltaT: number;
}

/** Dimensionless strain. t = 0 is a sample, and is the model's origin of time near the merger. */
export interface SampledPolarizations extends TimePolarizations {
  times: Float64Array;
}

export interface SampledWaveform extends SampledPolarizations {
  warnings: Warning[];
}

/** h+ and hx in the time domain. */
export interface TimePolarizations {
  plus: Float64Array;
  cross: Float64Array;
}

/** Row i starts at i times the number of times. An invalid row has `valid` 0 and is all zero. */
export interface TimePolarizationsBatch extends TimePolarizations {
  valid: Uint8Array;
}

export function zeroPolarizations(length: number): TimePolarizations {
  return { plus: new Float64Array(length), cross: new Float64Array(length) };
}
