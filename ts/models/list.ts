/** The one list of the built-in models, from which workers, the command line and the page take theirs. */

import { IMRPhenomT, IMRPhenomTHM } from "../phenomt/model.js";
import { PostNewtonian } from "../pn/model.js";
import { IMRPhenomPv2, IMRPhenomXP, IMRPhenomXP_NRTidalv3, IMRPhenomXPHM } from "./precessing.js";
import {
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  IMRPhenomXAS,
  IMRPhenomXAS_NRTidalv3,
  IMRPhenomXHM,
  TaylorF2,
} from "./presets.js";

/** The frequency-domain models of one aligned mode, by name. These have `h0`. */
export const waveformPresets = Object.freeze({
  IMRPhenomD,
  IMRPhenomXAS,
  IMRPhenomD_NRTidalv2,
  TaylorF2,
  IMRPhenomXAS_NRTidalv3,
});

/** Every built-in model, by name. */
export const waveformModels = Object.freeze({
  ...waveformPresets,
  IMRPhenomXHM,
  IMRPhenomXP,
  IMRPhenomXPHM,
  IMRPhenomXP_NRTidalv3,
  IMRPhenomPv2,
  IMRPhenomT,
  IMRPhenomTHM,
  PostNewtonian,
});
