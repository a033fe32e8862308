/** `chirpwave/phenomt`: the parts of IMRPhenomTHM that are of use by themselves. */

export * from "./coefficients.js";
export {
  type ConditioningOptions,
  conditionPolarizations,
  fourierTransform,
  planckTaper,
  rotatePolarizations,
} from "./conditioning.js";
export * from "./fits.js";
export { IMRPhenomT, IMRPhenomTHM } from "./model.js";
export type { Mode } from "./modes.js";
export * from "./units.js";
