import { HeterodynedTransientLikelihoodFD } from "./heterodyned.js";
import { TransientLikelihoodFD } from "./transient.js";

/** The likelihoods of detector data by name. */
export const likelihoodPresets = Object.freeze({
  TransientLikelihoodFD,
  HeterodynedTransientLikelihoodFD,
});
