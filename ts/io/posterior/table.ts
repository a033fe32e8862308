/** What each reader of posteriors gives. */

import { withinLimit } from "../../arguments.js";

export type Named = Map<string, Float64Array>;

/** Which way the mass ratio `q` is meant. */
export type MassRatio = "m_2/m_1" | "m_1/m_2";

export interface PosteriorTable {
  /** Under the file's own names. */
  readonly columns: ReadonlyMap<string, Float64Array>;
  /** Where a row stands in the file, for messages. */
  readonly placeOf?: (row: number) => string;
  /** What the program that writes this format means by `q`. */
  readonly massRatio?: MassRatio | undefined;
  /** The GPS time that the times of merger count from, unless they are GPS times themselves. */
  readonly triggerTime?: number | undefined;
  readonly lnBayesFactor?: number | undefined;
  readonly lnBayesFactorError?: number | undefined;
  /** ln L of noise alone, if the file's ln L is not a ratio to it. */
  readonly noiseLogLikelihood?: number | undefined;
}

/** One set of samples in a file, whose values are yet to be read. */
export interface StoredAnalysis {
  /** What `dataset` takes. It is "" in a format that holds only one. */
  readonly label: string;
  /** Another name that `dataset` takes: its place in an HDF5 file. */
  readonly path?: string;
  /** Whether these are samples of a prior or a sampler's own, which are read only if asked for. */
  readonly isAside?: boolean;
  /** The file's names of its columns. */
  readonly names: readonly string[];
  /** The number of rows, where that is known without reading them. */
  readonly length?: number | undefined;
  read(): Promise<PosteriorTable>;
}

export interface PosteriorContents {
  /** In words, such as "PyCBC HDF5". */
  readonly format: string;
  readonly analyses: readonly StoredAnalysis[];
}

/** The contents of a format that holds one analysis, which has been read. */
export function onlyAnalysis(format: string, table: PosteriorTable): PosteriorContents {
  const [first] = table.columns.values();
  const names = [...table.columns.keys()];
  return {
    format,
    analyses: [{ label: "", names, length: first?.length, read: async () => table }],
  };
}

/** Of all the columns together. */
export const MOST_POSTERIOR_VALUES = 2 ** 26;

export function requireFewValues(count: number, label: string): void {
  withinLimit(`The number of values in ${label}`, count, MOST_POSTERIOR_VALUES, "Thin it.");
}

export const ifFinite = (value: unknown): number | undefined =>
  Number.isFinite(value) ? (value as number) : undefined;

type Field = (name: string) => unknown;

/** From the fields of a bilby result, whichever way it was saved. */
export function bilbyEvidence(field: Field): Partial<PosteriorTable> {
  return {
    lnBayesFactor: ifFinite(field("log_bayes_factor")),
    lnBayesFactorError: ifFinite(field("log_evidence_err")),
    noiseLogLikelihood: field("use_ratio") ? undefined : ifFinite(field("log_noise_evidence")),
  };
}

/** From the fields of `meta_data/sampler` in a PESummary file, whose older versions write "log". */
export function pesummaryEvidence(field: Field): Partial<PosteriorTable> {
  const logarithm = (name: string): number | undefined =>
    ifFinite(field(`ln_${name}`)) ?? ifFinite(field(`log_${name}`));
  return {
    lnBayesFactor: logarithm("bayes_factor"),
    lnBayesFactorError: logarithm("evidence_error"),
  };
}

export const modulo = (column: Float64Array, period: number): Float64Array =>
  column.map((value) => value - period * Math.floor(value / period));
