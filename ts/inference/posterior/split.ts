/** Which parameters of a likelihood of detector data can be integrated out, and which are left. */

import { ChirpwaveError } from "../../errors.js";
import type { Engine } from "../../likelihood/engine.js";
import { hasFunctions } from "../../likelihood/fixed.js";
import type { Marginals } from "../../likelihood/kernel.js";
import type { DetectorRecipe } from "../../likelihood/network.js";
import { kindOf } from "../../models/kinds.js";
import { Prior, type Priors, sine, uniform } from "../../priors/priors.js";
import type { Params } from "../../types.js";
import type { Problem } from "../problem.js";
import { describeSpace, type SkyFrame, type SpaceRecipe, spansPeriods } from "../space.js";
import { type ByMode, byModeOf, chartOf, isTurn } from "./modes.js";

export interface Split {
  /** What the sampler is left with. It has stand-ins for the rest. */
  readonly outer: SpaceRecipe;
  /** The sky, `psi`, and `iota` if it only weighs the components. */
  readonly extrinsic: SpaceRecipe;
  readonly timing: SpaceRecipe;
  readonly marginals: Marginals;
  /** Set where the phase is integrated mode by mode. */
  readonly byMode?: ByMode | undefined;
}

const TURN = 2 * Math.PI;
/** In this order, since the extrinsic proposal takes the first axes for the sky. */
const SKY_AND_PSI = ["zenith", "azimuth", "ra", "dec", "psi"];

/** Whether a function in fixedParameters sets a parameter, or is moved by it. */
function isEntangled(engine: Engine, probes: readonly Params[], name: string): boolean {
  if (!hasFunctions(engine.design.fixed)) return false;
  if (typeof engine.design.fixed[name] === "function") return true;
  return probes.some((probe, index) => {
    const value = probes.at(index - 1)?.[name];
    if (value === undefined) return false;
    const [same, moved] = [engine.complete(probe), engine.complete({ ...probe, [name]: value })];
    return Object.keys(engine.design.fixed).some((key) => !Object.is(same[key], moved[key]));
  });
}

/** Whether the waveform depends on the phase or the distance as their integrals assume. */
function scalesAs(engine: Engine, probes: readonly Params[], marginals: Marginals): boolean {
  const { waveform } = engine.design;
  if (marginals.phase && kindOf(waveform).mixesPhases) return false;
  try {
    for (const probe of probes)
      engine.onFullGrid((kernel) => kernel.stage(engine.complete(probe)), marginals);
    return true;
  } catch (error) {
    if (error instanceof ChirpwaveError) return false;
    throw error;
  }
}

function isIsotropic({ ra, dec }: Priors): boolean {
  const isRound = ra instanceof Prior && spansPeriods(ra, TURN) && ra.max - ra.min < 1.5 * TURN;
  return (
    isRound &&
    dec instanceof Prior &&
    dec.form.kind === "cosine" &&
    dec.max - dec.min > Math.PI - 1e-6
  );
}

/** The two most sensitive detectors at different sites, about whose baseline the sky is a ring. */
function bestFrame(
  { detectors = [], triggerTime }: SkyFrame,
  recipes: readonly DetectorRecipe[],
): SkyFrame | undefined {
  const reach = recipes.map(({ psd, firstBin }) =>
    psd.reduce((sum, power, bin) => sum + 1 / (power * (firstBin + bin) ** 2), 0),
  );
  const [first, ...rest] = detectors
    .map((detector, index) => ({ detector, reach: reach[index] as number }))
    .sort((a, b) => b.reach - a.reach)
    .map(({ detector }) => detector);
  const second = rest.find(({ position }) =>
    position.some(
      (coordinate, axis) => Math.abs(coordinate - (first?.position[axis] ?? coordinate)) > 1e5,
    ),
  );
  return first && second && { detectors: [first, second], triggerTime };
}

function only(priors: Priors, names: readonly string[]): Priors {
  return Object.fromEntries(
    Object.entries(priors)
      .filter(([name]) => names.includes(name))
      .sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)),
  );
}

/**
 * Undefined if the sky or the time cannot be taken out, or with `isByMode` the phase. `probes` are whole
 * sources of the prior.
 */
export function splitPrior(
  { engine, wholePrior, sky }: Problem,
  probes: readonly Params[],
  isByMode: boolean,
): Split | undefined {
  if (!engine || probes.length < 2) return undefined;
  const byMode = isByMode ? byModeOf(engine, wholePrior) : undefined;
  if (isByMode && !byMode) return undefined;
  const integrated =
    engine.kernel.kind.separatesInclination && !byMode ? [...SKY_AND_PSI, "iota"] : SKY_AND_PSI;
  if ([...integrated, "t_c"].some((name) => isEntangled(engine, probes, name))) return undefined;
  const isFree = (name: string, marginals: Marginals): boolean =>
    !isEntangled(engine, probes, name) && scalesAs(engine, probes, marginals);
  const { phase_c: turn, d_L: range } = wholePrior;
  const phase = isByMode || (isTurn(turn, Math.PI) && isFree("phase_c", { phase: true }));
  const isRanging = range instanceof Prior && range.min >= 0 && range.min < range.max;
  const distance =
    isRanging && isFree("d_L", { phase: false, distance: range.shape }) ? range.shape : undefined;

  const frame = isIsotropic(wholePrior)
    ? bestFrame(sky, engine.design.network.detectors)
    : undefined;
  const extrinsic = frame
    ? { zenith: sine(), azimuth: uniform(0, TURN), ...only(wholePrior, integrated.slice(4)) }
    : only(wholePrior, integrated);
  const left = Object.entries(wholePrior).filter(([name]) => !integrated.includes(name));
  const standIns = {
    ...Object.fromEntries([...integrated.slice(2), "t_c"].map((name) => [name, 0])),
    ...(phase && { phase_c: 0 }),
    ...(distance && { d_L: 1 }),
    ...(byMode?.mirrored && { [byMode.mirrored]: sine(0, Math.PI / 2) }),
  };
  const outer = describeSpace({ ...Object.fromEntries(left), ...standIns });
  return {
    outer: byMode ? { ...outer, chart: chartOf(engine, wholePrior) } : outer,
    byMode,
    extrinsic: describeSpace(extrinsic, frame ?? sky),
    timing: describeSpace(only(wholePrior, ["t_c"])),
    marginals: { phase, distance },
  };
}
