/**
 * `chirpwave/tidal`: the pieces of NRTidalv2 (arXiv:1905.06011), from the same code as `IMRPhenomD_NRTidalv2`.
 * Frequencies are in Hz and ascending. `params` has the masses and the tides in any spelling.
 */

import { flag, frequencyOf, invalid, knownOptions, record } from "../arguments.js";
import { finiteArray, halves } from "../arrays.js";
import { stagedRows, stageRow, withAnyMass } from "../parameters/rows.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { ComplexArray, Params } from "../types.js";
import type { AmplitudeAndPhase } from "../waveforms/plan.js";

function piece(
  name: Wasm.Correction,
  frequencies: ArrayLike<number>,
  params: Params,
): Float64Array {
  return wasm().tidalPiece(
    name,
    finiteArray("frequencies", frequencies),
    stagedRows(),
    stageRow(params),
  );
}

/** 1 up to `start`, in Hz, 0 from 1.2 times `start`, and smooth between. */
export function planckTaper(frequencies: ArrayLike<number>, start: number): Float64Array {
  return wasm().mergerTaper(
    finiteArray("frequencies", frequencies),
    frequencyOf("start", start),
    false,
  );
}

/** The derivative of `planckTaper` by `start`, in 1/Hz. */
export function planckTaperDerivative(frequencies: ArrayLike<number>, start: number): Float64Array {
  return wasm().mergerTaper(
    finiteArray("frequencies", frequencies),
    frequencyOf("start", start),
    true,
  );
}

/** 2 sqrt(5 / 64 pi) (G M / c^3)^2 / (d_L / c), in 1/Hz. It needs the masses and `d_L`. */
export function amplitudePrefactor(params: Params): number {
  return wasm().amplitudePrefactor(stagedRows(), stageRow(params));
}

/** The effective tidal coupling, kappa (equation 8). Of the masses it needs only `q` or `eta`. */
export function tidalCoupling(params: Params): number {
  return wasm().tidalCoupling(stagedRows(), stageRow(withAnyMass(params)));
}

/** The frequency of the merger, in Hz (arXiv:1804.02235, equation 11). */
export function mergerFrequency(params: Params): number {
  return wasm().tidalMergerFrequency(stagedRows(), stageRow(params));
}

/** What tides add to the amplitude, in 1/Hz (equation 24). It needs `d_L` too. */
export function tidalAmplitude(frequencies: ArrayLike<number>, params: Params): Float64Array {
  return piece("amplitude", frequencies, params);
}

/** The tidal phase in radians (equation 17): the strain gains exp(-i times this). */
export function tidalPhase(frequencies: ArrayLike<number>, params: Params): Float64Array {
  return piece("phase", frequencies, params);
}

/** The 3.5PN phase of the spin-induced multipoles, with the sign of `tidalPhase`. It needs the spins too. */
export function spinPhaseCorrection(frequencies: ArrayLike<number>, params: Params): Float64Array {
  return piece("spinPhase", frequencies, params);
}

/** The spin-induced quadrupole over a black hole's (Yagi and Yunes 2013). It is 1 below 0.5. */
export function spinQuadrupole(lambda: number): number {
  if (typeof lambda === "number" && lambda >= 0 && lambda <= 1e9)
    return wasm().spinQuadrupole(lambda);
  throw invalid("lambda", lambda, "a tidal deformability from 0 to 1e9");
}

/**
 * The strain h0 of a black-hole baseline with the three corrections and the taper laid on it
 * (equation 25). `baseline` is what a model's `amplitudeAndPhase` gives, and the result is zero
 * where its amplitude is. The quadrupoles' 2PN and 3PN terms belong to a baseline, and are not added.
 */
export function applyTides(
  frequencies: ArrayLike<number>,
  baseline: AmplitudeAndPhase,
  params: Params,
  options: { readonly noTaper?: boolean | undefined } = {},
): ComplexArray {
  const grid = finiteArray("frequencies", frequencies);
  const noTaper = flag("noTaper", knownOptions("applyTides", options, ["noTaper"]).noTaper);
  const amplitude = finiteArray(
    "amplitude",
    record("baseline", baseline).amplitude,
    grid.length,
  ).slice();
  const phase = finiteArray("phase", baseline.phase, grid.length).slice();
  wasm().applyTides(grid, stagedRows(), stageRow(params), !noTaper, amplitude, phase);
  return halves(wasm().fromPolar(amplitude, phase));
}
