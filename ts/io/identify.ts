/** Tells the files that are neither strain nor a noise curve, from their names and their first rows. */

import type { ChirpwaveError } from "../errors.js";
import { isFrequencyHeading, isTimeHeading, wordsOf } from "./columns.js";
import { invalidFile, listed, printable, quoted } from "./faults.js";
import { datasetsOf, withHdf5 } from "./hdf5.js";
import { fieldsOf, isJson, jsonOf } from "./json.js";
import { NpyArray, openNpz } from "./npy.js";
import {
  catalogueByCells,
  catalogueByNames,
  catalogueByTimes,
  namesEvent,
} from "./posterior/events.js";
import { isKnownName } from "./posterior/names.js";
import { withPosteriors } from "./posterior/read.js";
import type { PosteriorContents } from "./posterior/table.js";
import { catalogueInText, openWideTable } from "./posterior/text.js";
import { foreignFormatOf } from "./signatures.js";
import { headOf, type Input } from "./source.js";
import { isSpectrum } from "./strain/hdf5.js";
import { isComment, readingOf } from "./text/cells.js";
import { layoutOf } from "./text/layout.js";
import { sampleOf, type Table } from "./text/table.js";
import { membersOf } from "./zip.js";

export type FileKind =
  "strain" | "noise" | "posterior" | "calibration" | "events" | "frequency-domain strain" | "other";

export interface AnalysisInfo {
  /** What `dataset` of `readPosterior` takes. It is "" in a file that can hold only one. */
  readonly label: string;
  /** The number of samples. */
  readonly length: number;
  /** As the file calls them. */
  readonly parameters: readonly string[];
}

export interface Identity {
  readonly kind: FileKind;
  /** Of the kind "other", it is all that can be said of the file, such as "a FITS file". */
  readonly format: string;
  readonly analyses?: readonly AnalysisInfo[];
}

export const mayHoldCurves = ({ kind, format }: Identity): boolean =>
  kind === "posterior" && /HDF5|PESummary/.test(format);

const other = (format: string): Identity => ({ kind: "other", format });
const namesIn = (names: Iterable<string>): string => listed([...names].map(quoted));

/**
 * Whether the names are those of parameters. A single one, such as q or phase, may match by chance.
 */
function areParameters(names: readonly string[]): boolean {
  const known = names.filter(isKnownName).length;
  const hasAxis = isFrequencyHeading(names[0] ?? "") || isTimeHeading(names[0] ?? "");
  return known >= 2 || (known === 1 && !hasAxis && !names.some((name) => /strain/i.test(name)));
}

/** `counts` says whether to read the rows of a text table, which is the only way to count them. */
async function asPosterior(
  { format, analyses }: PosteriorContents,
  counts: boolean,
): Promise<Identity | undefined> {
  const isOfProgram = /^(PESummary|PyCBC|LALInference|bilby|chirpwave)/.test(format);
  const posteriors = analyses.filter(({ isAside }) => !isAside);
  const found = (posteriors.length > 0 ? posteriors : analyses).filter(
    ({ names }) => isOfProgram || areParameters(names),
  );
  if (analyses.some(({ names, isAside }) => !isAside && catalogueByNames(names)))
    return { kind: "events", format };
  const described: AnalysisInfo[] = [];
  for (const { label, names, length, read } of found) {
    const table = length === undefined && counts ? await read() : undefined;
    if (table && catalogueByTimes(table)) return { kind: "events", format };
    const [first] = table?.columns.values() ?? [];
    const parameters = table ? [...table.columns.keys()] : names;
    described.push({ label, length: length ?? first?.length ?? 0, parameters });
  }
  return found.length > 0 ? { kind: "posterior", format, analyses: described } : undefined;
}

/** A frequency, and then the median, the lower and the upper bound of the amplitude and the phase. */
function isEnvelope(rows: readonly (readonly number[])[]): boolean {
  const fits = (row: readonly number[]): boolean =>
    row.length === 7 &&
    row.every((value, column) => {
      if (column === 0) return value >= 0;
      return column % 2 === 1 ? value > 0.1 && value < 10 : Math.abs(value) < Math.PI;
    });
  return 2 * rows.filter(fits).length > rows.length;
}

/** Strain is tiny and has both signs, where a noise curve has one. */
function hasStrain(rows: readonly (readonly number[])[]): boolean {
  const tiny = rows
    .flatMap((row) => row.slice(1))
    .filter((value) => value !== 0 && Math.abs(value) < 1e-10);
  return 4 * tiny.filter((value) => value < 0).length > tiny.length;
}

/** Prose may have numbers and name events, but its lines are mostly words, and few fit a table. */
function isProse({ layout, firstRows }: Table): boolean {
  const { delimiter, headings, numeric } = layout;
  const isWords = (cells: readonly string[]): boolean =>
    2 * cells.filter(readingOf).length < cells.length;
  const fits = (cells: readonly string[]): boolean =>
    cells.length === headings.length && numeric.some((column) => readingOf(cells[column] ?? ""));
  return (
    delimiter === " " &&
    firstRows.every(isWords) &&
    2 * firstRows.filter(fits).length <= firstRows.length
  );
}

async function identifyText(input: Input, counts: boolean): Promise<Identity | undefined> {
  const sample = await sampleOf(input);
  const [first] = sample;
  if (sample.some(({ text }) => /^\s*\w+\s*=\s*[\w.]+\(.*(name|minimum|peak)\s*=/.test(text)))
    return other("a file of bilby's priors");
  if (
    sample.filter(({ text }) => /^\s*(\[[\w. -]+\]|[\w.-]+\s*=.*)\s*$/.test(text)).length >
    sample.length / 2
  )
    return other("a file of settings");
  if (sample.some(({ text }) => /\(\s*[-+\d.e]+[-+][\d.e+-]+j\)/.test(text)))
    return other("a table of complex numbers");
  if (catalogueByLines(sample.map(({ text }) => text)))
    return { kind: "events", format: "text table" };
  if (!layoutOf(sample, 1))
    return other(`text with no rows of numbers${first ? `, beginning ${quoted(first.text)}` : ""}`);
  const table = await openWideTable(input);
  const { headings, numeric } = table.layout;
  const format = "text table";
  if (isProse(table)) return other(`text that is no table, beginning ${quoted(first?.text ?? "")}`);
  if (catalogueInText(table)) return { kind: "events", format };
  const rows = table.firstRows.map((cells) =>
    numeric.map((column) => readingOf(cells[column] ?? "")?.value ?? NaN),
  );
  if (!headings.some((name) => isKnownName(name) && !/phase/i.test(name)) && isEnvelope(rows))
    return { kind: "calibration", format };
  const isComplex = headings.some((name) =>
    wordsOf(name).some((word) => /^(im|imag|imaginary)$/.test(word)),
  );
  if (
    headings.some(isFrequencyHeading) &&
    !areParameters(headings) &&
    (isComplex || hasStrain(rows))
  )
    return { kind: "frequency-domain strain", format };
  return withPosteriors(input, (contents) => asPosterior(contents, counts));
}

/** A list of events need have no numbers, or may have too many gaps for a layout. */
function catalogueByLines(lines: readonly string[]): boolean {
  const rows = lines
    .filter((line) => !isComment(line))
    .map((line) =>
      line
        .split(line.includes("|") ? /["|]/ : /[\s,;"]+/)
        .map((cell) => cell.trim())
        .filter(Boolean)
        .slice(0, 3),
    );
  const listing = rows.filter((row) => row.some(namesEvent));
  return 2 * listing.length > rows.length && catalogueByCells(listing) !== undefined;
}

async function identifyJson(input: Input): Promise<Identity> {
  const fields = fieldsOf(await jsonOf(input));
  const posterior = await withPosteriors(input, (contents) => asPosterior(contents, true));
  if (posterior) return posterior;
  if (fields.format === "chirpwave-fit")
    return other("a best fit of chirpwave's, which has no samples");
  if (fieldsOf(fields.injections).__dataframe__) return other("JSON with bilby_pipe's injections");
  const events = fieldsOf(fields.events ?? fields.results ?? fields);
  const rows = Object.entries(events).map(([key, event]) => [key, String(fieldsOf(event).name)]);
  if (catalogueByCells(rows)) return { kind: "events", format: "JSON" };
  const keys = Array.isArray(fields) ? [] : Object.keys(fields);
  return other(keys.length > 0 ? `JSON with the keys ${namesIn(keys)}` : "JSON");
}

async function identifyArchive(input: Input): Promise<Identity | undefined> {
  const members = membersOf(await input.seekable(), input.label).map(({ name }) => name);
  if (members.some((name) => name.startsWith("xl/")) || members.includes("content.xml"))
    return other("a spreadsheet that was not saved as CSV");
  if (!members.some((name) => name.endsWith(".npy")))
    return other("a zip archive with no NumPy arrays in it");
  const arrays = new Map<string, NpyArray>();
  for (const [name, open] of await openNpz(input)) arrays.set(name, await open());
  const posterior = await withPosteriors(input, (contents) => asPosterior(contents, true));
  if (posterior || arrays.has("td")) return posterior;
  const hasFrequencies = [...arrays.keys()].some(
    (name) => isFrequencyHeading(name) || /^(df|delta_f|fd)$/.test(name),
  );
  const isComplex = [...arrays.values()].some((array) => array.isComplex);
  return hasFrequencies && isComplex
    ? { kind: "frequency-domain strain", format: "NumPy .npz" }
    : undefined;
}

/**
 * What a file is, unless it may be strain or a noise curve, which only their own readers can tell.
 * With `counts`, the samples of a text table are read, to count them.
 */
export async function identify(input: Input, counts = false): Promise<Identity | undefined> {
  if (input.container === "gwf") return undefined;
  if (input.container === "npz") return identifyArchive(input);
  if (input.container !== "text")
    return withPosteriors(input, (contents) => asPosterior(contents, counts));
  const foreign = foreignFormatOf(await headOf(input.stream(), 512));
  if (foreign) return other(foreign);
  return (await isJson(input)) ? identifyJson(input) : identifyText(input, counts);
}

/** Whether a table looks meant as strain or noise, so that its faults as such are worth telling. */
export async function mayBeSeries(input: Input): Promise<boolean> {
  const { layout, firstRows } = await openWideTable(input);
  const isTiny = (cell: string): boolean => {
    const size = Math.abs(readingOf(cell)?.value ?? 0);
    return size > 0 && size < 1e-12;
  };
  const words = wordsOf([...layout.headings, ...layout.preamble].join(" "));
  return words.some((word) => /^(strain|[ap]sd)$/.test(word)) || firstRows.flat().some(isTiny);
}

/** What can be said of a valid file that holds none of the kinds. */
export async function otherContents(input: Input): Promise<Identity> {
  if (input.container === "hdf5") {
    return withHdf5(input, async (file) => {
      const datasets = datasetsOf(file);
      if ([...datasets.values()].some(isSpectrum))
        return { kind: "frequency-domain strain", format: "HDF5" };
      return other(
        datasets.size > 0
          ? `HDF5 with the datasets ${namesIn(datasets.keys())}`
          : "HDF5 with no datasets",
      );
    });
  }
  if (input.container === "npz")
    return other(`NumPy's archive of ${namesIn((await openNpz(input)).keys())}`);
  if (input.container === "npy")
    return other(
      `a NumPy array of shape (${(await NpyArray.open(input.stream, input.label)).shape.join(", ")})`,
    );
  if (input.container === "gwf") return other("a frame file with no time series");
  const names = (await openWideTable(input)).layout.headings;
  const named = names.filter(Boolean);
  return other(
    named.length > 0
      ? `a table with the columns ${namesIn(named)}`
      : `a table of ${names.length} columns with no names`,
  );
}

const KIND_NAMES: Readonly<Record<Exclude<FileKind, "other">, string>> = {
  strain: "strain",
  noise: "a noise curve",
  posterior: "a posterior",
  calibration: "a calibration envelope",
  events: "a table of events",
  "frequency-domain strain": "strain against frequency",
};

/** The error for a file of another kind than is wanted. */
export function wrongKind(
  label: string,
  { kind, format }: Identity,
  wanted: "strain" | "noise",
): ChirpwaveError {
  const what = kind === "other" ? printable(format, 1200) : KIND_NAMES[kind];
  const remedies = {
    strain: "Give a file of strain against time.",
    noise: "Give a table of ASD or PSD against frequency, or a release that holds PSDs.",
  };
  const problem =
    kind === "posterior" && wanted === "noise"
      ? `${label} is a posterior that holds no noise curves.`
      : `${label} is ${what}, not ${KIND_NAMES[wanted]}.`;
  return invalidFile(problem, remedies[wanted]);
}
