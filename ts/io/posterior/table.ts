/** What each reader of posteriors gives. */

export interface PosteriorTable {
  /** In words, such as "PyCBC HDF5". */
  readonly format: string;
  /** Under the file's own names. */
  readonly columns: ReadonlyMap<string, Float64Array>;
  /** Where a row stands in the file, for messages. */
  readonly placeOf?: (row: number) => string;
  /** The GPS time that a column `t_c` counts from. */
  readonly triggerTime?: number | undefined;
  readonly lnBayesFactor?: number | undefined;
  readonly lnBayesFactorError?: number | undefined;
  /** ln L of noise alone, if the file's ln L is not a ratio to it. */
  readonly noiseLogLikelihood?: number | undefined;
}

/** Of all the columns together. */
export const MOST_POSTERIOR_VALUES = 2 ** 26;

export const ifFinite = (value: unknown): number | undefined =>
  Number.isFinite(value) ? (value as number) : undefined;

/** From the fields of a bilby result, whichever way it was saved. */
export function bilbyEvidence(field: (name: string) => unknown): Partial<PosteriorTable> {
  return {
    lnBayesFactor: ifFinite(field("log_bayes_factor")),
    lnBayesFactorError: ifFinite(field("log_evidence_err")),
    noiseLogLikelihood: field("use_ratio") ? undefined : ifFinite(field("log_noise_evidence")),
  };
}
