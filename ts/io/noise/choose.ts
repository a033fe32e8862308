/** Which of a file's noise curves is meant. */

import { ChirpwaveError } from "../../errors.js";
import type { TaskOptions } from "../../types.js";
import { detectorIn, wordsOf } from "../columns.js";
import {
  ambiguousFile,
  invalidFile,
  listed,
  MOST_LABELS_LISTED,
  printable,
  quoted,
} from "../faults.js";
import type { Curve, Rows } from "./curve.js";

export type NoiseKind = "psd" | "asd";

export interface NoiseFileOptions extends TaskOptions {
  /** By default it is told by magnitude: near 1e-23 an ASD, near 1e-46 a PSD. */
  readonly kind?: NoiseKind | undefined;
  /** Of several curves: an index, where the first column is 0, a heading, a detector, or the label of an analysis. */
  readonly column?: number | string | undefined;
  /** The detector. It names the spectrum, and chooses the column if `column` does not. */
  readonly name?: string | undefined;
}

export const KINDS = ["psd", "asd"] as const;

export const detectorOfCurve = ({ owner, heading }: Curve): string =>
  owner?.detector ?? detectorIn(heading);

const shownCurve = ({ index, heading }: Curve): string =>
  heading ? `${index} (${quoted(heading)})` : String(index);

export function kindInHeading({ heading }: Curve): NoiseKind | undefined {
  const [kind, other] = KINDS.filter((word) => wordsOf(heading).includes(word));
  return other ? undefined : kind;
}

function matching(curves: readonly Curve[], column: number | string): readonly Curve[] {
  const wanted = String(column).trim().toLowerCase();
  const detector = detectorIn(String(column));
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

function chosenColumn(
  curves: readonly Curve[],
  { column, name, kind }: NoiseFileOptions,
  label: string,
): Curve {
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

const areEqual = (a: Rows, b: Rows): boolean =>
  (["frequencies", "values"] as const).every(
    (key) =>
      a[key].length === b[key].length &&
      a[key].every((value, row) => Object.is(value, b[key][row])),
  );

/** In a file of results, `column` may be an analysis. Those that share one curve need no choosing. */
async function chosenInRelease(
  curves: readonly Curve[],
  { column, name }: NoiseFileOptions,
  label: string,
): Promise<Curve> {
  const ofAnalysis = curves.filter(({ owner }) => owner?.analysis === column);
  const isDetector =
    curves.some(({ owner }) => owner?.detector === detectorIn(String(column))) &&
    wordsOf(String(column)).length === 1;
  const isExact = (curve: Curve): boolean =>
    [curve.heading, String(curve.index)].includes(String(column).replace(/^\//, "")) ||
    (isDetector && detectorOfCurve(curve) === detectorIn(String(column)));
  const named =
    column === undefined ? curves : ofAnalysis.length > 0 ? ofAnalysis : curves.filter(isExact);
  // A curve that is named outright may serve for any detector.
  const detector =
    column === undefined || ofAnalysis.length > 0
      ? name && (detectorIn(name) || undefined)
      : undefined;
  const isOfDetector = (curve: Curve): boolean => !detector || detectorOfCurve(curve) === detector;
  const [first, ...others] = named.filter(isOfDetector);
  const usable = curves.filter(
    (curve) => detectorOfCurve(curve) === (detectorIn(name ?? "") || detectorOfCurve(curve)),
  );
  const choices = usable.map(({ owner, heading }) => (name && owner?.analysis) || heading);
  const remedy = `Set column to one of ${listed(choices.map(quoted), MOST_LABELS_LISTED)}.`;
  if (!first && usable.length === 0) {
    const problem = `${label} has no noise curve of ${detectorIn(name ?? "")}, only of ${listed([...new Set(curves.map(detectorOfCurve))].map((site) => printable(site)))}.`;
    throw invalidFile(problem, "Give that detector's curve from another file.");
  }
  if (!first) {
    const problem = `${label} has no noise curve${detector ? ` of ${detector}` : ""} under ${quoted(String(column))}.`;
    throw new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy, value: column });
  }
  for (const curve of others) {
    if (
      detectorOfCurve(curve) !== detectorOfCurve(first) ||
      !areEqual(await curve.read(), await first.read())
    )
      throw ambiguousFile(
        `${label} has ${others.length + 1} curves${detector ? ` of ${detector}` : ""}, which differ.`,
        remedy,
      );
  }
  return first;
}

export async function chosenCurve(
  curves: readonly Curve[],
  options: NoiseFileOptions,
  label: string,
): Promise<Curve> {
  if (curves.length === 0) throw invalidFile(`${label} holds no spectrum.`, "Give a noise curve.");
  const choose = curves.every(({ owner }) => owner) ? chosenInRelease : chosenColumn;
  return choose(curves, options, label);
}
