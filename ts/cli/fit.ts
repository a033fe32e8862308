/** `chirpwave fit`: the parameters of greatest likelihood. */

import { Command } from "commander";
import {
  deriveParameters,
  gpsToUtc,
  IMRPhenomD,
  init,
  type MaximizeOptions,
  type Maximum,
  maximizeLikelihood,
  type Params,
  type Snr,
  TransientLikelihoodFD,
  uniform,
  type Warning,
} from "../index.js";
import { type Analysis, describeAnalysis, planAnalysis, withPool } from "./analysis.js";
import { type Inputs, readInputs } from "./inputs.js";
import { prepareFolder, saveFit } from "./output.js";
import { QUANTITIES } from "./quantities.js";
import { type Flags, readSettings, type Settings, withAnalysisOptions } from "./settings.js";
import { attended, note, table, warn } from "./terminal.js";

export interface Fit {
  /** Masses are in the detector's frame, unless their name ends in _source. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly logLikelihood: number;
  /** The matched-filter SNR. */
  readonly networkSnr: number;
  readonly detectorSnr: Readonly<Record<string, number>>;
  /** Whether `logLikelihood` is above `noiseThreshold`. */
  readonly significant: boolean;
  readonly noiseThreshold: number;
  /** The true parameters if the data are simulated, and otherwise false. */
  readonly simulated: Params | false;
  readonly analysis: Readonly<Record<string, unknown>>;
  readonly seed: number;
  readonly warnings: readonly Warning[];
}

interface Attempt extends Maximum {
  readonly analysis: Analysis;
  readonly snr: { network: Snr; detectors: Record<string, Snr> };
}

async function attempt(analysis: Analysis, options: MaximizeOptions): Promise<Attempt> {
  const likelihood = new TransientLikelihoodFD(analysis.options);
  try {
    const maximum = await maximizeLikelihood(likelihood, analysis.prior, options);
    return { ...maximum, analysis, snr: likelihood.snr(maximum.parameters) };
  } finally {
    likelihood.dispose();
  }
}

/** The analysis about a fit that is too long for the segment, with a band in which it is not. */
function shortened(analysis: Analysis, parameters: Params): Analysis {
  const { options, prior } = analysis;
  const room = options.triggerTime - (options.detectors[0]?.data?.startTime ?? 0) - 1;
  const { M_c = 0, q = 1, s1_z = 0, s2_z = 0 } = deriveParameters(parameters);
  let { fMin } = options;
  while (fMin < 100 && new IMRPhenomD().chirpTime(fMin, { M_c, q, s1_z, s2_z }) > room) fMin += 0.5;
  const range = prior.M_c;
  const near = typeof range === "object" &&
    "quantile" in range && {
      M_c: uniform(Math.max(range.min, 0.9 * M_c), Math.min(range.max, 1.1 * M_c)),
    };
  return { ...analysis, options: { ...options, fMin }, prior: { ...prior, ...near } };
}

function isTooLong({ warnings }: { readonly warnings: readonly Warning[] }): boolean {
  return warnings.some(({ code }) => code === "SIGNAL_LONGER_THAN_DATA");
}

/** Returns the analysis too, since a band that was not given may have been narrowed. */
export async function fit(
  settings: Settings,
  inputs: Inputs,
  options: MaximizeOptions,
): Promise<{ result: Fit; analysis: Analysis }> {
  const first = await attempt(planAnalysis(settings, inputs), { ...options, seed: settings.seed });
  const noiseThreshold = first.noiseThreshold ?? 0;
  const significant = first.logLikelihood > noiseThreshold;
  const needsBand = significant && settings.fMin === undefined && isTooLong(first);
  const best = needsBand
    ? await attempt(shortened(first.analysis, first.parameters), {
        ...options,
        seed: settings.seed,
      })
    : first;
  const result = {
    parameters: deriveParameters(best.parameters),
    logLikelihood: best.logLikelihood,
    networkSnr: best.snr.network.matchedFilter,
    detectorSnr: Object.fromEntries(
      Object.entries(best.snr.detectors).map(([name, own]) => [name, own.matchedFilter]),
    ),
    significant: significant && best.logLikelihood > noiseThreshold,
    noiseThreshold,
    simulated: inputs.simulated ?? (false as const),
    analysis: { event: inputs.event, ...describeAnalysis(best.analysis) },
    seed: settings.seed,
    warnings: [...best.analysis.warnings, ...best.warnings],
  };
  return { result, analysis: best.analysis };
}

/** A line that says what was analysed. */
export function headline({ options }: Analysis): string {
  const { detectors, waveform, triggerTime, fMin, fMax } = options;
  const names = detectors.map(({ name }) => name).join(", ");
  const band = `${fMin} to ${Math.max(...Object.values(fMax))} Hz`;
  return `${(waveform as { name?: string }).name} on ${names}: ${detectors[0]?.data?.duration} s about ${gpsToUtc(triggerTime)}, ${band}`;
}

export const SIMULATED_NOTE =
  "No input was given, so this is a simulated GW150914-like signal in simulated noise.";

function verdict(result: Fit): string[] {
  const each = Object.entries(result.detectorSnr).map(([name, snr]) => `${name} ${snr.toFixed(1)}`);
  const noise = `an SNR of ${Math.sqrt(2 * result.noiseThreshold).toFixed(1)}`;
  return [
    `Network SNR ${result.networkSnr.toFixed(1)} (${each.join(", ")}), ln L ${result.logLikelihood.toFixed(1)}.`,
    result.significant
      ? `The signal is significant: Gaussian noise alone seldom reaches ${noise}.`
      : `Not significant: the best fit is no louder than noise would give, which is up to ${noise}.`,
  ];
}

function report(result: Fit, analysis: Analysis): string {
  const truth = result.simulated && deriveParameters(result.simulated);
  const rows = Object.entries(QUANTITIES)
    .filter(([name]) => name in result.parameters)
    .map(([name, [words, unit, decimals]]) => [
      words,
      name,
      (result.parameters[name] as number).toFixed(decimals),
      unit,
      truth ? (truth[name]?.toFixed(decimals) ?? "") : "",
    ]);
  return [
    ...(truth ? [SIMULATED_NOTE] : []),
    headline(analysis),
    "",
    table([["", "", "best fit", "", truth ? "simulated" : ""], ...rows], [2, 4]),
    "",
    ...verdict(result),
  ].join("\n");
}

export function fitCommand(): Command {
  const command = new Command("fit")
    .description("find the signal that fits the data best")
    .option("--out <dir>", "write result.json, report.html and the whitened sound there");
  return withAnalysisOptions(command).action(async (files: string[], flags: Flags) => {
    await init();
    const settings = await readSettings(files, flags);
    const inputs = await attended((task) => readInputs(settings, task));
    if (settings.out !== undefined) await prepareFolder(settings.out);
    if (inputs.simulated && settings.json) note(SIMULATED_NOTE);
    const { result, analysis } = await withPool(settings.workers, (pool) =>
      attended((task) => fit(settings, inputs, { ...task, pool })),
    );
    process.stdout.write(
      `${settings.json ? JSON.stringify(result, null, 2) : report(result, analysis)}\n`,
    );
    warn(result.warnings);
    if (settings.out === undefined) return;
    const summary = [
      ...(result.simulated ? [SIMULATED_NOTE] : []),
      `${headline(analysis)}.`,
      verdict(result).join(" "),
    ];
    const title = `Best fit of ${inputs.event ?? `GPS ${inputs.gps}`}`;
    await saveFit(settings.out, { title, summary, result, analysis });
  });
}
