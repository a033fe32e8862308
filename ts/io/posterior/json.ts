/** Posteriors as JSON: ours, bilby's results, PESummary's files, and plain columns. */

import { shown } from "../../arguments.js";
import { invalidFile, printable } from "../faults.js";
import { fieldsOf, type JsonObject, jsonOf } from "../json.js";
import { analysesInJson, type ReleasedAnalysis, SAMPLES } from "../pesummary.js";
import type { Input } from "../source.js";
import { isKnownName } from "./names.js";
import {
  bilbyEvidence,
  ifFinite,
  type Named,
  onlyAnalysis,
  type PosteriorContents,
  pesummaryEvidence,
  type StoredAnalysis,
} from "./table.js";

export const POSTERIOR_FORMAT = { format: "chirpwave-posterior", version: 1 } as const;

/** A column that has no number at all is of text or complex numbers, and is left out. */
function numericColumns(entries: Iterable<readonly [string, unknown]>): Named {
  const columns: Named = new Map();
  for (const [name, column] of entries) {
    if (Array.isArray(column) && column.some((value) => typeof value === "number"))
      columns.set(
        name,
        Float64Array.from(column, (value) => ifFinite(value) ?? NaN),
      );
  }
  return columns;
}

const columnsIn = (content: unknown): Named => numericColumns(Object.entries(fieldsOf(content)));

/** Lists by name, or either way that pandas writes a table: by column and row number, or as records. */
function plainColumns(content: unknown): Named {
  if (Array.isArray(content)) {
    const names = Array.isArray(content[0]) ? [] : Object.keys(fieldsOf(content[0]));
    return numericColumns(names.map((name) => [name, content.map((row) => fieldsOf(row)[name])]));
  }
  const listed = (column: unknown): unknown =>
    "0" in fieldsOf(column) ? Object.values(fieldsOf(column)) : column;
  return numericColumns(
    Object.entries(fieldsOf(content)).map(([name, column]) => [name, listed(column)]),
  );
}

function released({ label, part }: ReleasedAnalysis): StoredAnalysis {
  const { parameter_names, samples } = part(SAMPLES);
  const names = (parameter_names as unknown[]).map(String);
  const rows = Array.isArray(samples) ? samples.map(fieldsOf) : [];
  const sampler = fieldsOf(part("meta_data").sampler);
  const read = async () => ({
    ...pesummaryEvidence((name) => [sampler[name]].flat()[0]),
    columns: numericColumns(names.map((name, at) => [name, rows.map((row) => row[at])])),
  });
  return { label, names, length: rows.length, read };
}

function ours(fields: JsonObject, label: string): PosteriorContents {
  if (fields.version !== POSTERIOR_FORMAT.version) {
    const problem = `${label} is in version ${printable(shown(fields.version))} of its format, and only version ${POSTERIOR_FORMAT.version} is known.`;
    throw invalidFile(problem, "Update chirpwave.");
  }
  return onlyAnalysis("chirpwave JSON", {
    columns: columnsIn(fields.samples),
    massRatio: "m_2/m_1",
    triggerTime: ifFinite(fields.triggerTime),
    lnBayesFactor: ifFinite(fields.lnBayesFactor),
    lnBayesFactorError: ifFinite(fields.lnBayesFactorError),
  });
}

export async function jsonPosteriors(input: Input): Promise<PosteriorContents> {
  const content = await jsonOf(input);
  const fields = fieldsOf(content);
  if (fields.format === POSTERIOR_FORMAT.format) return ours(fields, input.label);
  const frame = fieldsOf(fields.posterior);
  if (frame.__dataframe__) {
    return onlyAnalysis("bilby JSON", {
      ...bilbyEvidence((name) => fields[name]),
      columns: columnsIn(frame.content),
      triggerTime: ifFinite(fieldsOf(fieldsOf(fields.meta_data).chirpwave).triggerTime),
    });
  }
  const analyses = analysesInJson(content).map(released);
  if (analyses.length > 0) return { format: "PESummary JSON", analyses };
  const columns = [content, fields.samples, fields.posterior, fields[SAMPLES]]
    .map(plainColumns)
    .find((found) => [...found.keys()].some(isKnownName));
  return columns ? onlyAnalysis("JSON", { columns }) : { format: "JSON", analyses: [] };
}
