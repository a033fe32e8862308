/** A Jacobian at equal masses, where the derivative by `eta` diverges and all others exist. */

import { ChirpwaveError } from "../errors.js";

/**
 * The derivatives by name. `differentiate` gives them for all parameters but those that it is told
 * to hold fixed. Where that by `eta` does not exist, it is not listed, and reading it throws.
 */
export function existingDerivatives<T>(
  differentiate: (held: readonly string[]) => Record<string, T>,
): Record<string, T> {
  try {
    return differentiate([]);
  } catch (error) {
    if (!(error instanceof ChirpwaveError && error.code === "NOT_DIFFERENTIABLE")) throw error;
    return Object.defineProperty(differentiate(["eta"]), "eta", {
      get(): never {
        throw error;
      },
    });
  }
}
