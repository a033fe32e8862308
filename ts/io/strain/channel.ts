/** What every strain format is read into: channels that know their extent and read on demand. */

import type { Span } from "../../types.js";

/** A span in which one of GWOSC's checks, such as CBC_CAT2 or NO_CBC_HW_INJ, does not hold. */
export interface FlaggedSpan extends Span {
  readonly flag: string;
}

export interface Channel {
  /** Its name in the file, or "". */
  readonly channel: string;
  /** The detector that the metadata names, or "". */
  readonly detector: string;
  /** Undefined where the file does not say. */
  readonly startTime: number | undefined;
  readonly deltaT: number | undefined;
  readonly length: number;
  readonly flagged?: readonly FlaggedSpan[];
  read(first: number, count: number): Promise<Float64Array>;
}

export interface StrainFile {
  /** The format, in words. */
  readonly format: string;
  readonly channels: readonly Channel[];
  /** Whether a heading or a comment says that a table is against time. */
  readonly namesTime?: boolean;
}

/** What people call the rate, the step and the start when they save them beside an array. */
export const RATE_NAMES = ["fs", "sample_rate", "sampling_rate", "sampling_frequency", "srate"];
export const STEP_NAMES = ["dt", "delta_t"];
export const START_NAMES = ["start_time", "gps_start", "GPSstart", "t_start", "t0", "epoch"];

/** The detector of a channel such as "H1:LDAS-STRAIN", or "". */
export function detectorOfChannel(channel: string): string {
  return /(?:^|\/)([A-Z]\d|ET\d|CE)(?:[:_/-]|$)/.exec(channel)?.[1] ?? "";
}
