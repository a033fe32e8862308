import { invalid, items } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";

/** The indices (l, m) of a spherical harmonic. */
export type Mode = readonly [l: number, m: number];

/** In the order of Rust's list. */
export const MODES: readonly Mode[] = Object.freeze(
  (
    [
      [2, 2],
      [2, 1],
      [3, 3],
      [4, 4],
      [5, 5],
    ] as const
  ).map((mode) => Object.freeze(mode)),
);

/** The place of a mode in a list. */
export function indexOfMode(mode: unknown, choices: readonly Mode[] = MODES): number {
  const isPair = Array.isArray(mode) && mode.length === 2 && mode.every(Number.isInteger);
  if (!isPair) throw invalid("A mode", mode, "a pair [l, m] of whole numbers, such as [2, 2]");
  const [l, m] = mode as [number, number];
  const index = choices.findIndex((choice) => choice[0] === l && choice[1] === m);
  if (index >= 0) return index;
  const isMirror = choices.some((choice) => choice[0] === l && choice[1] === -m);
  throw new ChirpwaveError(isMirror ? "INVALID_ARGUMENT" : "UNSUPPORTED_PHYSICS", {
    problem: isMirror
      ? `The mode (${l},${m}) follows by symmetry from (${l},${-m}), and is not chosen by itself.`
      : `IMRPhenomTHM has no mode (${l},${m}).`,
    remedy: `Choose from ${choices.map((choice) => `[${choice.join(", ")}]`).join(", ")}.`,
    value: mode,
  });
}

/** The `modes` option as a bit for each of `MODES`. */
export function maskOfModes(modes: unknown): number {
  if (modes === "all") return 2 ** MODES.length - 1;
  if (!Array.isArray(modes) || modes.length === 0) {
    throw invalid("modes", modes, '"all" or a list of at least one mode, such as [[2, 2], [3, 3]]');
  }
  return items("modes", modes, "a list").reduce(
    (mask: number, mode) => mask | (1 << indexOfMode(mode)),
    0,
  );
}

export function indicesIn(mask: number): number[] {
  return [...MODES.keys()].filter((index) => (mask >> index) & 1);
}
