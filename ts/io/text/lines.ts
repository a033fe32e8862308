/** The lines of a text file, a batch at a time, so that a long file is never held whole. */

import { withinLimit } from "../../arguments.js";
import { corrupt, invalidFile } from "../faults.js";
import { MOST_LINE_LENGTH } from "../limits.js";
import { headOf, type Input } from "../source.js";
import { decodeChunks } from "./decode.js";

export interface Batch {
  readonly lines: readonly string[];
  /** The number of the first line, from 1. */
  readonly first: number;
  /** Whether this is the file's last line, and no line break ends it. */
  readonly unterminated: boolean;
}

const BINARY = /[^\P{Cc}\t\n\v\f\r\u0080-\u009f]/u;
const LINE_FEED = 10;
/** DOS ends a file with this character. */
const END_OF_FILE = "\x1a";

const isTooLong = (line: string): boolean => line.length > MOST_LINE_LENGTH;

function requireText(lines: readonly string[], first: number, label: string): void {
  const bad = lines.findIndex((line) => isTooLong(line) || BINARY.test(line));
  if (bad < 0) return;
  if (!BINARY.test(lines[bad] as string)) {
    const problem = `Line ${first + bad} of ${label} is longer than ${MOST_LINE_LENGTH} characters.`;
    throw invalidFile(problem, "Save it as a table with one row to a line.");
  }
  if (first + bad > 3) throw corrupt(label, `line ${first + bad} is not text`);
  throw invalidFile(
    `${label} is not text, HDF5, a frame file or a NumPy file.`,
    "Save it in one of these formats, gzipped or not.",
  );
}

/** Refuses a file past the limit in the time it takes to count its lines, long before they are parsed. */
export async function requireFewLines(input: Input, most: number): Promise<void> {
  const breaksIn = (chunk: Uint8Array): number => {
    let count = 0;
    for (let at = 0; at < chunk.length; at++) count += Number(chunk[at] === LINE_FEED);
    return count;
  };
  let lines = 0;
  for await (const chunk of input.stream()) {
    lines += breaksIn(chunk);
    withinLimit(`The number of lines so far in ${input.label}`, lines, most, "Split it.");
  }
}

export async function* linesOf(input: Input): AsyncGenerator<Batch> {
  const head = await headOf(input.stream(), 2 ** 16);
  let [rest, first] = ["", 1];
  for await (const piece of decodeChunks(input.stream(), head)) {
    const text = (rest + piece).replaceAll(END_OF_FILE, "");
    // A carriage return at the end may be half of a line break, so it waits for the next piece.
    const lines = text.includes("\r") ? text.split(/\r{0,2}\n|\r(?!\r?$)/) : text.split("\n");
    if (BINARY.test(text) || lines.some(isTooLong)) requireText(lines, first, input.label);
    rest = lines.pop() ?? "";
    yield { lines, first, unterminated: false };
    first += lines.length;
  }
  if (rest) yield { lines: [rest], first, unterminated: !rest.endsWith("\r") };
}
