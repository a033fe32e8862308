/** The options of the likelihoods, checked and turned into a `Design`. */

import { flag, invalid, shown } from "../arguments.js";
import { type Detector, detectorsOf } from "../detectors/detector.js";
import { ChirpwaveError } from "../errors.js";
import { kindOf, type Waveform, waveformOf } from "../models/kinds.js";
import { Prior } from "../priors/priors.js";
import type { Design } from "./engine.js";
import { type FixedParameters, fixedOf } from "./fixed.js";
import { type Marginals, marginalisedNames } from "./kernel.js";
import { type Band, describeNetwork } from "./network.js";

export interface NetworkLikelihoodOptions extends Band {
  /** Each with data of one duration and a PSD. Their sample rates may differ. */
  readonly detectors: readonly Detector[];
  readonly waveform: Waveform;
  /** The GPS time that `t_c` is counted from. */
  readonly triggerTime: number;
  readonly fixedParameters?: FixedParameters | undefined;
  /** Over a uniform prior. Not for IMRPhenomTHM's higher modes, nor at fixed Cartesian spins in the plane. */
  readonly marginalizePhase?: boolean | undefined;
  /** Over `distancePrior`, which it requires. */
  readonly marginalizeDistance?: boolean | undefined;
  readonly distancePrior?: Prior | undefined;
}

export interface TransientLikelihoodOptions extends NetworkLikelihoodOptions {
  /** Over a uniform prior on `tcRange`. */
  readonly marginalizeTime?: boolean | undefined;
  /** Seconds after the trigger. By default [-0.12, 0.12]. */
  readonly tcRange?: readonly [number, number] | undefined;
}

export const SHARED_OPTIONS = [
  "detectors",
  "waveform",
  "triggerTime",
  "fMin",
  "fMax",
  "fixedParameters",
  "marginalizePhase",
  "marginalizeDistance",
  "distancePrior",
] as const;

function rangeOf(range: readonly [number, number]): [number, number] {
  const [earliest, latest] = Array.isArray(range) && range.length === 2 ? range : [0, 0];
  if (Number.isFinite(earliest) && Number.isFinite(latest) && earliest < latest)
    return [earliest, latest];
  throw invalid(
    "tcRange",
    Array.isArray(range) && range.length === 2 ? range.map(shown).join(" to ") : range,
    "two times in seconds, the earlier first",
  );
}

function distanceOf(prior: Prior | undefined): Marginals["distance"] {
  if (prior instanceof Prior && prior.min < prior.max) return prior.shape;
  const shownPrior = prior instanceof Prior ? prior.min : prior;
  throw invalid(
    "distancePrior",
    shownPrior,
    "marginalizeDistance a prior with a range, such as powerLaw(2, 100, 2000)",
  );
}

function marginalsOf(options: TransientLikelihoodOptions, fixed: FixedParameters): Marginals {
  const marginals = {
    time: flag("marginalizeTime", options.marginalizeTime)
      ? rangeOf(options.tcRange ?? [-0.12, 0.12])
      : undefined,
    phase: flag("marginalizePhase", options.marginalizePhase),
    distance: flag("marginalizeDistance", options.marginalizeDistance)
      ? distanceOf(options.distancePrior)
      : undefined,
  };
  const both = marginalisedNames(marginals).find((name) => name in fixed);
  if (both) {
    const remedy = "Take it out of fixedParameters, or do not marginalise it.";
    throw new ChirpwaveError("CONFLICTING_PARAMETERS", {
      problem: `${both} is both fixed and marginalised.`,
      remedy,
      value: both,
    });
  }
  const { name, mixesPhases, hasModesApart } = kindOf(options.waveform);
  if (marginals.phase && mixesPhases && !hasModesApart) {
    throw new ChirpwaveError("UNSUPPORTED_PHYSICS", {
      problem: `The phase of ${name} cannot be marginalised analytically, since its higher modes do not go as exp(2i phase_c).`,
      remedy: "Leave marginalizePhase off, or use the (2,2) mode alone.",
    });
  }
  return marginals;
}

export function designOf(options: TransientLikelihoodOptions): Design {
  const [waveform, fixed] = [
    waveformOf("waveform", options.waveform),
    fixedOf(options.fixedParameters),
  ];
  const marginals = marginalsOf(options, fixed);
  return {
    network: describeNetwork(detectorsOf(options.detectors), options.triggerTime, options),
    waveform,
    fixed,
    marginals,
  };
}
