/** What `PowerSpectrum` is built on: its options, its grids and the simulation of Gaussian noise. */

import {
  floats,
  invalid,
  knownOptions,
  positive,
  seedOf,
  text,
  withinLimit,
} from "../arguments.js";
import { requireAscending } from "../grid.js";
import { zipCrc } from "../io/checksums.js";
import { MOST_ROWS } from "../io/limits.js";
import { wasm } from "../runtime/wasm.js";
import { subjectOf } from "./names.js";

export function checkedGrid(frequencies: unknown): Float64Array {
  const grid = floats("frequencies", frequencies);
  withinLimit("The number of frequencies", grid.length, MOST_ROWS, "Use a coarser grid.");
  return requireAscending("frequencies", grid);
}

export interface PowerSpectrumInit {
  /** In Hz, strictly ascending. */
  readonly frequencies: Float64Array | ArrayLike<number>;
  /** One-sided power, in 1/Hz. A value need be positive and finite only where it is used. */
  readonly values: Float64Array | ArrayLike<number>;
  readonly name?: string | undefined;
}

export interface SimulationOptions {
  /** In seconds: a whole number of samples. */
  readonly duration: number;
  readonly samplingFrequency: number;
  readonly startTime?: number | undefined;
  readonly seed: number;
  /** By default the spectrum's. Different names give independent noise from one seed. */
  readonly name?: string | undefined;
}

export const INTERPOLATIONS = [
  "linear",
  "log",
  "nearest",
  "nearest-up",
  "previous",
  "next",
  "zero",
  "slinear",
  "quadratic",
  "cubic",
] as const;

/** The kinds of SciPy's `interp1d`, and "log": a straight line on logarithmic axes. */
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** 4097 frequencies from 5 to 8192 Hz, evenly spaced in their logarithm. */
export function designCurveGrid(): Float64Array {
  // 5 (8192 / 5)^(row / 4096) by square roots, which unlike powers round alike in every engine.
  const logarithmic = (_: unknown, row: number): number => {
    let power = 1;
    for (let bit = 0; bit <= 12; bit++)
      power = Math.sqrt(power) * ((row >> bit) & 1 ? 8192 / 5 : 1);
    return 5 * power;
  };
  return Float64Array.from({ length: 4097 }, logarithmic);
}

export function simulatedNoise(
  psd: { readonly frequencies: Float64Array; readonly values: Float64Array; readonly name: string },
  options: SimulationOptions,
): { td: Float64Array; deltaT: number; startTime: number | undefined; name: string } {
  const known = ["duration", "samplingFrequency", "startTime", "seed", "name"] as const;
  const { duration, samplingFrequency, startTime, seed } = knownOptions(
    "simulateData",
    options,
    known,
  );
  const name = text("name", options.name ?? psd.name);
  const deltaT = 1 / positive("samplingFrequency", samplingFrequency);
  const exact = positive("duration", duration) * samplingFrequency;
  const length = Math.round(exact);
  if (length < 2 || Math.abs(exact - length) > 1e-6) {
    throw invalid("duration", duration, `two or more whole samples of ${deltaT} s`);
  }
  wasm().checkTransformLength(length);
  const stream = BigInt(zipCrc(new TextEncoder().encode(name)));
  const curve = [psd.frequencies, psd.values, subjectOf("PSD", psd.name)] as const;
  const td = wasm().simulateNoise(...curve, length, deltaT, seedOf(seed), stream);
  return { td, deltaT, startTime, name };
}
