/** Reads a noise curve: chooses the column, and tells amplitude from power. */

import { integer, oneOf, text } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { ambiguousFile, invalidFile } from "../faults.js";
import { MOST_COLUMNS } from "../limits.js";
import { type Source, withInput } from "../source.js";
import {
  chosenCurve,
  detectorOfCurve,
  KINDS,
  kindInHeading,
  type NoiseFileOptions,
  type NoiseKind,
} from "./choose.js";
import type { NoiseTable } from "./curve.js";
import { withNoiseTable } from "./tables.js";
import { isUsable, ordered, type Points, typicalValue, withoutFiller } from "./tidy.js";

export const NOISE_OPTIONS = ["kind", "column", "name", "signal", "onProgress"] as const;

/** The typical values of each kind, from third-generation detectors to those in space. */
const MAGNITUDES = { psd: [0, 1e-31], asd: [1e-28, 1e-14] } as const;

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
  // A file that we saved as a PSD is accepted as one whatever its magnitude, if the caller also
  // says that it is a PSD.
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
  const curve = await chosenCurve(table.curves, options, label);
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
    name: options.name ?? (table.name || detectorOfCurve(curve)),
    kind,
  };
}

export async function readNoise(
  source: Source,
  options: NoiseFileOptions,
  label?: string,
): Promise<Points & { name: string }> {
  const { kind, column, name } = options;
  if (kind !== undefined) oneOf("kind", kind, KINDS);
  if (name !== undefined) text("name", name);
  if (column !== undefined && typeof column !== "string")
    integer("column", column, 0, MOST_COLUMNS);
  return withInput(
    source,
    options,
    (input) => withNoiseTable(input, (table) => readCurve(table, options, input.label)),
    label,
  );
}
