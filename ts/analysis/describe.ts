/** A result in words. */

import { type CredibleInterval, deriveParameters, gpsToUtc } from "../index.js";
import { CLEAR_EVIDENCE } from "../inference/edges.js";
import { QUANTITIES } from "../posterior/quantities.js";
import { shownArea } from "../posterior/sky.js";
import { checksInWords } from "./checks/summary.js";
import type { FitResult } from "./fit.js";
import type { AnalysisRecord } from "./record.js";
import { type Result, requireResult } from "./result.js";
import { isSampled, type SampleResult } from "./sample.js";

/** Plain text, to be escaped by whoever puts it in a page. */
export interface ResultText {
  readonly title: string;
  /** Sentences on what was analysed. */
  readonly subject: readonly string[];
  /** The first row is the heading. The columns are the quantity, its name, its unit, and then numbers. */
  readonly table: readonly (readonly string[])[];
  /** Sentences on what was found. */
  readonly findings: readonly string[];
  /** Sentences on what the checks measured, one entry for each detector. Their faults are the result's warnings. */
  readonly checks: readonly string[];
}

const SIMULATED = "This is a simulated signal in simulated noise.";

function headline(record: AnalysisRecord): string {
  const { model, detectors, duration, triggerTime, fMin, fMax } = record;
  const band = `${fMin} to ${Math.max(...Object.values(fMax))} Hz`;
  return `${model} on ${detectors.join(", ")}: ${duration} s about ${gpsToUtc(triggerTime)}, ${band}.`;
}

const isInOneDetector = ({ warnings }: Result): boolean =>
  warnings.some(({ code }) => code === "SEEN_IN_ONE_DETECTOR");

const ONE_DETECTOR =
  "only one detector sees it, and far more sensitive ones do not, so it is more likely that detector's noise than a source";

function shownSnrs({ networkSnr = 0, detectorSnr = {} }: Result): string {
  const each = Object.entries(detectorSnr).map(([name, snr]) => `${name} ${snr.toFixed(1)}`);
  return `${networkSnr.toFixed(1)} (${each.join(", ")})`;
}

function verdict(result: FitResult): string[] {
  const noise = `an SNR of ${Math.sqrt(2 * result.noiseThreshold).toFixed(1)}`;
  const loud = isInOneDetector(result)
    ? `Doubtful: Gaussian noise alone seldom reaches ${noise}, but ${ONE_DETECTOR}.`
    : `The signal is significant: Gaussian noise alone seldom reaches ${noise}.`;
  return [
    `Network SNR ${shownSnrs(result)}, ln L ${result.logLikelihood.toFixed(1)}.`,
    result.significant
      ? loud
      : `Not significant: the best fit is no louder than noise would give, which is up to ${noise}.`,
  ];
}

type Column = readonly [heading: string, values: Readonly<Record<string, number>>];

/** An interval that is narrower than this share of its median is that of a fixed quantity, and rounding. */
const LEAST_WIDTH = 1e-10;

/** The usual decimals, or as many more as show two digits of the interval's width. */
function decimalsFor(usual: number, interval: CredibleInterval | undefined): number {
  const width = interval ? Math.abs(interval.upper - interval.lower) : 0;
  if (!(width > LEAST_WIDTH * Math.max(1, Math.abs(interval?.median ?? 0)))) return usual;
  return Math.max(usual, 1 - Math.floor(Math.log10(width)));
}

/** A value that rounds to zero has no sign. */
const shown = (value: number | undefined, decimals: number): string =>
  value === undefined ? "" : Number(value.toFixed(decimals)).toFixed(decimals);

/** A row for each quantity that the first column has. */
function tableOf(
  columns: readonly [Column, ...Column[]],
  summary: SampleResult["summary"],
): string[][] {
  const rows = [...QUANTITIES]
    .filter(([name]) => name in columns[0][1])
    .map(([name, { words, unit, decimals }]) => [
      words,
      name,
      unit,
      ...columns.map(([, values]) => shown(values[name], decimalsFor(decimals, summary[name]))),
    ]);
  return [["quantity", "name", "unit", ...columns.map(([heading]) => heading)], ...rows];
}

function evidence(result: SampleResult): string[] {
  const { lnBayesFactor, lnBayesFactorError, effectiveSamples, skyArea, diagnostics } = result;
  const error = Math.max(0.01, lnBayesFactorError).toFixed(2);
  const shortfall = diagnostics.converged
    ? ""
    : ", fewer than were asked for: do not rely on this result";
  return [
    `ln B = ${lnBayesFactor.toFixed(2)} ± ${error}, for a signal of this prior against Gaussian noise.`,
    ...(lnBayesFactor < CLEAR_EVIDENCE
      ? ["That is no clear sign of a signal, so the posterior may describe noise."]
      : []),
    ...(result.detectorSnr ? [`The best sample has a network SNR of ${shownSnrs(result)}.`] : []),
    ...(isInOneDetector(result) ? [`The signal is doubtful: ${ONE_DETECTOR}.`] : []),
    ...(skyArea > 0
      ? [`90% of the posterior lies in ${shownArea(skyArea)} square degrees of the sky.`]
      : []),
    `${Math.floor(effectiveSamples)} effective samples${shortfall}.`,
  ];
}

function intervals({ summary }: SampleResult): [Column, ...Column[]] {
  const column = (key: keyof CredibleInterval): Column[1] =>
    Object.fromEntries(Object.entries(summary).map(([name, interval]) => [name, interval[key]]));
  return [
    ["median", column("median")],
    ["5%", column("lower")],
    ["95%", column("upper")],
  ];
}

/** The chirp mass of two neutron stars lies below this, in solar masses. */
const HEAVIEST_NEUTRON_STARS = 2;
/** Real noise is not Gaussian, and gives fits of up to about this SNR. */
const LOUD_SNR = 9.5;

/**
 * Notes that the source may be lighter than the prior allows, if nothing loud was found or the fit
 * lies at the lightest masses.
 */
function unsearched(result: FitResult | SampleResult): string[] {
  const { prior } = result.analysis;
  const least = (name: string): number => {
    const entry = prior[name];
    return typeof entry === "number" ? entry : (entry?.min ?? 0);
  };
  const ofBodies = Math.min(least("m_1"), least("m_2")) / 2 ** 0.2;
  const lightest = Math.max(least("M_c"), ofBodies, least("M") / 4);
  const found = isSampled(result) ? result.summary.M_c?.lower : result.parameters.M_c;
  const best = isSampled(result) ? result.summary.logLikelihood?.upper : result.logLikelihood;
  const isLoud = (best ?? 0) > LOUD_SNR ** 2 / 2 && (found ?? 0) > 1.02 * lightest;
  if (lightest < HEAVIEST_NEUTRON_STARS || isLoud || typeof prior.M_c === "number") return [];
  return [
    `Neutron stars were not searched for: the prior has no chirp mass below ${Number(lightest.toPrecision(3))}. For them, choose a model with tides, such as IMRPhenomD_NRTidalv2, and a narrow prior of M_c.`,
  ];
}

/** What the command line prints of a result. */
export function describeResult(result: FitResult | SampleResult): ResultText {
  const { simulated, analysis } = requireResult(result);
  const truth: Column[] = simulated ? [["simulated", deriveParameters(simulated)]] : [];
  const [kind, columns, findings] = isSampled(result)
    ? (["Posterior", intervals(result), evidence(result)] as const)
    : (["Best fit", [["best fit", result.parameters]], verdict(result)] as const);
  return {
    title: `${kind} of ${analysis.event ?? `GPS ${analysis.triggerTime}`}`,
    subject: [...(simulated ? [SIMULATED] : []), headline(analysis)],
    table: tableOf([...columns, ...truth], isSampled(result) ? result.summary : {}),
    findings: [...findings, ...unsearched(result)],
    checks: checksInWords(result),
  };
}
