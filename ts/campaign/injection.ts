/** A simulated signal in simulated noise, with the very curve that the noise was drawn from. */

import {
  analysisDuration,
  analysisPrior,
  analysisWaveform,
  type EventData,
} from "../analysis/index.js";
import { Data, Detector, type Params, PowerSpectrum, type Priors, samplePrior } from "../index.js";
import { namesWhere, SCALED_MASSES } from "../shell/parameters.js";
import { analysisSettings, type Settings } from "../shell/settings.js";
import { mistake } from "../shell/values.js";
import { curveFiles, curveOf } from "./curves.js";
import { type Setup, seedOf, settingsFor, type Task } from "./tasks.js";

export const DEFAULT_DETECTORS = ["H1", "L1"];
export const DEFAULT_GPS = 1126259462;

/** Parameters that can be spelled in several ways, and so are given together or drawn together. */
const FAMILIES = ["mass", "tide"].map((family) => namesWhere(({ role }) => role === family));

/**
 * The prior that injections are drawn from. The default prior of an analysis is so wide that almost
 * no draw from it would be detectable.
 */
export function drawnPrior(settings: Settings): string[] {
  const hasTides = "lambda_1" in analysisPrior({ model: settings.model });
  const given = Object.keys(analysisSettings(settings).prior ?? {});
  const hasMasses = SCALED_MASSES.some((name) => given.includes(name));
  const masses = hasTides || hasMasses ? [] : ["M_c=15:60"];
  return [...masses, hasTides ? "d_L=10:200" : "d_L=100:3000", "t_c=-0.1:0.1", ...settings.prior];
}

/** Neither fixed nor a constraint. */
export function isSampled(prior: Priors, name: string): boolean {
  const entry = prior[name];
  return typeof entry === "object" && "quantile" in entry;
}

const SPIN_FORMS = [
  namesWhere(({ role }) => role === "spinAngle"),
  [...namesWhere(({ role }) => role === "alignedSpin" || role === "inPlaneSpin"), "iota"],
];

/** The form of a precessing prior's spins, if a row gives them in the other form alone. */
function replacedSpins(given: Params, prior: Priors): readonly string[] {
  const [angles = [], components = []] = SPIN_FORMS;
  const [own, other] = "theta_jn" in prior ? [angles, components] : [components, angles];
  const has = (names: readonly string[]): boolean => names.some((name) => name in given);
  return ("theta_jn" in prior || "s1_x" in prior) && has(other) && !has(own) ? own : [];
}

/** The parameters of the prior that a row does not give. */
export function missingFrom(given: Params, prior: Priors): string[] {
  const replaced = replacedSpins(given, prior);
  const isGiven = (name: string): boolean =>
    replaced.includes(name) ||
    (FAMILIES.find((family) => family.includes(name)) ?? [name]).some(
      (spelling) => spelling in given,
    );
  return Object.keys(prior).filter(
    (name) => !isGiven(name) && (typeof prior[name] === "number" || isSampled(prior, name)),
  );
}

function sourceOf({ settings }: Setup, { id, injection = {} }: Task, prior: Priors): Params {
  const draw = samplePrior(prior, 1, { seed: seedOf(settings.seed, id, "source") });
  const drawn = missingFrom(injection, prior).map((name) => [name, draw[name]?.[0] ?? prior[name]]);
  return { ...Object.fromEntries(drawn), ...injection };
}

export async function simulate(setup: Setup, task: Task): Promise<EventData> {
  const settings = settingsFor(setup, task);
  const chosen = analysisSettings(settings);
  const names = setup.detectors ?? DEFAULT_DETECTORS;
  if (settings.inputs.length > 0)
    throw mistake(
      "Injections are given together with strain files.",
      "Leave the files out: injections go into simulated noise.",
    );
  const stray = curveFiles(settings).find(({ detector }) => detector && !names.includes(detector));
  if (stray)
    throw mistake(
      `There is a noise curve for ${stray.detector}, which is not among the detectors.`,
      "Add it to detectors.",
    );
  const duration = analysisDuration(chosen);
  const gps = settings.gps ?? DEFAULT_GPS;
  const parameters = sourceOf(setup, task, analysisPrior(chosen));
  const samplingFrequency = Math.max(4096, 2 ** Math.ceil(Math.log2(2.5 * (settings.fMax ?? 1))));
  const startTime = Math.round(16 * (gps + Math.min(2, duration / 2) - duration)) / 16;
  const seed = seedOf(setup.settings.seed, task.id, "noise");
  const waveform = analysisWaveform(chosen);
  const detectors = [] as Detector[];
  for (const name of names) {
    const psd = (await curveOf(settings, name)) ?? PowerSpectrum.advancedLigo();
    const noise = psd.simulateData({ duration, samplingFrequency, startTime, seed, name });
    const data =
      setup.noise === "zero"
        ? new Data({ td: new Float64Array(noise.length), deltaT: noise.deltaT, startTime, name })
        : noise;
    const injection = {
      waveform,
      parameters,
      triggerTime: gps,
      fMin: 0.8 * (settings.fMin ?? 20),
    };
    detectors.push(Detector.preset(name, { data, psd }).inject(injection));
  }
  return { detectors, gps, name: task.id, simulated: parameters };
}
