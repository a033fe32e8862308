/** The warnings that models have in common. */

import type { Warning } from "../types.js";

/** `excesses` are the sentences of Rust's `Calibration`. */
export function calibrationWarnings(excesses: readonly string[]): Warning[] {
  return excesses.map((message) => ({ code: "OUTSIDE_CALIBRATION", message }));
}

/** `fate` says what becomes of the signal, and `longest` is the longest step that would do. */
export function undersampled(deltaT: number, fate: string, longest: number): Warning {
  const message = `deltaT = ${deltaT} s is too coarse for ${fate}. Give a deltaT under ${longest.toPrecision(4)} s, which is a sample rate over ${Number((1 / longest).toPrecision(4))} Hz.`;
  return { code: "UNDERSAMPLED", message };
}

/** For a step that a time-domain model's `highest` frequency outruns. */
export function aliasingWarnings(highest: number, deltaT = 0): Warning[] {
  if (2 * highest * deltaT <= 1) return [];
  const fate = `the highest mode, which reaches ${highest.toPrecision(4)} Hz and is aliased`;
  return [undersampled(deltaT, fate, 0.5 / highest)];
}
