/** A file as it was typed, [DETECTOR=]PATH[#CHOICE], and what it says of itself. */

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { ChirpwaveError, Detector, type Source } from "../index.js";
import { splitDetector } from "./settings.js";

export interface NamedFile {
  readonly detector: string | undefined;
  readonly path: string;
  /** What to read, which can be read more than once. */
  readonly source: Source;
  /** The channel or column. */
  readonly choice: string | undefined;
}

const NAMES: readonly string[] = Detector.presetNames;

export const isDetector = (name: string): boolean => NAMES.includes(name);

function statusOf(path: string): ReturnType<typeof statSync> {
  return existsSync(path) ? statSync(path) : undefined;
}

export function namedFile(typed: string): NamedFile {
  const { detector, path: whole } = splitDetector(typed);
  const mark = whole.lastIndexOf("#");
  const hasChoice = mark > 0 && !existsSync(whole);
  const path = hasChoice ? whole.slice(0, mark) : whole;
  const source = statusOf(path)?.isFIFO() ? new File([readFileSync(path)], path) : path;
  return { detector, path, source, choice: hasChoice ? whole.slice(mark + 1) : undefined };
}

/** The files in a folder, by name, or undefined if it is no folder. */
export function filesIn(folder: NamedFile): NamedFile[] | undefined {
  if (!statusOf(folder.path)?.isDirectory()) return undefined;
  return readdirSync(folder.path)
    .filter((name) => !name.startsWith("."))
    .sort()
    .map((name) => join(folder.path, name))
    .filter((path) => statusOf(path)?.isFile())
    .map((path) => ({ ...folder, path, source: path }));
}

/** The detector that was given, else the one in the file's metadata, else the only one in its name. */
export function detectorOf({ detector, path }: NamedFile, inMetadata: string): string {
  const words = basename(path)
    .toUpperCase()
    .split(/[^A-Z0-9]+/);
  const [inName, another] = NAMES.filter((name) => words.includes(name));
  const name =
    detector ?? (isDetector(inMetadata) ? inMetadata : undefined) ?? (another ? undefined : inName);
  if (name) return name;
  throw new ChirpwaveError("AMBIGUOUS_FILE", {
    problem: `${path} does not say which detector it is from.`,
    remedy: `Put the detector before it, as in H1=${path}.`,
  });
}

/** The library's remedies name its options; these are their forms on the command line. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^Set (channel|column) to one of/, "End the path with # and the $1, one of"],
  [/^Give samplingFrequency and startTime, add/, "Add"],
  [/^Give it as (asd|psd), or leave the kind out/, "Give it with --$1"],
];

export async function inCommandWords<T>(reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof ChirpwaveError)) throw error;
    const remedy = REMEDIES.reduce((text, [from, to]) => text.replace(from, to), error.remedy);
    throw new ChirpwaveError(error.code, { ...error, remedy, cause: error });
  }
}
