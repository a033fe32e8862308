/** The built-in models with precession. docs/precession.md gives their conventions and domains. */

import { knownOptions } from "../arguments.js";
import type { ModelOptions } from "../waveforms/model.js";
import { type Mode, phenomXModes } from "../waveforms/modes.js";
import { anglesOf, PrecessingModel, type PrecessionOptions } from "../waveforms/precessing.js";

/** Precessing black holes, with the dominant mode of the frame that follows the orbit (arXiv:2004.06503). */
export class IMRPhenomXP extends PrecessingModel {
  constructor(options: PrecessionOptions = {}) {
    const { fRef } = knownOptions("IMRPhenomXP", options, ["fRef", "angles"]);
    super("IMRPhenomXP", { fRef, angles: anglesOf(options) });
  }
}

/** Precessing neutron stars: IMRPhenomXP, with MSA angles and the tides of arXiv:2311.07456. */
export class IMRPhenomXP_NRTidalv3 extends PrecessingModel {
  constructor(options: ModelOptions = {}) {
    super("IMRPhenomXP_NRTidalv3", knownOptions("IMRPhenomXP_NRTidalv3", options, ["fRef"]));
  }
}

/** Precessing black holes: IMRPhenomD twisted with one effective spin, the model of GWTC-1 (arXiv:1308.3271). */
export class IMRPhenomPv2 extends PrecessingModel {
  constructor(options: ModelOptions = {}) {
    super("IMRPhenomPv2", knownOptions("IMRPhenomPv2", options, ["fRef"]));
  }
}

export interface PhenomXPHMOptions extends PrecessionOptions {
  /** Those of the frame that follows the orbit: "all" by default, or any of [2, 2], [2, 1], [3, 3], [3, 2] and [4, 4]. */
  readonly modes?: "all" | readonly Mode[] | undefined;
}

const MODES = phenomXModes("IMRPhenomXPHM");

/** Precessing black holes with higher modes: the model of the catalogues since GWTC-2.1 (arXiv:2004.06503). */
export class IMRPhenomXPHM extends PrecessingModel {
  readonly #modes: readonly Mode[];

  constructor(options: PhenomXPHMOptions = {}) {
    const { fRef, modes } = knownOptions("IMRPhenomXPHM", options, ["fRef", "modes", "angles"]);
    const chosen = MODES.chosen(modes ?? "all");
    super("IMRPhenomXPHM", { fRef, modes: chosen, angles: anglesOf(options) });
    this.#modes = chosen;
  }

  /** Those of positive m in the frame that follows the orbit. Their mirrors come too. */
  get modes(): Mode[] {
    return [...this.#modes];
  }
}
