/** Reads a noise curve: chooses the column, and tells amplitude from power. */

import { integer, oneOf, text } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import type { TaskOptions } from "../../types.js";
import { detectorIn, wordsOf } from "../columns.js";
import { ambiguousFile, invalidFile, listed, quoted } from "../faults.js";
import { MOST_COLUMNS } from "../limits.js";
import { type Source, withInput } from "../source.js";
import { type Curve, type NoiseTable, withNoiseTable } from "./tables.js";
import { isUsable, ordered, type Points, typicalValue, withoutFiller } from "./tidy.js";

export type NoiseKind = "psd" | "asd";

export interface NoiseFileOptions extends TaskOptions {
  /** By default it is told by magnitude: near 1e-23 an ASD, near 1e-46 a PSD. */
  readonly kind?: NoiseKind | undefined;
  /** Of several curves: an index, where the first column is 0, a heading, or a detector. */
  readonly column?: number | string | undefined;
  /** The detector. It names the spectrum, and chooses the column if `column` does not. */
  readonly name?: string | undefined;
}

export const NOISE_OPTIONS = ["kind", "column", "name", "signal", "onProgress"] as const;

/** The typical values of each kind, from third-generation detectors to those in space. */
const MAGNITUDES = { psd: [0, 1e-31], asd: [1e-28, 1e-14] } as const;
const KINDS = ["psd", "asd"] as const;

const shownCurve = ({ index, heading }: Curve): string =>
  heading ? `${index} (${quoted(heading)})` : String(index);

function kindInHeading({ heading }: Curve): NoiseKind | undefined {
  const [kind, other] = KINDS.filter((word) => wordsOf(heading).includes(word));
  return other ? undefined : kind;
}

function matching(curves: readonly Curve[], column: number | string): readonly Curve[] {
  const [wanted, detector] = [String(column).trim().toLowerCase(), detectorIn(String(column))];
  const isIndex = /^\d+$/.test(wanted);
  const tests: ((curve: Curve) => boolean)[] = [
    ({ index }) => isIndex && index === Number(wanted),
    ({ heading }) => !isIndex && heading.toLowerCase() === wanted,
    ({ heading }) => !isIndex && heading.toLowerCase().includes(wanted),
    ({ heading }) =>
      wordsOf(wanted).length === 1 && detector !== "" && detectorIn(heading) === detector,
    // A lone curve that names no detector is that of whichever is asked for.
    ({ heading }) => curves.length === 1 && detector !== "" && detectorIn(heading) === "",
  ];
  return tests.map((test) => curves.filter(test)).find((found) => found.length > 0) ?? [];
}

function chosenCurve(
  curves: readonly Curve[],
  { column, name, kind }: NoiseFileOptions,
  label: string,
): Curve {
  if (curves.length === 0) throw invalidFile(`${label} holds no spectrum.`, "Give a noise curve.");
  let matches = column === undefined ? curves : matching(curves, column);
  const preferences = [
    (curve: Curve) => detectorIn(curve.heading) === (detectorIn(name ?? "") || undefined),
    (curve: Curve) => kind !== undefined && kindInHeading(curve) === kind,
  ];
  for (const prefers of preferences)
    matches = matches.some(prefers) ? matches.filter(prefers) : matches;
  if (matches.length === 1) return matches[0] as Curve;
  const remedy = `Set column to one of ${listed((matches.length > 0 ? matches : curves).map(shownCurve))}.`;
  if (matches.length > 0) throw ambiguousFile(`${label} has ${matches.length} curves.`, remedy);
  const problem = `${label} has no curve in column ${quoted(String(column))}.`;
  throw new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy, value: column });
}

function kindOf(
  typical: number,
  stated: NoiseKind | undefined,
  hint: NoiseKind | undefined,
  isPower: boolean,
  label: string,
): NoiseKind {
  const evident = KINDS.find(
    (kind) => typical > MAGNITUDES[kind][0] && typical < MAGNITUDES[kind][1],
  );
  const size = `The values in ${label} are near ${typical.toExponential(0)}`;
  // What we saved as power stays power, however odd its size, once the caller says so too.
  if (isPower && stated === "psd") return "psd";
  if (stated && evident && stated !== evident) {
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `${size}, as those of ${evident === "asd" ? "an ASD" : "a PSD"} are, but its kind is given as ${stated}.`,
      remedy: `Give it as ${evident}, or leave the kind out.`,
      value: stated,
    });
  }
  const kind = stated ?? evident ?? (isPower ? "psd" : hint);
  if (kind && (stated || kind === "psd" || !isPower)) return kind;
  throw ambiguousFile(`${size}, so it may hold an ASD or a PSD.`, 'Set kind to "asd" or "psd".');
}

export async function readCurve(
  table: NoiseTable,
  options: NoiseFileOptions,
  label: string,
): Promise<Points & { name: string; kind: NoiseKind }> {
  const curve = chosenCurve(table.curves, options, label);
  const points = ordered(await curve.read(), label);
  if (points.frequencies.length < 2 || !points.values.some(isUsable)) {
    const fault =
      points.frequencies.length < 2 ? "fewer than two frequencies" : "no positive value";
    throw invalidFile(`${label} has ${fault}.`, "Give a table of ASD or PSD against frequency.");
  }
  if (
    4 * points.values.filter((value) => value < 0 && value > -1e-10).length >
    points.values.length
  ) {
    throw invalidFile(`${label} has values of both signs, as strain does.`, "Give a noise curve.");
  }
  const { frequencies, values } = table.isPower ? points : withoutFiller(points);
  const kind = kindOf(
    typicalValue(values),
    options.kind,
    kindInHeading(curve),
    table.isPower,
    label,
  );
  return {
    frequencies,
    // The sign is kept, so that a negative amplitude is refused where it is used.
    values: kind === "asd" ? values.map((value) => value * Math.abs(value)) : values,
    name: options.name ?? (table.name || detectorIn(curve.heading)),
    kind,
  };
}

export async function readNoise(
  source: Source,
  options: NoiseFileOptions,
): Promise<Points & { name: string }> {
  const { kind, column, name } = options;
  if (kind !== undefined) oneOf("kind", kind, KINDS);
  if (name !== undefined) text("name", name);
  if (column !== undefined && typeof column !== "string")
    integer("column", column, 0, MOST_COLUMNS);
  return withInput(source, options, (input) =>
    withNoiseTable(input, (table) => readCurve(table, options, input.label)),
  );
}
