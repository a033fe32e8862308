/** An event's data, whether read from files, downloaded or simulated. */

import type { Detector, Params, Source, Warning } from "../index.js";

/** `readEvent` gives one, and any object of this shape will do. */
export interface EventData {
  /** Each with its strain as it was recorded, and with a PSD unless that is to be estimated. */
  readonly detectors: readonly Detector[];
  /** The GPS time of the merger, good to 0.1 s. */
  readonly gps: number;
  readonly name?: string | undefined;
  /** The parameters of the signal, if it is simulated. */
  readonly simulated?: Params | undefined;
  /** The files that were read, which `sample` hashes. */
  readonly sources?: readonly Source[] | undefined;
  /** On the files and the detectors that were left out in reading. */
  readonly warnings?: readonly Warning[] | undefined;
}
