/**
 * `precessing.js [PROBLEM...] [--seeds 1,2,3] [--maximize] [--cogwheel [--cap SECONDS]]` solves the
 * precessing problems, on one core and again on two workers, and compares with their references.
 */

import { parseArgs } from "node:util";
import { init, TransientLikelihoodFD } from "chirpwave";
import { agreed } from "./agreement.js";
import { peerAnswer } from "./peers.js";
import type { MaximizeRun, Run, SampleRun } from "./precessing-run.js";
import { watched } from "./rows/memory.js";
import {
  HAS_PROBLEMS,
  PROBLEM_NAMES,
  type Reference,
  type SharedProblem,
  SKIPPED,
  sharedProblem,
} from "./shared-problem.js";

/** A wrong window, frame of the spins or correction of the noise moves ln L by far more. */
const COGWHEEL_TOLERANCE = 0.1;

interface CogwheelRun {
  readonly finished: boolean;
  readonly calls: number;
  readonly setupSeconds: number;
  readonly samplingSeconds: number;
  readonly logLikelihoods: readonly number[];
}

type Cells = Record<string, string>;

/** Runs cogwheel, says how far it got, and gives its CPU seconds if it finished. */
async function timeCogwheel(
  { path, options, reference }: SharedProblem,
  cap: number,
): Promise<number | undefined> {
  const sources = reference.points.map(({ cartesian }) => cartesian);
  const run = await peerAnswer<CogwheelRun>(
    "precessing_posterior",
    path,
    JSON.stringify(sources),
    `${cap}`,
  );
  console.log(
    `cogwheel ${run.finished ? "finished" : "was stopped at the cap"} after ${run.setupSeconds.toFixed(1)} CPU s of setting up and ${run.samplingSeconds.toFixed(1)} of sampling, with ${run.calls} calls.`,
  );
  const likelihood = new TransientLikelihoodFD(options);
  const differences = sources.map((source, index) => {
    const difference = likelihood.evaluate(source) - (run.logLikelihoods[index] as number);
    return agreed("Our ln L and cogwheel's", difference, COGWHEEL_TOLERANCE);
  });
  console.log(`At the reference's points its ln L differs from ours by ${differences.join(", ")}.`);
  return run.finished ? run.setupSeconds + run.samplingSeconds : undefined;
}

/** The run on one core, and the cells that both tasks have. */
function solve<Outcome extends Run>(
  task: string,
  name: string,
  seed: number,
): { run: Outcome; cost: Cells } {
  const args = ["bench/.build/precessing-run.js", task, name, `${seed}`];
  const run = JSON.parse(watched([...args, "0"]).output) as Outcome;
  const pooled = watched([...args, "2"]);
  const { seconds } = JSON.parse(pooled.output) as Run;
  const cost = {
    seed: `${seed}`,
    "CPU time": `${run.cpuSeconds.toFixed(1)} s`,
    "2 workers": `${seconds.toFixed(1)} s, ${pooled.megabytes} MB at most`,
    warnings: run.warnings.join(", "),
  };
  return { run, cost };
}

function sampleCells(name: string, seed: number, reference: Reference, measured?: number): Cells {
  const { run, cost } = solve<SampleRun>("sample", name, seed);
  const peerSeconds = measured ?? reference.cogwheelCpuSeconds;
  const origin = measured === undefined ? "a recorded time, not from this run" : "this run";
  return {
    ...cost,
    calls: `${run.calls}`,
    "effective samples": `${Math.floor(run.effectiveSamples)}`,
    [`ln B (reference ${reference.lnBayesFactor})`]: `${run.lnBayesFactor.toFixed(2)} +- ${run.lnBayesFactorError.toFixed(2)}`,
    "largest difference in cumulative probability": `${run.worst.difference.toFixed(3)} in ${run.worst.parameter}`,
    [`ratio to cogwheel's ${Math.round(peerSeconds)} s (${origin})`]: `${(peerSeconds / run.cpuSeconds).toPrecision(3)}x`,
  };
}

function maximizeCells(name: string, seed: number, { greatestLnLSeen }: Reference): Cells {
  const { run, cost } = solve<MaximizeRun>("maximize", name, seed);
  return {
    ...cost,
    "ln L": run.logLikelihood.toFixed(2),
    [`above the reference's greatest, ${greatestLnLSeen}`]: (
      run.logLikelihood - greatestLnLSeen
    ).toFixed(2),
  };
}

function printRow(cells: Cells, withHeader: boolean): void {
  const header = Object.keys(cells);
  if (withHeader) console.log(`| ${header.join(" | ")} |\n|${"---|".repeat(header.length)}`);
  console.log(`| ${Object.values(cells).join(" | ")} |`);
}

function refuse(message: string): never {
  console.error(message);
  process.exit(1);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "1" },
    maximize: { type: "boolean", default: false },
    cogwheel: { type: "boolean", default: false },
    cap: { type: "string" },
  },
});
if (!/^\d+(,\d+)*$/.test(flags.seeds)) refuse("--seeds takes whole numbers, such as 1,2,3.");
if (flags.cap !== undefined && !(flags.cogwheel && Number(flags.cap) > 0))
  refuse("--cap takes a positive number of CPU seconds, and needs --cogwheel.");
if (flags.cogwheel && flags.maximize)
  refuse("--cogwheel times a posterior, so it cannot go with --maximize.");
for (const name of positionals)
  if (!PROBLEM_NAMES.includes(name))
    refuse(`There is no problem ${name}. Choose from ${PROBLEM_NAMES.join(", ")}.`);
if (!HAS_PROBLEMS) refuse(SKIPPED);

await init();
for (const name of positionals.length > 0 ? positionals : PROBLEM_NAMES) {
  console.log(`\n${name}\n`);
  const problem = await sharedProblem(name);
  const measured = flags.cogwheel ? await timeCogwheel(problem, Number(flags.cap ?? 0)) : undefined;
  for (const [index, seed] of flags.seeds.split(",").map(Number).entries()) {
    const cells = flags.maximize
      ? maximizeCells(name, seed, problem.reference)
      : sampleCells(name, seed, problem.reference, measured);
    printRow(cells, index === 0);
  }
}
