/** The record of an analysis that every result carries. */

import type { RemovedSpan } from "./checks/holes.js";

/** What was analysed, and how. */
export interface AnalysisRecord {
  /** The event's name, if it has one. */
  readonly event?: string;
  readonly model: string;
  readonly detectors: readonly string[];
  readonly triggerTime: number;
  /** Of the segment. */
  readonly startTime: number;
  readonly duration: number;
  /** In Hz. A model may have none, and results of 0.1.0 lack it, and had 20 Hz. */
  readonly fRef?: number;
  readonly samplingFrequency?: number;
  readonly fMin: number;
  readonly fMax: Readonly<Record<string, number>>;
  /** The spans that were inpainted. Results of 0.1.0 lack them, and had none. */
  readonly removed?: readonly RemovedSpan[];
  /** Set if the run kept the band and the conditioning of that version. */
  readonly defaults?: "0.1.0";
  /** A fixed value, or the bounds and, unless they are a constraint, the form of the prior between them. */
  readonly prior: Readonly<
    Record<string, number | { min: number; max: number; form?: { kind: string } }>
  >;
}
