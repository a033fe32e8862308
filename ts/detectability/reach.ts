/**
 * How loud a source is, and how far it can be seen, by one right-angled detector in the Planck 2015
 * cosmology. Masses whose names end in `_source` are redshifted; the others are the detector's.
 */

import { knownOptions, positive, record } from "../arguments.js";
import { expectAgreement } from "../conversions/binary.js";
import { distanceFromRedshift, redshiftFromDistance } from "../conversions/cosmology.js";
import type { PowerSpectrum } from "../data/data.js";
import { ChirpwaveError } from "../errors.js";
import type { Waveform } from "../models/source.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { INCLINATIONS, Loudness, type SourceSnrOptions } from "./loudness.js";

export interface DetectionOptions extends SourceSnrOptions {
  /** The SNR that counts as a detection. 8 by default. */
  readonly threshold?: number | undefined;
}

export interface Horizon {
  /** The luminosity distance, in Mpc. */
  readonly distance: number;
  readonly redshift: number;
}

const MASSES = ["m_1", "m_2", "M_c", "M"] as const;
const GREATEST_REDSHIFT = 1000;
const SHELLS = 48;
/** For the range, the model is evaluated at steps of this in ln(1 + z), and interpolated. */
const REDSHIFT_STEP = 0.05;

const hasSourceMasses = (source: Params): boolean =>
  MASSES.some((name) => record("source", source)[`${name}_source`] !== undefined);

/** The source's own masses as the detector sees them from a redshift, in place of any others. */
function redshifted(source: Params, redshift: number): Record<string, number> {
  const params = { ...source };
  for (const name of MASSES) {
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
  for (const name of [...MASSES, "d_L"]) expectAgreement(name, source[name], params[name]);
  return { ...params, ...rest };
}

/** The SNR of a source overhead, with h+ along the arms. It is face-on unless `iota` is given. */
export function sourceSnr(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: SourceSnrOptions = {},
): number {
  const loudness = new Loudness(model, psd, knownOptions("sourceSnr", options, ["fMin", "fMax"]));
  const params = observedParameters(source);
  const view = { iota: params.iota ?? 0, phase_c: params.phase_c ?? 0 };
  return Math.sqrt(loudness.power(params, view));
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

/** The products over all orientations with the masses of a redshift, but at 1 Mpc. */
function productsOf(loudness: Loudness, source: Params): (redshift: number) => Float64Array {
  if (hasSourceMasses(source)) {
    return (redshift) => loudness.overOrientations({ ...redshifted(source, redshift), d_L: 1 });
  }
  throw new ChirpwaveError("MISSING_PARAMETER", {
    problem: "A horizon or a range needs the source's own masses, before any redshift.",
    remedy: "Give m_1_source and m_2_source, or M_c_source or M_source with q or eta.",
  });
}

function horizonOf(products: (redshift: number) => Float64Array, threshold: number): Horizon {
  /** How much farther than `distance` a source with that distance's redshift would be seen. */
  const surplus = (distance: number): number =>
    wasm().loudestSnr(products(redshiftFromDistance(distance)), INCLINATIONS) / threshold -
    distance;
  const farthest = distanceFromRedshift(GREATEST_REDSHIFT);
  let near = { distance: 0, surplus: surplus(0) };
  let far = near;
  while (far.surplus > 0) {
    if (far.distance === farthest) {
      const problem = `The source is still detected at a redshift of ${GREATEST_REDSHIFT}.`;
      throw new ChirpwaveError("OUT_OF_RANGE", { problem, remedy: "Raise the threshold." });
    }
    const distance = Math.min(farthest, far.distance + 1.5 * far.surplus, 4 * far.distance + 1e4);
    [near, far] = [far, { distance, surplus: surplus(distance) }];
    if (far.surplus > 0 && far.surplus < 1e-6 * distance) break;
  }
  // The Illinois form of regula falsi.
  for (let step = 0; step < 60 && Math.abs(far.surplus) > 1e-6 * far.distance; step++) {
    const share = far.surplus / (far.surplus - near.surplus);
    const distance = far.distance + share * (near.distance - far.distance);
    const next = { distance, surplus: surplus(distance) };
    near = next.surplus * far.surplus < 0 ? far : { ...near, surplus: near.surplus / 2 };
    far = next;
  }
  return { distance: far.distance, redshift: redshiftFromDistance(far.distance) };
}

/** Where such a source, overhead and at its best orientation, first falls to the threshold. */
export function horizon(
  model: Waveform,
  source: Params,
  psd: PowerSpectrum,
  options: DetectionOptions = {},
): Horizon {
  const { loudness, threshold } = detector(model, psd, options);
  return horizonOf(productsOf(loudness, source), threshold);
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
  const { loudness, threshold } = detector(model, psd, options);
  const products = productsOf(loudness, source);
  const depth = Math.log1p(horizonOf(products, threshold).redshift);
  const steps = Math.ceil(depth / REDSHIFT_STEP);
  const redshiftAt = (share: number): number => Math.expm1(share * depth);
  const nodes = Array.from({ length: steps + 1 }, (_, i) => products(redshiftAt(i / (steps || 1))));
  const comoving = (z: number): number => distanceFromRedshift(z) / (1 + z);
  let cube = 0;
  for (let shell = 0; shell < SHELLS && steps > 0; shell++) {
    const [inner = 0, z = 0, outer = 0] = [0, 0.5, 1].map((x) => redshiftAt((shell + x) / SHELLS));
    const place = ((shell + 0.5) / SHELLS) * steps;
    const [before, after] = nodes.slice(Math.floor(place)) as [Float64Array, Float64Array];
    const mixed = before.map((value, i) => value + (place % 1) * ((after[i] as number) - value));
    const share = wasm().detectedShare(mixed, INCLINATIONS, threshold * distanceFromRedshift(z));
    cube += (share * (comoving(outer) ** 3 - comoving(inner) ** 3)) / (1 + z);
  }
  return Math.cbrt(cube);
}
