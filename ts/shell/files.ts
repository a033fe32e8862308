/** A file as it was typed, [DETECTOR=]PATH[#CHOICE]. */

import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { ChirpwaveError, type Source } from "../index.js";
import { splitDetector } from "./values.js";

export interface NamedFile {
  readonly detector: string | undefined;
  readonly path: string;
  /** What to read, which can be read more than once. */
  readonly source: Source;
  /** The channel or column. */
  readonly choice: string | undefined;
}

function statusOf(path: string): ReturnType<typeof statSync> {
  return existsSync(path) ? statSync(path) : undefined;
}

const MOST_PIPED_BYTES = 2 ** 30;

/** A pipe can be read only once, so it is held in memory. */
function pipedFile(path: string): File {
  const descriptor = openSync(path, "r");
  const buffer = Buffer.alloc(2 ** 16);
  const parts = [] as Blob[];
  try {
    for (let size = 0; size <= MOST_PIPED_BYTES; ) {
      const count = readSync(descriptor, buffer);
      if (count === 0) return new File(parts, path);
      parts.push(new Blob([buffer.subarray(0, count)]));
      size += count;
    }
  } finally {
    closeSync(descriptor);
  }
  throw new ChirpwaveError("LIMIT_EXCEEDED", {
    problem: `The pipe ${path} gives more than the limit of ${MOST_PIPED_BYTES} bytes.`,
    remedy: "Save it as a file.",
  });
}

export function namedFile(typed: string): NamedFile {
  const { detector, path: whole } = splitDetector(typed);
  const mark = whole.lastIndexOf("#");
  const hasChoice = mark > 0 && !existsSync(whole);
  const path = hasChoice ? whole.slice(0, mark) : whole;
  const source = statusOf(path)?.isFIFO() ? pipedFile(path) : path;
  return { detector, path, source, choice: hasChoice ? whole.slice(mark + 1) : undefined };
}

/** GW150914, GW190521_074359-v2, 151012.2 and the like, unless a file in `folder` is called so. */
export function isEventName(input: string, folder = "."): boolean {
  return (
    /^([a-z]*\d{6}(_\d{6}|\.\d|[a-z]{1,2})?|blind_injection)(-v\d+)?$/i.test(input) &&
    !existsSync(resolve(folder, input))
  );
}

/** The files in a folder, by name, or undefined if it is no folder. */
export function filesIn(folder: string): string[] | undefined {
  if (!statusOf(folder)?.isDirectory()) return undefined;
  return readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statusOf(path)?.isFile());
}

/** The library's remedies name its options; these are their forms on the command line. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^Set (channel|column|dataset) to one of/, "End the path with # and the $1, one of"],
  [/^Set massRatio to .*, or rename/, "Rename"],
  [/^Give its startTime,/, "Give it with --start-time,"],
  [/^Leave startTime out/, "Leave --start-time out"],
  [/^Give samplingFrequency and startTime, add/, "Add"],
  [/^Give it as (asd|psd), or leave the kind out/, "Give it with --$1"],
  [/^Give its detector, or/, "Put the detector before it, as in H1=FILE, or"],
  [/^Give its GPS time, such as/, "Give it with --gps, such as --gps"],
  [/^Check the GPS time/, "Check --gps"],
  [/^Give a duration/, "Give a --duration"],
  [/(?<=^Give |, or )a noise curve(?=[,.])/, "a noise curve with --psd or --asd"],
];

/** The options that messages name, as they are typed. */
export const asFlags = (message: string): string =>
  message
    .replace(
      /\b(fMin|fMax|fRef|maxCalls)\b/g,
      (name) => `--${name.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`,
    )
    .replace(/(?<=\b(?:correct|Check|as) )gps\b/g, "--gps")
    .replace(/\bthe gate (?=\w+=)/g, "--gate ")
    .replace("set gate to false", "add --no-gate");

export async function inCommandWords<T>(reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof ChirpwaveError)) throw error;
    const remedy = REMEDIES.reduce((text, [from, to]) => text.replace(from, to), error.remedy);
    throw new ChirpwaveError(error.code, { ...error, remedy: asFlags(remedy), cause: error });
  }
}
