/** One sampler on one target, from its start or from a checkpoint to samples of the exact likelihood. */

import { ChirpwaveError } from "../../errors.js";
import type { Executor } from "../../pool/executor.js";
import { priorError } from "../../priors/priors.js";
import { borrowing, type Freeable } from "../../runtime/ownership.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";
import type { Table, Target } from "./target.js";

/**
 * The limits of a run, and the hooks by which it reports. `goal` is the effective sample size that
 * is wanted.
 */
export interface RunControl {
  readonly executor: Executor;
  readonly goal: number;
  readonly maxCalls: number;
  /** Called between rounds, when the state can be stored. */
  between(run: Run, isLast: boolean): Promise<void>;
}

export interface RunResult {
  readonly table: Table;
  readonly effectiveSamples: number;
  readonly logEvidence: number;
  readonly logEvidenceError: number;
  readonly calls: number;
  readonly efficiency: number;
  readonly largestWeight: number;
  readonly refinements: number;
  readonly usedChains: boolean;
  readonly isMixed: boolean;
  readonly reweightingEfficiency: number;
}

/** For each stage: what is being done, and where its part of the progress starts and ends. */
const STAGES: Readonly<Record<Wasm.Stage, readonly [string, number, number]>> = {
  start: ["exploring", 0.2, 0.6],
  temper: ["exploring", 0.2, 0.6],
  draw: ["sampling", 0.6, 0.95],
  walk: ["running chains", 0.6, 0.9],
  bridge: ["finding the evidence", 0.9, 0.9],
  done: ["checking the samples", 0.95, 0.95],
};
/**
 * If reweighting to the exact likelihood keeps less than this share of the effective sample size,
 * the run is repeated with a more exact target.
 */
export const LEAST_EFFICIENCY = 0.85;

export class Run implements Freeable {
  readonly target: Target;
  readonly #sampler: Wasm.PosteriorSampler;

  /** `origin` is a stored sampler, or what a new one starts from. */
  constructor(
    target: Target,
    origin: Uint8Array | { goal: number; seed: bigint; hints: Float64Array },
  ) {
    const { PosteriorSampler } = wasm();
    const { width, population, space } = target;
    const periodic = space.recipe.axes.map((axis) => axis.periodic);
    this.target = target;
    this.#sampler =
      origin instanceof Uint8Array
        ? PosteriorSampler.restore(origin)
        : new PosteriorSampler(
            { periodic, width, population, goal: origin.goal, seed: origin.seed },
            origin.hints,
          );
    if (target.hasHeavyTails) this.#sampler.truncateWeights();
  }

  store(): Uint8Array {
    return this.#sampler.store();
  }

  /** The samples so far, which are too broad until the exploring has ended. */
  provisional(): Table {
    return borrowing(this.#sampler.outcome(), (outcome) => this.target.tableOf(outcome.samples()));
  }

  async complete(control: RunControl): Promise<RunResult> {
    for (let raised = 0; ; raised++) {
      await this.#advance(control);
      const result = await this.#result();
      const { effectiveSamples, reweightingEfficiency, calls, usedChains } = result;
      const isHopeless =
        calls >= control.maxCalls ||
        reweightingEfficiency < LEAST_EFFICIENCY ||
        (usedChains && reweightingEfficiency > 0.999);
      if (effectiveSamples >= control.goal || isHopeless || raised > 20) return result;
      this.#sampler.raiseGoal((1.05 * control.goal) / effectiveSamples);
    }
  }

  free(): void {
    this.#sampler.free();
  }

  async #advance(control: RunControl): Promise<void> {
    const sampler = this.#sampler;
    const { target } = this;
    for (;;) {
      const { stage, progress, round, calls } = sampler.status();
      const [activity, from, to] = STAGES[stage];
      const isLast = stage === "done" || calls >= control.maxCalls;
      control.executor.report(activity, from + (to - from) * progress);
      await control.between(this, isLast);
      if (isLast) return;
      const { points, count } = sampler.ask();
      sampler.tell(await target.evaluate(points, count, round));
      const { isProposalNew, beta } = sampler.status();
      if (isProposalNew) await target.adapt(sampler.population(), beta, round + 1);
    }
  }

  async #result(): Promise<RunResult> {
    const { calls, stage } = this.#sampler.status();
    const outcome = this.#sampler.outcome();
    try {
      const { evidence, ...diagnostics } = outcome.diagnostics();
      if (!evidence || Number.isNaN(evidence.value)) throw unfinished(stage === "done", calls);
      const { table, logRatios } = await this.target.finish(this.target.tableOf(outcome.samples()));
      const { chosen, effectiveSamples, efficiency, gain } = outcome.reweighted(logRatios);
      const picked = Object.entries(table).map(([name, column]) => [
        name,
        chosen.map((row) => column[row] as number),
      ]);
      return {
        table: Object.fromEntries(picked),
        effectiveSamples,
        logEvidence: evidence.value + gain.value,
        logEvidenceError: Math.hypot(evidence.error, gain.error),
        calls,
        ...diagnostics,
        reweightingEfficiency: efficiency,
      };
    } finally {
      outcome.free();
    }
  }
}

function unfinished(isDone: boolean, calls: number): ChirpwaveError {
  if (isDone)
    return priorError(
      `The likelihood is zero at all ${calls} points tried inside the prior.`,
      "Check the prior's ranges and constraints.",
    );
  return new ChirpwaveError("LIMIT_EXCEEDED", {
    problem: `The sampler had not reached the posterior after ${calls} calls of the likelihood.`,
    remedy: "Raise maxCalls, or narrow the prior.",
    value: calls,
  });
}
