/** One task, from its data to its result and its row of the collected table. */

import {
  type Analysis,
  type FitResult,
  fit,
  prepareAnalysis,
  readEvent,
  type SampleResult,
  sample,
} from "../analysis/index.js";
import {
  credibleLevels,
  deriveParameters,
  encodePosterior,
  type Params,
  type SampleOptions,
  TransientLikelihoodFD,
} from "../index.js";
import { inCommandWords } from "../shell/files.js";
import { eventInputs } from "../shell/inputs.js";
import { analysisSettings } from "../shell/settings.js";
import { readFetched } from "./fetch.js";
import { isSampled, simulate } from "./injection.js";
import type { Store, TaskResult } from "./store.js";
import { type Setup, settingsFor, type Task } from "./tasks.js";

interface Outcome extends Pick<TaskResult, "row" | "warnings"> {
  readonly result: FitResult | Omit<SampleResult, "samples">;
  readonly samples?: Uint8Array;
}

const prefixed = (prefix: string, values: Params): Params =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));

export async function analysisOf(
  setup: Setup,
  task: Task,
  store: Store,
  signal?: AbortSignal,
): Promise<Analysis> {
  const settings = settingsFor(setup, task);
  const chosen = analysisSettings(settings);
  if (task.injection) return prepareAnalysis(await simulate(setup, task), chosen);
  if (task.event) return prepareAnalysis(await readFetched(store, setup, task), chosen);
  return prepareAnalysis(
    await inCommandWords(readEvent(eventInputs(settings), chosen, { signal })),
    chosen,
  );
}

/** The true parameters, and the optimal SNR that they have in the analysis. */
function truthOf({ likelihoodOptions }: Analysis, simulated: Params | false): Params {
  if (!simulated) return {};
  const likelihood = new TransientLikelihoodFD(likelihoodOptions);
  try {
    const snr = likelihood.snr(simulated).network.optimal;
    return prefixed("injected_", { snr, ...deriveParameters(simulated) });
  } finally {
    likelihood.dispose();
  }
}

async function fitted(
  analysis: Analysis,
  options: { seed: number; signal: AbortSignal },
): Promise<Outcome> {
  const result = await fit(analysis, options);
  const { logLikelihood, networkSnr, significant, parameters, warnings } = result;
  return { result, warnings, row: { logLikelihood, networkSnr, significant, ...parameters } };
}

/** A parameter's column holds its median. Only sampled parameters get a level, since the others repeat them. */
async function sampled(
  analysis: Analysis,
  options: SampleOptions,
  keepsSamples: boolean,
): Promise<Outcome> {
  const { samples, ...result } = await sample(analysis, options);
  const { logLikelihood: _, ...summary } = result.summary;
  const truth = Object.entries(result.simulated ? deriveParameters(result.simulated) : {}).filter(
    ([name]) => isSampled(analysis.prior, name),
  );
  const { lnBayesFactor, lnBayesFactorError, effectiveSamples, skyArea, warnings } = result;
  const intervals = Object.entries(summary).flatMap(([name, { lower, median, upper }]) => [
    [name, median],
    [`${name}_lower`, lower],
    [`${name}_upper`, upper],
  ]);
  const row = {
    logLikelihood: (samples.logLikelihood as Float64Array).reduce((most, value) =>
      Math.max(most, value),
    ),
    lnBayesFactor,
    lnBayesFactorError,
    effectiveSamples,
    skyArea,
    ...Object.fromEntries(intervals),
    ...prefixed("level_", credibleLevels(samples, Object.fromEntries(truth))),
  };
  return {
    result,
    warnings,
    row,
    ...(keepsSamples && { samples: Buffer.concat([...encodePosterior({ samples }, "csv")]) }),
  };
}

export async function analyse(
  setup: Setup,
  task: Task,
  store: Store,
  signal: AbortSignal,
): Promise<Outcome> {
  const analysis = await analysisOf(setup, task, store, signal);
  const { seed, effectiveSamples, maxCalls } = settingsFor(setup, task);
  const outcome =
    setup.command === "fit"
      ? await fitted(analysis, { seed, signal })
      : await sampled(
          analysis,
          { seed, signal, effectiveSamples, maxCalls, checkpoint: store.checkpointOf(task) },
          setup.keepsSamples,
        );
  const { gps, warnings = [] } = analysis.event;
  const row = {
    id: task.id,
    gps,
    detectors: outcome.result.analysis.detectors.join(" "),
    ...outcome.row,
    ...truthOf(analysis, outcome.result.simulated),
  };
  return { ...outcome, row, warnings: [...warnings, ...outcome.warnings] };
}
