/** The built-in models. docs/waveforms.md gives each one's domain and calibrated range. */

import { flag, knownOptions } from "../arguments.js";
import { FrequencyDomainModel, type ModelOptions } from "../waveforms/model.js";

/** Black holes with aligned spins (arXiv:1508.07250, 1508.07253). It ends at Mf = 0.2. */
export class IMRPhenomD extends FrequencyDomainModel {
  constructor(options: ModelOptions = {}) {
    super("IMRPhenomD", knownOptions("IMRPhenomD", options, ["fRef"]));
  }
}

/** Black holes with aligned spins, more accurately (arXiv:2001.11412). It ends at Mf = 0.3. */
export class IMRPhenomXAS extends FrequencyDomainModel {
  constructor(options: ModelOptions = {}) {
    super("IMRPhenomXAS", knownOptions("IMRPhenomXAS", options, ["fRef"]));
  }
}

export interface TidalModelOptions extends ModelOptions {
  /** Leaves out the taper that ends the signal between 1 and 1.2 times the merger frequency. */
  readonly noTaper?: boolean | undefined;
}

/** Neutron stars: IMRPhenomD with the tides of arXiv:1905.06011. */
export class IMRPhenomD_NRTidalv2 extends FrequencyDomainModel {
  constructor(options: TidalModelOptions = {}) {
    const name = "IMRPhenomD_NRTidalv2";
    const { fRef, noTaper } = knownOptions(name, options, ["fRef", "noTaper"]);
    super(name, { fRef, noTaper: flag("noTaper", noTaper) });
  }

  get noTaper(): boolean {
    return "noTaper" in this.lineage.recipe.options && this.lineage.recipe.options.noTaper === true;
  }
}

/** The post-Newtonian inspiral with spins and tides. It has no merger and no cutoff. */
export class TaylorF2 extends FrequencyDomainModel {
  constructor(options: ModelOptions = {}) {
    super("TaylorF2", knownOptions("TaylorF2", options, ["fRef"]));
  }
}
