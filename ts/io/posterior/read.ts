/** Reads posterior samples, telling the format from the content. */

import { finite, knownOptions, text } from "../../arguments.js";
import { quantilesOf, varies } from "../../posterior/samples.js";
import type { TaskOptions } from "../../types.js";
import { invalidFile, quoted } from "../faults.js";
import { headOf, type Input, type Source, withInput } from "../source.js";
import { decodeText } from "../text/decode.js";
import { readHdf5Posterior } from "./hdf5.js";
import { readJsonPosterior } from "./json.js";
import { FOREIGN_NAMES, plainName } from "./names.js";
import type { PosteriorTable } from "./table.js";
import { readTextPosterior } from "./text.js";
import { completed, type Named, translated } from "./translate.js";

export interface PosteriorFileOptions extends TaskOptions {
  /** Which table of an HDF5 file, if it has several. */
  readonly dataset?: string | undefined;
  /** The GPS time that `t_c` is to count from. By default the file's, or its median time to 0.1 s. */
  readonly triggerTime?: number | undefined;
}

export interface PosteriorFile {
  /** In words, such as "PyCBC HDF5". */
  readonly format: string;
  /** In our names and frames, with what follows from them. Other columns keep their own names. */
  readonly samples: Record<string, Float64Array>;
  /** What `t_c` counts from. Each of these is undefined where the file does not say. */
  readonly triggerTime: number | undefined;
  readonly lnBayesFactor: number | undefined;
  readonly lnBayesFactorError: number | undefined;
}

/** A time of merger above this many seconds is a GPS time. */
const LEAST_GPS = 1e6;
/** Also below a stray line, so that the fault is told as one of JSON and not of a table. */
const JSON_START = /^\s*[{[]|\n\s*\{\s*"/;

async function tableOf(input: Input, dataset: string | undefined): Promise<PosteriorTable> {
  if (input.container === "hdf5") return readHdf5Posterior(input, dataset);
  if (input.container !== "text") {
    const remedy = "Give the samples as CSV, JSON or HDF5.";
    throw invalidFile(`${input.label} is in no format of posteriors.`, remedy);
  }
  const head = decodeText((await headOf(input.stream(), 256)).subarray(0, 256));
  return JSON_START.test(head) ? readJsonPosterior(input) : readTextPosterior(input);
}

function requireEqualRows({ columns }: PosteriorTable, label: string): void {
  const [first, ...others] = columns;
  if (!first?.[1].length)
    throw invalidFile(`${label} has no samples.`, "Check that it is the right file.");
  const odd = others.find(([, column]) => column.length !== first[1].length);
  if (odd) {
    const problem = `${label} has ${odd[1].length} samples of ${quoted(odd[0])}, but ${first[1].length} of ${quoted(first[0])}.`;
    throw invalidFile(problem, "Get the file again.");
  }
  const [weights] =
    [...columns].find(
      ([name, column]) =>
        /^(log|ln)?_?(weights?|wt)$|^(log|ln)_?w$/.test(plainName(name)) && varies(column),
    ) ?? [];
  if (weights !== undefined) {
    const remedy = "Resample them to equal weights first.";
    throw invalidFile(
      `${label} has weighted samples: its column ${quoted(weights)} varies.`,
      remedy,
    );
  }
}

/** A parameter of ours must be whole. Any other column with a gap is left out. */
function withoutGaps(
  columns: Named,
  { placeOf = (row) => `sample ${row + 1}` }: PosteriorTable,
  label: string,
): Named {
  const kept = [...columns].filter(([name, column]) => {
    const row = column.findIndex((own) => !Number.isFinite(own));
    if (row < 0 || !FOREIGN_NAMES.has(name) || !column.some(Number.isFinite)) return row < 0;
    throw invalidFile(
      `${label} has no finite ${name} in ${placeOf(row)}.`,
      "Correct or remove that sample.",
    );
  });
  return new Map(kept);
}

/** Makes `t_c` count from one trigger time, which it returns. */
function retime(
  columns: Named,
  own: number | undefined,
  wanted: number | undefined,
): number | undefined {
  const times = columns.get("t_c");
  if (!times) return wanted ?? own;
  const [median] = quantilesOf(times, [0.5]);
  const origin = median > LEAST_GPS ? 0 : own;
  if (origin === undefined) return undefined;
  const trigger = wanted ?? own ?? Math.round(10 * median) / 10;
  columns.set(
    "t_c",
    times.map((time) => time + (origin - trigger)),
  );
  return trigger;
}

/** Equally weighted samples from a text table, our JSON, a result of bilby, or the HDF5 of PyCBC or a catalogue. */
export async function readPosterior(
  source: Source,
  options: PosteriorFileOptions = {},
): Promise<PosteriorFile> {
  const known = ["dataset", "triggerTime", "signal", "onProgress"] as const;
  const { dataset, triggerTime: wanted } = knownOptions("readPosterior", options, known);
  if (dataset !== undefined) text("dataset", dataset);
  if (wanted !== undefined) finite("triggerTime", wanted);
  return withInput(source, options, async (input) => {
    const table = await tableOf(input, dataset);
    requireEqualRows(table, input.label);
    const { format, lnBayesFactor, lnBayesFactorError, noiseLogLikelihood: noise } = table;
    const columns = completed(withoutGaps(translated(table.columns), table, input.label));
    const triggerTime = retime(columns, table.triggerTime, wanted);
    const values = columns.get("logLikelihood");
    if (values && noise)
      columns.set(
        "logLikelihood",
        values.map((own) => own - noise),
      );
    return {
      format,
      samples: Object.fromEntries(columns),
      triggerTime,
      lnBayesFactor,
      lnBayesFactorError,
    };
  });
}
