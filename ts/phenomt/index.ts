/** `chirpwave/phenomt`: the parts of IMRPhenomTHM that are of use by themselves. */

export * from "./coefficients.js";
export {
  type ConditioningOptions,
  conditionPolarizations,
  fourierTransform,
  planckWindow,
} from "./conditioning.js";
export * from "./fits.js";
export * from "./units.js";
