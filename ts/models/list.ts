/** The one list of the built-in models, from which workers, the command line and the page take theirs. */

import { IMRPhenomT, IMRPhenomTHM } from "../phenomt/model.js";
import { PostNewtonian } from "../pn/model.js";
import { IMRPhenomD, IMRPhenomD_NRTidalv2, IMRPhenomXAS, TaylorF2 } from "./presets.js";

/** The frequency-domain models of one aligned mode, by name. These have `h0`. */
export const waveformPresets = Object.freeze({
  IMRPhenomD,
  IMRPhenomXAS,
  IMRPhenomD_NRTidalv2,
  TaylorF2,
});

/** Every built-in model, by name. */
export const waveformModels = Object.freeze({
  ...waveformPresets,
  IMRPhenomT,
  IMRPhenomTHM,
  PostNewtonian,
});
