/** The shapes of data that the whole API shares. */

import { ChirpwaveError } from "./errors.js";

export interface ComplexArray {
  re: Float64Array;
  im: Float64Array;
}

/** h+ and hx in the frequency domain, in 1/Hz. */
export interface Polarizations {
  plus: ComplexArray;
  cross: ComplexArray;
}

/** One source, by the names in docs/conventions.md. Other keys are ignored. */
export type Params = Readonly<Record<string, number>>;

/** A batch of sources. A number stands for every row. */
export type Columns = Readonly<Record<string, Float64Array | readonly number[] | number>>;

/** From `start` up to `end`, in GPS seconds. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Something that did not stop the work but may spoil its result. */
export interface Warning {
  /** Stable, like an error's code. */
  readonly code: string;
  readonly message: string;
}

export interface Progress {
  /** What is being done, in a few words. */
  readonly stage: string;
  /** How much of the whole call is done, from 0 to 1. */
  readonly fraction: number;
}

/** What every long call takes. */
export interface TaskOptions {
  /** Aborting it makes the call reject with the code ABORTED. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  throw new ChirpwaveError("ABORTED", {
    problem: "The call was cancelled through its signal.",
    remedy: "Call again with a signal that is not aborted.",
    cause: signal.reason,
  });
}
