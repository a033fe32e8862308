import { TransientLikelihoodFD } from "../likelihood/transient.js";
import { HeterodynedTransientLikelihoodFD } from "./heterodyned.js";

/** The likelihoods of detector data by name. */
export const likelihoodPresets = Object.freeze({
  TransientLikelihoodFD,
  HeterodynedTransientLikelihoodFD,
});
