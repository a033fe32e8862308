/**
 * Where PESummary keeps the parts of an analysis, in HDF5 and JSON alike: under LABEL/PART, or in
 * files before its version 0.5 under PART/LABEL.
 */

import { fieldsOf, type JsonObject } from "./json.js";

export const SAMPLES = "posterior_samples";

export interface ReleasedAnalysis {
  readonly label: string;
  /** Such as "psds" or "meta_data". */
  part(name: string): JsonObject;
}

/** The analyses of a PESummary file in JSON. Any other JSON has none. */
export function analysesInJson(content: unknown): ReleasedAnalysis[] {
  const root = fieldsOf(content);
  const labelFirst = Object.keys(root).map((label) => ({
    label,
    part: (name: string) => fieldsOf(fieldsOf(root[label])[name]),
  }));
  const partFirst = Object.keys(fieldsOf(root[SAMPLES])).map((label) => ({
    label,
    part: (name: string) => fieldsOf(fieldsOf(root[name])[label]),
  }));
  return [...labelFirst, ...partFirst].filter(({ part }) =>
    Array.isArray(part(SAMPLES).parameter_names),
  );
}

/** The analysis and the detector of an HDF5 dataset that is one of a release's PSDs. */
export function psdAt(path: string): { analysis: string; detector: string } | undefined {
  const [, analysis, detector] =
    /^(.+)\/psds\/([^/]+)$/.exec(path) ?? /^psds\/(.+)\/([^/]+)$/.exec(path) ?? [];
  return analysis && detector ? { analysis, detector } : undefined;
}
