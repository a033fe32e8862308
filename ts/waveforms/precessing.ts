import { oneOf } from "../arguments.js";
import { finiteArray } from "../arrays.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import type { ModelOptions } from "./model.js";
import { MultimodeModel } from "./multimode.js";

const KINDS_OF_ANGLES = ["MSA", "NNLO"] as const;

export interface PrecessionOptions extends ModelOptions {
  /**
   * Where the Euler angles come from. "MSA", the default, has both spins, and is LALSuite's version
   * 223. "NNLO" has one effective spin, and is its version 102.
   */
  readonly angles?: (typeof KINDS_OF_ANGLES)[number] | undefined;
}

export const anglesOf = ({ angles }: PrecessionOptions): Wasm.Angles =>
  oneOf("angles", angles ?? "MSA", KINDS_OF_ANGLES);

/**
 * In radians. The rotation Rz(alpha) Ry(beta) Rz(gamma) leads from the frame that follows the orbit
 * to the one whose z axis is J, and whose x-z plane has the observer.
 */
export interface EulerAngles {
  alpha: Float64Array;
  beta: Float64Array;
  gamma: Float64Array;
}

/**
 * A model with precession. Its spins are those at `fRef`: either `s1_x` to `s2_z` with `iota`, in
 * LALSuite's frame, or `a_1`, `a_2`, `tilt_1`, `tilt_2`, `phi_12` and `phi_jl` with `theta_jn`.
 */
export class PrecessingModel extends MultimodeModel {
  /**
   * When the (2,2) mode has each of the frequencies, which ascend from above 0 Hz. A mode of order m
   * is turned by the angles at 2 / m of its own frequency.
   */
  eulerAngles(frequencies: ArrayLike<number>, params: Params): EulerAngles {
    const plan = new (wasm().WaveformPlan)(
      this.lineage.recipe,
      finiteArray("frequencies", frequencies),
    );
    return borrowing(plan, () => plan.eulerAngles(stagedRows(), stageRow(params)));
  }
}
