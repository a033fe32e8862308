/** `chirpwave/phenomt`: the parts of IMRPhenomTHM that are of use by themselves. */

export * from "../conversions/units.js";
export {
  type ConditioningOptions,
  conditionPolarizations,
  fourierTransform,
  planckWindow,
} from "../waveforms/conditioning.js";
export * from "./coefficients.js";
export * from "./fits.js";
