/** One sampler on one target, from its start or from a checkpoint to samples of the exact likelihood. */

import { ChirpwaveError } from "../../errors.js";
import type { Crew } from "../../pool/crew.js";
import { priorError } from "../../priors/priors.js";
import { borrowing, type Freeable } from "../../runtime/ownership.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";
import type { Table, Target } from "./target.js";

/** What a run answers to. */
export interface Overseer {
  readonly crew: Crew;
  readonly goal: number;
  readonly maxCalls: number;
  /** Called between rounds, when the state can be stored. */
  between(run: Run, isLast: boolean): Promise<void>;
}

export interface Harvest {
  readonly table: Table;
  readonly effectiveSamples: number;
  readonly logEvidence: number;
  readonly logEvidenceError: number;
  readonly calls: number;
  readonly efficiency: number;
  readonly heaviest: number;
  readonly refinements: number;
  readonly isWalked: boolean;
  readonly isMixed: boolean;
  readonly reweightingEfficiency: number;
}

/** By the index of Rust's `Stage`: what is being done, and its part of the progress. */
const STAGES = [
  ["exploring", 0.2, 0.6],
  ["exploring", 0.2, 0.6],
  ["sampling", 0.6, 0.95],
  ["running chains", 0.6, 0.9],
  ["finding the evidence", 0.9, 0.9],
  ["checking the samples", 0.95, 0.95],
] as const;
/** Below this efficiency of the exact reweighting, a target's approximation is given up. */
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
  }

  store(): Uint8Array {
    return this.#sampler.store();
  }

  /** The samples so far, which are too broad until the exploring has ended. */
  provisional(): Table {
    return borrowing(this.#sampler.outcome(), (own) =>
      this.target.tableOf({ points: own.points(), values: own.values() }),
    );
  }

  async complete(overseer: Overseer): Promise<Harvest> {
    for (let raised = 0; ; raised++) {
      await this.#advance(overseer);
      const harvest = await this.#harvest();
      const { effectiveSamples, reweightingEfficiency, calls, isWalked } = harvest;
      const isHopeless =
        calls >= overseer.maxCalls ||
        reweightingEfficiency < LEAST_EFFICIENCY ||
        (isWalked && reweightingEfficiency > 0.999);
      if (effectiveSamples >= overseer.goal || isHopeless || raised > 20) return harvest;
      this.#sampler.raiseGoal((1.05 * overseer.goal) / effectiveSamples);
    }
  }

  free(): void {
    this.#sampler.free();
  }

  #status() {
    const [index = 0, progress = 0, round = 0, calls = 0, beta = 0, isFresh = 0] =
      this.#sampler.status();
    const [stage, from, to] = STAGES[index] ?? STAGES[0];
    return {
      stage,
      fraction: from + (to - from) * progress,
      isDone: index === STAGES.length - 1,
      round,
      calls,
      beta,
      isFresh,
    };
  }

  async #advance(overseer: Overseer): Promise<void> {
    const [sampler, { target }] = [this.#sampler, this];
    for (;;) {
      const { stage, fraction, isDone, round, calls } = this.#status();
      const isLast = isDone || calls >= overseer.maxCalls;
      overseer.crew.report(stage, fraction);
      await overseer.between(this, isLast);
      if (isLast) return;
      const asked = sampler.ask();
      sampler.tell(await target.evaluate(asked.subarray(0, -1), asked.at(-1) as number, round));
      const { isFresh, beta } = this.#status();
      if (isFresh)
        await target.adapt(
          { points: sampler.populationPoints(), values: sampler.populationValues() },
          beta,
          round + 1,
        );
    }
  }

  async #harvest(): Promise<Harvest> {
    const { calls, isDone } = this.#status();
    const outcome = this.#sampler.outcome();
    try {
      const [value = NaN, error = NaN, efficiency = 0, heaviest = 0, refinements = 0, ...flags] =
        outcome.figures();
      if (Number.isNaN(value)) throw unfinished(isDone, calls);
      const { table, logRatios } = await this.target.finish(
        this.target.tableOf({ points: outcome.points(), values: outcome.values() }),
      );
      const corrected = outcome.corrected(logRatios);
      const [effectiveSamples = 0, reweightingEfficiency = 0, gain = 0, gainError = 0] = corrected;
      const chosen = corrected.subarray(4);
      const picked = Object.entries(table).map(([name, column]) => [
        name,
        chosen.map((row) => column[row] as number),
      ]);
      return {
        table: Object.fromEntries(picked),
        effectiveSamples,
        logEvidence: value + gain,
        logEvidenceError: Math.hypot(error, gainError),
        ...{
          calls,
          efficiency,
          heaviest,
          refinements,
          isWalked: flags[0] === 1,
          isMixed: flags[1] === 1,
          reweightingEfficiency,
        },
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
