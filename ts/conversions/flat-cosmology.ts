/** The ways to name a cosmology. */

import { finite, invalid, knownOptions } from "../arguments.js";

/** A flat universe of matter and a cosmological constant. `H0` is in km/s/Mpc. */
export interface FlatCosmology {
  readonly H0: number;
  readonly Om0: number;
}

/** "Planck15" is Astropy's, with radiation. "Planck15_LAL" is that of the catalogues. */
export type Cosmology = "Planck15" | "Planck15_LAL" | FlatCosmology;

/** Undefined for "Planck15", which is Rust's default. */
export function flatCosmologyOf(cosmology: Cosmology = "Planck15"): FlatCosmology | undefined {
  if (cosmology === "Planck15") return undefined;
  if (cosmology === "Planck15_LAL") return Object.freeze({ H0: 67.9, Om0: 0.3065 });
  if (typeof cosmology !== "object" || cosmology === null)
    throw invalid("cosmology", cosmology, '"Planck15", "Planck15_LAL" or { H0, Om0 }');
  const { H0, Om0 } = knownOptions("A cosmology", cosmology, ["H0", "Om0"]);
  if (!(finite("H0", H0) >= 1 && H0 <= 1000)) throw invalid("H0", H0, "1 to 1,000 km/s/Mpc");
  if (!(finite("Om0", Om0) >= 0 && Om0 <= 1)) throw invalid("Om0", Om0, "a share from 0 to 1");
  return Object.freeze({ H0, Om0 });
}
