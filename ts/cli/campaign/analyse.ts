/** One task, from its data to its result and its row of the collected table. */

import { type Analysis, fit, prepareAnalysis, readEvent } from "../../analysis/index.js";
import { deriveParameters, type Params, TransientLikelihoodFD } from "../../index.js";
import { inCommandWords } from "../files.js";
import { eventInputs } from "../inputs.js";
import { analysisSettings } from "../settings.js";
import { readFetched } from "./fetch.js";
import { simulate } from "./injection.js";
import type { Store, TaskResult } from "./store.js";
import { type Setup, settingsFor, type Task } from "./tasks.js";

type Outcome = Pick<TaskResult, "row" | "warnings" | "result"> & { readonly samples?: Uint8Array };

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
function truthOf({ event: { simulated }, likelihoodOptions }: Analysis): Params {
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

export async function analyse(
  setup: Setup,
  task: Task,
  store: Store,
  signal: AbortSignal,
): Promise<Outcome> {
  const analysis = await analysisOf(setup, task, store, signal);
  const truth = truthOf(analysis);
  const options = { seed: settingsFor(setup, task).seed, signal };
  const outcome = await fitted(analysis, options);
  const { gps, detectors, warnings = [] } = analysis.event;
  const row = {
    id: task.id,
    gps,
    detectors: detectors.map(({ name }) => name).join(" "),
    ...outcome.row,
    ...truth,
  };
  return { ...outcome, row, warnings: [...warnings, ...outcome.warnings] };
}
