/** The option `modes`, and arguments that name one mode. */

import { invalid, items } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { ComplexArray } from "../types.js";

/** The indices (l, m) of a spherical harmonic. */
export type Mode = readonly [l: number, m: number];

/** One mode as a complex series. */
export interface ComplexMode extends ComplexArray {
  l: number;
  m: number;
}

/** The modes that one model has, in the order of its results. */
export class ModeChoices {
  readonly all: readonly Mode[];
  readonly #model: string;

  constructor(model: string, modes: readonly Mode[]) {
    this.#model = model;
    this.all = Object.freeze(modes.map((mode) => Object.freeze(mode)));
  }

  indexOf(mode: unknown): number {
    const isPair = Array.isArray(mode) && mode.length === 2 && mode.every(Number.isInteger);
    if (!isPair) throw invalid("A mode", mode, "a pair [l, m] of whole numbers, such as [2, 2]");
    const [l, m] = mode as [number, number];
    const index = this.all.findIndex((choice) => choice[0] === l && choice[1] === m);
    if (index >= 0) return index;
    const isMirror = this.all.some((choice) => choice[0] === l && choice[1] === -m);
    throw new ChirpwaveError(isMirror ? "INVALID_ARGUMENT" : "UNSUPPORTED_PHYSICS", {
      problem: isMirror
        ? `The mode (${l},${m}) follows by symmetry from (${l},${-m}), and is not chosen by itself.`
        : `${this.#model} has no mode (${l},${m}).`,
      remedy: `Choose from ${this.all.map((choice) => `[${choice.join(", ")}]`).join(", ")}.`,
      value: mode,
    });
  }

  /** What the option `modes` chooses: each mode once, and in their order. */
  chosen(modes: unknown = "all"): readonly Mode[] {
    if (modes === "all") return this.all;
    if (!Array.isArray(modes) || modes.length === 0) {
      throw invalid(
        "modes",
        modes,
        '"all" or a list of at least one mode, such as [[2, 2], [3, 3]]',
      );
    }
    const indices = items("modes", modes, "a list").map((mode) => this.indexOf(mode));
    return Object.freeze(this.all.filter((_, index) => indices.includes(index)));
  }
}

/** The modes of the IMRPhenomX family, as a model of this name offers them. */
export const phenomXModes = (name: string): ModeChoices =>
  new ModeChoices(name, [
    [2, 2],
    [2, 1],
    [3, 3],
    [3, 2],
    [4, 4],
  ]);
