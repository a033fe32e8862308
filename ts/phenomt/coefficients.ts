/** A read-only view of what the model derives from a source. */

import { invalid } from "../arguments.js";
import { borrowing } from "../runtime/ownership.js";
import type { Params } from "../types.js";
import { IMRPhenomTHM, sourceOf } from "./model.js";
import { MODES } from "./modes.js";

type List = readonly number[];

/** A series that was taken through fitted points by adding higher powers to it. */
export interface Collocation {
  /** The coefficients of the eighth and higher powers. */
  readonly pseudoPostNewtonian: List;
  readonly collocationPoints: List;
  readonly collocationValues: List;
}

export interface ModeCoefficients {
  readonly l: number;
  readonly m: number;
  readonly phase: {
    readonly inspiralEnd: number;
    readonly peakFrequency: number;
    readonly ringdownFrequency: number;
    readonly dampingRate: number;
    /** The frequency by powers of asinh(dampingRate t). */
    readonly merger: List;
    /** c in ringdownFrequency t + c[0] ln(1 + c[2] exp(-c[1] t)). */
    readonly ringdown: List;
    /** The constants of integration of the merger and of the ringdown. */
    readonly offsets: List;
  };
  /** In the inspiral it is scale v^2 times a series in v. The points are times. */
  readonly amplitude: Collocation & {
    readonly scale: number;
    readonly postNewtonianReal: List;
    readonly postNewtonianImaginary: List;
    /** The coefficient of v^6 ln 4v. */
    readonly logarithm: number;
    readonly peak: number;
    readonly peakTime: number;
    /** The weights of 1, sech z, (sech 2z)^(1/7) and s^2: s = t - peakTime, z = dampingRate s. */
    readonly merger: List;
    /** c in exp(-z) (c[0] tanh(c[1] s + c[2]) + c[3]). */
    readonly ringdown: List;
  };
}

/** Times are in units of the total mass, frequencies are angular, and body 1 is the heavier. */
export interface SourceCoefficients {
  /** The total mass and the chirp mass, in solar masses. */
  readonly M: number;
  readonly M_c: number;
  /** G M / c^3 */
  readonly massSeconds: number;
  readonly massFractions: List;
  readonly eta: number;
  readonly delta: number;
  readonly spins: List;
  readonly chi_eff: number;
  /** (m_1^2 s1_z + m_2^2 s2_z) / (m_1^2 + m_2^2), the spin that the fits use. */
  readonly totalSpin: number;
  readonly finalMass: number;
  readonly finalSpin: number;
  readonly referenceTime: number;
  /**
   * The (2,2) frequency is theta^3 / 4 times a series in theta = (-eta t / 5)^(-1/8), which has the
   * term (107 / 280) theta^6 ln theta beside these powers.
   */
  readonly inspiral: Collocation & {
    readonly postNewtonian: List;
    readonly coalescenceTime: number;
    /** The time of the first collocation point. */
    readonly earlyTime: number;
    readonly phaseOffset: number;
  };
  /** The model's modes of positive m, without any that vanish. */
  readonly modes: readonly ModeCoefficients[];
}

type Tree = { [key: string]: unknown };

/** Names such as "phase.merger[]" say where each entry goes, and whether it is a list. */
function tree(entries: [string, number[]][]): Tree {
  const root: Tree = {};
  for (const [path, numbers] of entries) {
    const [key = "", group] = path.replace("[]", "").split(".").reverse();
    const value = path.endsWith("[]") ? Object.freeze(numbers) : numbers[0];
    if (group === undefined) root[key] = value;
    else root[group] = Object.freeze({ ...(root[group] as Tree), [key]: value });
  }
  return root;
}

/** By default for every mode, with the reference at the peak. */
export function sourceCoefficients(
  params: Params,
  model: IMRPhenomTHM = new IMRPhenomTHM({ fRef: 0 }),
): SourceCoefficients {
  if (!(model instanceof IMRPhenomTHM)) throw invalid("model", model, "an IMRPhenomTHM");
  return borrowing(sourceOf(model.settings, params, "Binary"), (source) => {
    const modes = model.settings.modes.flatMap(([l, m]) => {
      const entries = source.describe(MODES.indexOf([l, m]));
      return entries.length > 0 ? [Object.freeze({ l, m, ...tree(entries) })] : [];
    });
    const view: Tree = { ...tree(source.describe()), modes: Object.freeze(modes) };
    return Object.freeze(view) as unknown as SourceCoefficients;
  });
}
