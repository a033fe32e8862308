/** A time-domain model in the frequency domain, as a likelihood needs it. */

import { frequencyOf, knownOptions, withinLimit } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { borrowing, SharedRows } from "../runtime/ownership.js";
import type { Wasm } from "../runtime/wasm.js";
import type { ComplexArray, Params, Polarizations } from "../types.js";

const HIGHEST_BIN = 2 ** 23;

/** The multiples of `deltaF` from `fMin` to `fMax`, both included, all in Hz. */
export interface SpectrumOptions {
  readonly fMin: number;
  readonly fMax: number;
  readonly deltaF: number;
}

export interface Spectrum extends Polarizations {
  frequencies: Float64Array;
}

/** Whole multiples of `deltaF`, ascending but not always all of them. Below `fMin` nothing is needed. */
export interface SpectralGrid {
  readonly frequencies: Float64Array;
  readonly deltaF: number;
  readonly fMin: number;
}

/** A model on one grid. What `evaluate` returns need only last until its next call. */
export interface SpectralSource {
  evaluate(params: Params): Polarizations;
  dispose(): void;
}

interface Band {
  readonly spacing: number;
  readonly first: number;
  readonly count: number;
}

function bandOf(options: SpectrumOptions): Band {
  const names = ["fMin", "fMax", "deltaF"] as const;
  knownOptions("spectrum", options, names);
  const checked = (name: keyof SpectrumOptions): number => frequencyOf(name, options[name]);
  const [fMin, fMax, spacing] = [checked("fMin"), checked("fMax"), checked("deltaF")];
  const first = Math.ceil((fMin / spacing) * (1 - 1e-12));
  const last = Math.floor((fMax / spacing) * (1 + 1e-12));
  withinLimit("fMax over deltaF", last, HIGHEST_BIN, "Lower fMax or raise deltaF.");
  if (last >= first) return { spacing, first, count: last - first + 1 };
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `No multiple of deltaF = ${spacing} Hz lies from fMin = ${fMin} Hz to fMax = ${fMax} Hz.`,
    remedy: "Widen the band.",
    value: fMax,
  });
}

/** `write` fills four rows, each as long as the band. */
export function spectrumOf(
  options: SpectrumOptions,
  write: (spacing: number, first: number, out: Wasm.Floats) => void,
): Spectrum {
  const { spacing, first, count } = bandOf(options);
  return borrowing(new SharedRows(4, count), (rows) => {
    write(spacing, first, rows.floats);
    const part = (row: number): ComplexArray => ({
      re: rows.row(row).slice(),
      im: rows.row(row + 1).slice(),
    });
    const frequencies = new Float64Array(count);
    for (let index = 0; index < count; index++) frequencies[index] = (first + index) * spacing;
    return { frequencies, plus: part(0), cross: part(2) };
  });
}

/** A time-domain model for a likelihood or an injection. It is zero below the grid's `fMin`. */
export function spectralSourceOn(
  { frequencies, deltaF, fMin }: SpectralGrid,
  spectrum: (params: Params, band: SpectrumOptions) => Polarizations,
): SpectralSource {
  const options = { fMin: Math.max(fMin, deltaF), fMax: frequencies.at(-1) as number, deltaF };
  const { first, count } = bandOf(options);
  const bins = Int32Array.from(frequencies, (frequency) => Math.round(frequency / deltaF) - first);
  const isWhole = bins.length === count && bins[0] === 0;
  const picked = (values: Float64Array): Float64Array =>
    isWhole ? values : frequencies.map((_, index) => values[bins[index] as number] ?? 0);
  const part = ({ re, im }: ComplexArray): ComplexArray => ({ re: picked(re), im: picked(im) });
  return {
    evaluate(params) {
      const { plus, cross } = spectrum(params, options);
      return { plus: part(plus), cross: part(cross) };
    },
    dispose: () => undefined,
  };
}
