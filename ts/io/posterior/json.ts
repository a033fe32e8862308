/** Posteriors as JSON: ours, and bilby's results. */

import { shown } from "../../arguments.js";
import { messageOf } from "../../errors.js";
import { collect } from "../../runtime/files.js";
import { invalidFile, printable, tooLarge } from "../faults.js";
import type { Input } from "../source.js";
import { decodeText } from "../text/decode.js";
import { bilbyEvidence, ifFinite, type PosteriorTable } from "./table.js";

export const POSTERIOR_FORMAT = { format: "chirpwave-posterior", version: 1 } as const;

/** Half of the longest string that V8 holds. */
const MOST_JSON_BYTES = 2 ** 28;

type Fields = Readonly<Record<string, unknown>>;

const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value ? (value as Fields) : {};

async function parsed(input: Input): Promise<Fields> {
  if ((await input.seekable()).size > MOST_JSON_BYTES) throw tooLarge(input.label, MOST_JSON_BYTES);
  // Python writes NaN and Infinity, which JSON does not have.
  const text = decodeText(await collect(input.stream())).replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN/g,
    (found) => (found.startsWith('"') ? found : "null"),
  );
  try {
    return fieldsOf(JSON.parse(text));
  } catch (cause) {
    const problem = `${input.label} is cut off, or is not JSON (${printable(messageOf(cause))}).`;
    throw invalidFile(problem, "Download or copy it again.", cause);
  }
}

/** A column that has no number at all is of text or complex numbers, and is left out. */
function columnsIn(content: unknown): Map<string, Float64Array> {
  const entries = Object.entries(fieldsOf(content)).flatMap(([name, column]) =>
    Array.isArray(column) && column.some((own) => typeof own === "number")
      ? [[name, Float64Array.from(column, (own) => ifFinite(own) ?? NaN)] as const]
      : [],
  );
  return new Map(entries);
}

export async function readJsonPosterior(input: Input): Promise<PosteriorTable> {
  const fields = await parsed(input);
  const frame = fieldsOf(fields.posterior);
  if (frame.__dataframe__) {
    const evidence = bilbyEvidence((name) => fields[name]);
    const triggerTime = ifFinite(fieldsOf(fieldsOf(fields.meta_data).chirpwave).triggerTime);
    return { ...evidence, format: "bilby JSON", columns: columnsIn(frame.content), triggerTime };
  }
  if (fields.format !== POSTERIOR_FORMAT.format) {
    const what =
      fields.format === "chirpwave-fit"
        ? "a best fit, which has no samples"
        : "neither a posterior of chirpwave's nor a result of bilby's";
    throw invalidFile(`${input.label} is ${what}.`, "Give a file of posterior samples.");
  }
  if (fields.version !== POSTERIOR_FORMAT.version) {
    const problem = `${input.label} is in version ${printable(shown(fields.version))} of its format, and only version ${POSTERIOR_FORMAT.version} is known.`;
    throw invalidFile(problem, "Update chirpwave.");
  }
  return {
    format: "chirpwave JSON",
    columns: columnsIn(fields.samples),
    triggerTime: ifFinite(fields.triggerTime),
    lnBayesFactor: ifFinite(fields.lnBayesFactor),
    lnBayesFactorError: ifFinite(fields.lnBayesFactorError),
  };
}
