/** A result in words. */

import { deriveParameters, gpsToUtc } from "../index.js";
import { QUANTITIES } from "../posterior/quantities.js";
import type { FitResult } from "./fit.js";
import type { AnalysisRecord } from "./result.js";

/** Plain text, to be escaped by whoever puts it in a page. */
export interface ResultText {
  readonly title: string;
  /** Sentences on what was analysed. */
  readonly subject: readonly string[];
  /** The first row is the heading. The columns are the quantity, its name, its unit, and then numbers. */
  readonly table: readonly (readonly string[])[];
  /** Sentences on what was found. */
  readonly findings: readonly string[];
}

const SIMULATED = "This is a simulated signal in simulated noise.";

function headline(record: AnalysisRecord): string {
  const { model, detectors, duration, triggerTime, fMin, fMax } = record;
  const band = `${fMin} to ${Math.max(...Object.values(fMax))} Hz`;
  return `${model} on ${detectors.join(", ")}: ${duration} s about ${gpsToUtc(triggerTime)}, ${band}.`;
}

function verdict(result: FitResult): string[] {
  const each = Object.entries(result.detectorSnr).map(([name, snr]) => `${name} ${snr.toFixed(1)}`);
  const noise = `an SNR of ${Math.sqrt(2 * result.noiseThreshold).toFixed(1)}`;
  return [
    `Network SNR ${result.networkSnr.toFixed(1)} (${each.join(", ")}), ln L ${result.logLikelihood.toFixed(1)}.`,
    result.significant
      ? `The signal is significant: Gaussian noise alone seldom reaches ${noise}.`
      : `Not significant: the best fit is no louder than noise would give, which is up to ${noise}.`,
  ];
}

type Column = readonly [heading: string, values: Readonly<Record<string, number>>];

/** A row for each quantity that the first column has. */
function tableOf(columns: readonly [Column, ...Column[]]): string[][] {
  const rows = [...QUANTITIES]
    .filter(([name]) => name in columns[0][1])
    .map(([name, { words, unit, decimals }]) => [
      words,
      name,
      unit,
      ...columns.map(([, values]) => values[name]?.toFixed(decimals) ?? ""),
    ]);
  return [["quantity", "name", "unit", ...columns.map(([heading]) => heading)], ...rows];
}

/** What the command line prints of a result. */
export function describeResult(result: FitResult): ResultText {
  const { simulated, analysis } = result;
  const truth: Column[] = simulated ? [["simulated", deriveParameters(simulated)]] : [];
  return {
    title: `Best fit of ${analysis.event ?? `GPS ${analysis.triggerTime}`}`,
    subject: [...(simulated ? [SIMULATED] : []), headline(analysis)],
    table: tableOf([["best fit", result.parameters], ...truth]),
    findings: verdict(result),
  };
}
