/** The built-in models. docs/waveforms.md gives each one's domain and calibrated range. */

import { flag, knownOptions } from "../arguments.js";
import type { Params } from "../types.js";
import { FrequencyDomainModel, type ModelOptions } from "../waveforms/model.js";
import { type ComplexMode, type Mode, phenomXModes } from "../waveforms/modes.js";
import { MultimodeModel } from "../waveforms/multimode.js";
import { WaveformPlan } from "../waveforms/plan.js";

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

export interface HigherModeOptions extends ModelOptions {
  /** "all", the default, or a list such as [[2, 2], [3, 3]]. Each comes with its mirror, of -m. */
  readonly modes?: "all" | readonly Mode[] | undefined;
}

/** IMRPhenomXAS with the modes (2,1), (3,3), (3,2) and (4,4) (arXiv:2001.10914). It ends at Mf = 0.3. */
export class IMRPhenomXHM extends MultimodeModel {
  readonly #modes: readonly Mode[];

  constructor(options: HigherModeOptions = {}) {
    const name = "IMRPhenomXHM";
    const known = knownOptions(name, options, ["fRef", "modes"]);
    const modes = phenomXModes(name).chosen(known.modes);
    super(name, { fRef: known.fRef, modes });
    this.#modes = modes;
  }

  /** The chosen modes, in the order (2,2), (2,1), (3,3), (3,2), (4,4). */
  get modes(): readonly Mode[] {
    return this.#modes;
  }

  /**
   * Each chosen mode by itself, in 1/Hz, with `d_L` and `phase_c` applied. `iota` is not needed. Of
   * the pair (l, m) and (l, -m), this is the Fourier transform of h_{l,-m}, which has the positive
   * frequencies. That of h_{l,m} at -f is (-1)^l times its conjugate.
   */
  complexModes(frequencies: ArrayLike<number>, params: Params): ComplexMode[] {
    const plan = new WaveformPlan(this.lineage.recipe, frequencies);
    try {
      return plan.complexModes(this.#modes, params);
    } finally {
      plan.dispose();
    }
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

/** Neutron stars: IMRPhenomXAS with the tides of arXiv:2311.07456. It ends at 1.2 times the merger frequency. */
export class IMRPhenomXAS_NRTidalv3 extends FrequencyDomainModel {
  constructor(options: ModelOptions = {}) {
    super("IMRPhenomXAS_NRTidalv3", knownOptions("IMRPhenomXAS_NRTidalv3", options, ["fRef"]));
  }
}

/** The post-Newtonian inspiral with spins and tides. It has no merger and no cutoff. */
export class TaylorF2 extends FrequencyDomainModel {
  constructor(options: ModelOptions = {}) {
    super("TaylorF2", knownOptions("TaylorF2", options, ["fRef"]));
  }
}
