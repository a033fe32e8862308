/** A posterior as users get it, with what says how far to trust it. */

import { deriveParameters } from "../../conversions/derived.js";
import { ChirpwaveError } from "../../errors.js";
import { NetworkLikelihood } from "../../likelihood/likelihood.js";
import { withBothSpinForms } from "../../models/spin-forms.js";
import { Batch } from "../../parameters/rows.js";
import type { Warning } from "../../types.js";
import { noiseWarnings, priorWarnings } from "../diagnostics.js";
import { posteriorEdgeWarnings } from "../edges.js";
import type { Problem } from "../problem.js";
import type { RunResult } from "./run.js";
import type { Table, Target } from "./target.js";

export type Diagnostics = {
  /** Whether the effective samples that were asked for were reached. If not, a warning says so too. */
  readonly converged: boolean;
  /** The samples are weighted independent draws, or chains where no proposal was efficient enough. */
  readonly method: "importance sampling" | "Markov chains";
  /** The parameters that were integrated over and then drawn back in, parted by commas. */
  readonly integrated: string;
  /** Whether relative binning was used. */
  readonly binned: boolean;
  readonly likelihoodCalls: number;
  /** Effective draws for each call of the last proposal. */
  readonly proposalEfficiency: number;
  /** How often that proposal had to be fitted again. */
  readonly refinements: number;
  /** The share of the evidence that the heaviest draw has. */
  readonly largestWeight: number;
  /** The effective share of the samples under the exact likelihood: 1 if no approximation mattered. */
  readonly reweightingEfficiency: number;
  readonly distinctSamples: number;
};

export interface Posterior {
  /** Equally weighted and in random order: every parameter, the derived ones, and `logLikelihood`. */
  samples: Record<string, Float64Array>;
  /** How many independent draws the samples are worth, with their repeats counted. */
  effectiveSamples: number;
  /** The natural logarithm of the likelihood's mean over the prior. */
  lnBayesFactor: number;
  /** Its standard deviation over seeds. */
  lnBayesFactorError: number;
  diagnostics: Diagnostics;
  warnings: Warning[];
}

/**
 * Below this efficiency, the proposal is likely to have missed parts of the posterior altogether.
 */
const POOR_EFFICIENCY = 0.05;
const POORLY_MIXED: Warning = {
  code: "POORLY_MIXED",
  message:
    "The sampler found this posterior hard to cover, so it may have missed a part, which the error of the Bayes factor does not count. Compare runs with other seeds, or choose parameters in which the posterior is simpler.",
};

/**
 * Adds the derived parameters, unless a user's likelihood gives our names values that are not
 * physical.
 */
export function withDerived(table: Table, { engine }: Problem): Table {
  const { logLikelihood, ...drawn } = table;
  try {
    const parameters = engine ? withBothSpinForms(drawn, engine.design.waveform) : drawn;
    return {
      ...parameters,
      ...(deriveParameters(parameters) as Table),
      ...(logLikelihood && { logLikelihood }),
    };
  } catch (error) {
    if (error instanceof ChirpwaveError) return table;
    throw error;
  }
}

/** The likelihood's warnings, at the sample of the median chirp mass and at the best sample. */
function dataWarnings(
  problem: Problem,
  table: Table,
  isExact: boolean,
  lnBayesFactor: number,
): Warning[] {
  const { likelihood, engine } = problem;
  if (!(likelihood instanceof NetworkLikelihood)) return [];
  const batch = new Batch(table, true);
  const values = table.logLikelihood as Float64Array;
  const masses = table.M_c ?? values;
  const typical = batch.row(masses.indexOf(masses.toSorted()[masses.length >> 1] as number));
  const best = batch.row(values.indexOf(values.reduce((a, b) => Math.max(a, b))));
  return [
    ...likelihood
      .warnings(typical)
      .filter(({ code }) => !isExact || code !== "TOLERANCE_NOT_GUARANTEED"),
    ...priorWarnings(problem),
    ...(engine ? noiseWarnings(likelihood, best).warnings : []),
    ...posteriorEdgeWarnings(problem, table, lnBayesFactor),
  ];
}

function countDistinct(table: Table): number {
  const keys = Object.values(table).reduce((sum, column) =>
    sum.map((key, row) => key * Math.E + (column[row] as number)),
  );
  return new Set(keys).size;
}

export function posteriorOf(
  problem: Problem,
  target: Target,
  result: RunResult,
  goal: number,
  earlier: readonly Warning[],
): Posterior {
  const { effectiveSamples, calls } = result;
  const samples = withDerived(result.table, problem);
  const allowed = problem.space.allowedShare();
  const lnBayesFactor = result.logEvidence - Math.log(allowed.share);
  const isEasy = result.isMixed && !result.usedChains && result.efficiency >= POOR_EFFICIENCY;
  const converged = effectiveSamples >= goal;
  const message = `Only ${Math.floor(effectiveSamples)} of ${goal} effective samples were reached in ${calls} calls of the likelihood, so the samples and the Bayes factor may be wrong. Raise maxCalls, or choose parameters in which the posterior is simpler.`;
  return {
    samples,
    effectiveSamples,
    lnBayesFactor,
    lnBayesFactorError: Math.hypot(result.logEvidenceError, allowed.relativeError),
    diagnostics: {
      converged,
      method: result.usedChains ? "Markov chains" : "importance sampling",
      integrated: target.integrated.join(", "),
      binned: target.tuning?.isBinned ?? false,
      likelihoodCalls: calls,
      proposalEfficiency: result.efficiency,
      refinements: result.refinements,
      largestWeight: result.largestWeight,
      reweightingEfficiency: result.reweightingEfficiency,
      distinctSamples: countDistinct(result.table),
    },
    warnings: [
      ...(converged ? [] : [{ code: "NOT_CONVERGED", message }]),
      ...(isEasy ? [] : [POORLY_MIXED]),
      ...earlier,
      ...dataWarnings(problem, samples, target.tuning !== undefined, lnBayesFactor),
    ],
  };
}
