/** Reads posterior samples, telling the format from the content. */

import { finite, knownOptions, oneOf, text } from "../../arguments.js";
import { varies } from "../../posterior/samples.js";
import type { TaskOptions } from "../../types.js";
import { ambiguousFile, invalidFile, listed, MOST_LABELS_LISTED, quoted } from "../faults.js";
import { withHdf5 } from "../hdf5.js";
import { fieldsOf, isJson, jsonOf } from "../json.js";
import { type Input, type Source, withInput } from "../source.js";
import { catalogueByNames, catalogueByTimes, tableOfEvents } from "./events.js";
import { hdf5Posteriors } from "./hdf5.js";
import { jsonPosteriors } from "./json.js";
import { isKnownName, plainName } from "./names.js";
import { numpyPosteriors } from "./numpy.js";
import type { PosteriorContents, PosteriorTable, StoredAnalysis } from "./table.js";
import { textPosteriors } from "./text.js";
import { translated } from "./translate.js";

export interface PosteriorFileOptions extends TaskOptions {
  /** Which analysis, if the file has several: its label, or its path in an HDF5 file. */
  readonly dataset?: string | undefined;
  /** The GPS time that `t_c` is to count from. By default the file's, or its median time to 0.1 s. */
  readonly triggerTime?: number | undefined;
  /** What the file's `q` or `mass_ratio` is. By default its other columns tell, or else its names. */
  readonly massRatio?: "m_2/m_1" | "m_1/m_2" | undefined;
  /** The frame of masses whose names give none. By default the other columns tell, or else it is the detector's. */
  readonly massFrame?: "detector" | "source" | undefined;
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

async function noSamples(input: Input): Promise<Error> {
  const isFit = (await isJson(input)) && fieldsOf(await jsonOf(input)).format === "chirpwave-fit";
  const fault = isFit ? "is a best fit, which has no samples" : "holds no posterior samples";
  return invalidFile(
    `${input.label} ${fault}.`,
    "Give a file of samples in columns that have names, such as M_c, q and d_L.",
  );
}

export async function withPosteriors<T>(
  input: Input,
  use: (contents: PosteriorContents) => Promise<T>,
): Promise<T> {
  const { container, label } = input;
  if (container === "hdf5") return withHdf5(input, (file) => use(hdf5Posteriors(file, label)));
  if (container === "gwf") return use({ format: "frame file", analyses: [] });
  if (container !== "text") return use(await numpyPosteriors(input));
  return use(await ((await isJson(input)) ? jsonPosteriors(input) : textPosteriors(input)));
}

/** The only posterior, or the only one that GWTC-1 calls overall. A prior's samples must be asked for. */
function chosenAmong(
  analyses: readonly StoredAnalysis[],
  wanted: string | undefined,
  label: string,
): StoredAnalysis {
  const posteriors = analyses.filter(({ isAside }) => !isAside);
  const overall = posteriors.filter((analysis) => /^overall/i.test(analysis.label));
  const isWanted = (analysis: StoredAnalysis): boolean =>
    [analysis.label, analysis.path].includes(wanted?.replace(/^\//, ""));
  const isOnly = analyses.length === 1 && analyses[0]?.label === "";
  const usual = overall.length > 0 ? overall : posteriors;
  const matches = wanted === undefined || isOnly ? usual : analyses.filter(isWanted);
  if (matches.length === 1) return matches[0] as StoredAnalysis;
  const choices = (posteriors.length > 0 ? posteriors : analyses).map((analysis) =>
    quoted(analysis.label),
  );
  const problem =
    wanted === undefined
      ? `${label} holds ${matches.length} posteriors.`
      : `${label} has no dataset ${quoted(wanted)}.`;
  throw ambiguousFile(problem, `Set dataset to one of ${listed(choices, MOST_LABELS_LISTED)}.`);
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

async function readOne(input: Input, options: PosteriorFileOptions): Promise<PosteriorFile> {
  const { label } = input;
  const { format, table } = await withPosteriors(input, async ({ format, analyses }) => {
    if (analyses.length === 0) throw await noSamples(input);
    const { names, read } = chosenAmong(analyses, options.dataset, label);
    // An archive of strain or of noise has named columns too.
    if (format.startsWith("NumPy") && !names.some(isKnownName)) throw await noSamples(input);
    return { format, table: await read() };
  });
  const reason = catalogueByNames([...table.columns.keys()]) ?? catalogueByTimes(table);
  if (reason && format !== "chirpwave JSON") throw tableOfEvents(label, reason);
  requireEqualRows(table, label);
  const { columns, triggerTime } = translated(table, options, label);
  const { lnBayesFactor, lnBayesFactorError } = table;
  const samples = Object.fromEntries(columns);
  return { format, samples, triggerTime, lnBayesFactor, lnBayesFactorError };
}

/**
 * Equally weighted samples from a text table, NumPy's named columns, or a result of chirpwave, bilby,
 * PESummary, PyCBC or LALInference. Body 1 is the heavier.
 */
export async function readPosterior(
  source: Source,
  options: PosteriorFileOptions = {},
): Promise<PosteriorFile> {
  const known = [
    "dataset",
    "triggerTime",
    "massRatio",
    "massFrame",
    "signal",
    "onProgress",
  ] as const;
  const { dataset, triggerTime, massRatio, massFrame } = knownOptions(
    "readPosterior",
    options,
    known,
  );
  if (dataset !== undefined) text("dataset", dataset);
  if (triggerTime !== undefined) finite("triggerTime", triggerTime);
  if (massRatio !== undefined) oneOf("massRatio", massRatio, ["m_2/m_1", "m_1/m_2"]);
  if (massFrame !== undefined) oneOf("massFrame", massFrame, ["detector", "source"]);
  return withInput(source, options, (input) => readOne(input, options));
}
