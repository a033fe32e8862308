/** Writes posterior samples. */

import { finite, oneOf, record } from "../../arguments.js";
import { countOf, finiteColumnsOf } from "../../posterior/samples.js";
import { printable } from "../faults.js";
import { writeFile } from "../source.js";
import { encodeRows } from "../text/write.js";
import { formatOf, type WriteOptions } from "../write.js";
import { bilbyResult, floatText, PythonFloat } from "./bilby.js";
import { POSTERIOR_FORMAT } from "./json.js";
import type { StoredPosterior } from "./stored.js";

const FORMATS = ["csv", "json", "bilby"] as const;

export type PosteriorFormat = (typeof FORMATS)[number];

/** A name can neither break its row nor become a formula of a spreadsheet. */
function heading(name: string): string {
  const text = printable(name).replace(/^(?=\s*[=+\-@])/, "'");
  return /^\w+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

function* csvOf(samples: Readonly<Record<string, Float64Array>>): Generator<Uint8Array> {
  const columns = Object.values(samples);
  yield new TextEncoder().encode(`${Object.keys(samples).map(heading).join(",")}\n`);
  yield* encodeRows(
    { length: countOf(samples), row: (row) => columns.map((column) => column[row] as number) },
    ",",
  );
}

/** Indented, but with each column on one line, and in a chunk of its own. */
function* jsonOf(
  content: object,
  printed: (value: number) => string = String,
): Generator<Uint8Array> {
  const mark = `column ${Math.random()}`;
  const held = [] as (Float64Array | PythonFloat)[];
  const hold = (_: string, value: unknown): unknown =>
    (value instanceof Float64Array || value instanceof PythonFloat) && held.push(value)
      ? mark
      : value;
  const textOf = (value: Float64Array | PythonFloat): string =>
    value instanceof PythonFloat
      ? floatText(value.value)
      : `[${Array.from(value, printed).join(",")}]`;
  const parts = JSON.stringify(content, hold, 2).split(`"${mark}"`);
  for (const [index, part] of parts.entries())
    yield new TextEncoder().encode(part + (held[index] ? textOf(held[index]) : "\n"));
}

/** The bytes of a file, in chunks. CSV has the samples alone, under one row of names. */
export function encodePosterior(
  posterior: StoredPosterior,
  format: PosteriorFormat,
): Iterable<Uint8Array> {
  const { samples: given, ...facts } = record("posterior", posterior);
  const samples = finiteColumnsOf(given);
  for (const name of ["triggerTime", "lnBayesFactor", "lnBayesFactorError"] as const) {
    if (facts[name] !== undefined) finite(name, facts[name]);
  }
  for (const [name, value] of Object.entries(record("simulated", facts.simulated || {})))
    finite(`simulated.${name}`, value);
  for (const [name, entry] of Object.entries(record("prior", facts.prior ?? {}))) {
    if (typeof entry === "number") finite(`prior.${name}`, entry);
    else record(`prior.${name}`, entry);
  }
  if (oneOf("format", format, FORMATS) === "csv") return csvOf(samples);
  if (format === "bilby") return jsonOf(bilbyResult(posterior, samples), floatText);
  // The format's own keys come first, and stand whatever else has their names.
  return jsonOf({ ...POSTERIOR_FORMAT, ...facts, ...(POSTERIOR_FORMAT as object), samples });
}

/** Writes the format that the path ends in. If that fails, a file that was there stays whole. */
export async function writePosterior(
  path: string | URL,
  posterior: StoredPosterior,
  options: WriteOptions<PosteriorFormat> = {},
): Promise<void> {
  await writeFile(
    path,
    encodePosterior(posterior, formatOf(path, options, FORMATS)),
    options.signal,
  );
}
