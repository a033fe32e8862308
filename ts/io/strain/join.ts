/** One series from pieces, which may come in any order, overlap, or leave gaps. */

import { withinLimit } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { shownSpan, shownTime, stepsBetween, type TimeGrid } from "../../grid.js";
import { invalidFile } from "../faults.js";
import { MOST_SAMPLES } from "../limits.js";

export interface Readable extends TimeGrid {
  read(first: number, count: number): Promise<Float64Array>;
}

export interface Piece extends Readable {
  /** Where it came from, for messages. */
  readonly label: string;
}

/** Gaps are filled with NaN up to this many samples in all: 4096 s at 4096 Hz. */
const MOST_MISSING_SAMPLES = 2 ** 24;

interface Placed extends Piece {
  /** The index of its first sample in the whole. */
  readonly at: number;
}

function placed(piece: Piece, origin: Piece): Placed {
  const { label, startTime, deltaT } = piece;
  const problem = `${origin.label} and ${label} cannot be joined:`;
  if (!(Math.abs(deltaT / origin.deltaT - 1) < 1e-9)) {
    const rates = `they are sampled at ${1 / origin.deltaT} and ${1 / deltaT} Hz.`;
    throw invalidFile(`${problem} ${rates}`, "Give data of one sampling frequency.");
  }
  const at = stepsBetween(origin.startTime, startTime, origin.deltaT);
  if (Number.isInteger(at)) return { ...piece, at };
  const offset = `GPS ${shownTime(startTime)} lies between samples of the first.`;
  throw invalidFile(`${problem} ${offset}`, "Give data on one grid of times.");
}

function requireFewMissing(parts: readonly Placed[], first: number, count: number): void {
  let covered = first;
  let missing = 0;
  for (const { at, length, startTime, deltaT } of parts) {
    missing += Math.max(0, Math.min(at, first + count) - covered);
    if (missing > MOST_MISSING_SAMPLES) {
      const gap = shownSpan({ start: startTime - (at - covered) * deltaT, end: startTime });
      throw new ChirpwaveError("LIMIT_EXCEEDED", {
        problem: `There is no data from ${gap}, which is too long a gap: the limit is ${MOST_MISSING_SAMPLES} samples in all.`,
        remedy: "Give files that follow one another, or a start and an end.",
      });
    }
    covered = Math.max(covered, at + length);
  }
}

/** Copies `values` in at `offset`. Where both have a sample, they must agree. */
function merge(whole: Float64Array, values: Float64Array, offset: number): number | undefined {
  for (let index = 0; index < values.length; index++) {
    const [old, value] = [whole[offset + index] as number, values[index] as number];
    if (Number.isNaN(old)) whole[offset + index] = value;
    else if (old !== value && !Number.isNaN(value)) return offset + index;
  }
  return undefined;
}

export function joined(pieces: readonly Piece[]): Readable {
  const [origin, ...later] = pieces.toSorted((a, b) => a.startTime - b.startTime) as [
    Piece,
    ...Piece[],
  ];
  const { startTime, deltaT } = origin;
  if (later.length === 0) return { startTime, deltaT, length: origin.length, read: origin.read };
  const parts = [origin, ...later].map((piece) => placed(piece, origin));
  const read = async (first: number, count: number): Promise<Float64Array> => {
    requireFewMissing(parts, first, count);
    withinLimit("The number of samples", count, MOST_SAMPLES, "Give a start and an end.");
    const whole = new Float64Array(count).fill(NaN);
    for (const part of parts) {
      const from = Math.max(first, part.at);
      const to = Math.min(first + count, part.at + part.length);
      if (from >= to) continue;
      const clash = merge(whole, await part.read(from - part.at, to - from), from - first);
      if (clash === undefined) continue;
      const time = shownTime(startTime + (first + clash) * deltaT);
      const problem = `${part.label} overlaps other data, and differs from it at GPS ${time}.`;
      throw invalidFile(problem, "Give files of one detector and one release.");
    }
    return whole;
  };
  const length = parts.reduce((end, part) => Math.max(end, part.at + part.length), 0);
  return { startTime, deltaT, length, read };
}
