/**
 * How loud a source is, and how far it can be seen, by one right-angled detector in the Planck 2015
 * cosmology. Masses whose names end in `_source` are redshifted; the others are the detector's.
 */

import { knownOptions, positive, record } from "../arguments.js";
import { expectAgreement } from "../conversions/binary.js";
import { distanceFromRedshift, redshiftFromDistance } from "../conversions/cosmology.js";
import type { PowerSpectrum } from "../data/data.js";
import { ChirpwaveError } from "../errors.js";
import type { Waveform } from "../models/kinds.js";
import { SCALED_MASSES } from "../parameters/vocabulary.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { Loudness, type SourceSnrOptions } from "./loudness.js";
import { INCLINATIONS } from "./views.js";

export interface DetectionOptions extends SourceSnrOptions {
  /** The SNR that counts as a detection. 8 by default. */
  readonly threshold?: number | undefined;
}

export interface Horizon {
  /** The luminosity distance, in Mpc. */
  readonly distance: number;
  readonly redshift: number;
}

const hasSourceMasses = (source: Params): boolean =>
  SCALED_MASSES.some((name) => record("source", source)[`${name}_source`] !== undefined);

/** The source's own masses as the detector sees them from a redshift, in place of any others. */
function redshifted(source: Params, redshift: number): Record<string, number> {
  const params = { ...source };
  for (const name of SCALED_MASSES) {
    const [key, mass] = [`${name}_source`, source[`${name}_source`]];
    delete params[name];
    delete params[key];
    if (mass !== undefined) params[name] = positive(key, mass) * (1 + redshift);
  }
  return params;
}

/** The library's parameters, from `d_L` or `redshift` and the masses in either frame. */
export function observedParameters(source: Params): Record<string, number> {
  const { redshift, ...rest } = record("source", source);
  if (redshift === undefined && !hasSourceMasses(source)) return rest;
  if ((redshift ?? source.d_L) === undefined) {
    const problem = "Masses in the source's frame need a distance.";
    throw new ChirpwaveError("MISSING_PARAMETER", { problem, remedy: "Give d_L or redshift." });
  }
  const z = positive("redshift", redshift ?? redshiftFromDistance(positive("d_L", source.d_L)));
  const masses = hasSourceMasses(source) ? redshifted(rest, z) : rest;
  const params: Record<string, number> = { ...masses, d_L: distanceFromRedshift(z) };
  for (const name of [...SCALED_MASSES, "d_L"]) expectAgreement(name, source[name], params[name]);
  return { ...params, ...rest };
}

/** The SNR of a source overhead, with h+ along the arms. It is face-on unless `iota` or `theta_jn` is given. */
export function sourceSnr(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: SourceSnrOptions = {},
): number {
  const loudness = new Loudness(model, psd, knownOptions("sourceSnr", options, ["fMin", "fMax"]));
  return Math.sqrt(loudness.power(observedParameters(source)));
}

function detector(
  model: Waveform,
  psd: PowerSpectrum,
  options: DetectionOptions,
): { loudness: Loudness; threshold: number } {
  const { threshold = 8 } = knownOptions("This call", options, ["fMin", "fMax", "threshold"]);
  return {
    loudness: new Loudness(model, psd, options),
    threshold: positive("threshold", threshold),
  };
}

/** Of such sources at that distance, in all directions and orientations, the share that is detected. */
export function detectedFraction(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: DetectionOptions = {},
): number {
  const { loudness, threshold } = detector(model, psd, options);
  const products = loudness.overOrientations(observedParameters(source));
  return wasm().detectedShare(products, INCLINATIONS, threshold);
}

/** The horizon or the range in Mpc. Rust asks for the products of each redshift's masses, at 1 Mpc. */
function reachOf(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: DetectionOptions,
  measure: "horizon" | "range",
): number {
  const { loudness, threshold } = detector(model, psd, options);
  if (!hasSourceMasses(source)) {
    throw new ChirpwaveError("MISSING_PARAMETER", {
      problem: "A horizon or a range needs the source's own masses, before any redshift.",
      remedy: "Give m_1_source and m_2_source, or M_c_source or M_source with q or eta.",
    });
  }
  const products = measure === "range" ? "overOrientations" : "atBestOrientation";
  const atRedshift = (redshift: number): Float64Array =>
    loudness[products]({ ...redshifted(source, redshift), d_L: 1 });
  return wasm().reach({ atRedshift }, INCLINATIONS, threshold, measure === "range");
}

/** Where such a source, overhead and at its best orientation, first falls to the threshold. */
export function horizon(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: DetectionOptions = {},
): Horizon {
  const distance = reachOf(model, source, psd, options, "horizon");
  return { distance, redshift: redshiftFromDistance(distance) };
}

/**
 * The radius in Mpc of a sphere as large as the comoving volume in which such sources are detected,
 * with their rate slowed by 1 + z (Chen et al., arXiv:1709.08079).
 */
export function detectionRange(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: DetectionOptions = {},
): number {
  return reachOf(model, source, psd, options, "range");
}
