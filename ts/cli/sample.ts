/** `chirpwave sample`: the posterior. */

import { rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { Command } from "commander";
import { resultFiles, sample } from "../analysis/index.js";
import { ChirpwaveError, init, readPosterior } from "../index.js";
import type { NamedSamples } from "../plot/index.js";
import { inCommandWords, namedFile } from "../shell/files.js";
import { readAnalysis } from "../shell/inputs.js";
import { readSettings, withAnalysisOptions } from "../shell/settings.js";
import { attended, note } from "../shell/terminal.js";
import { collected, type Flags, mistake } from "../shell/values.js";
import { OutputFolder, printResult, SAMPLE_FILES } from "./output.js";
import { withPool } from "./pool.js";

const CHECKPOINT = "checkpoint.bin";
const MOST_COMPARED = 5;

async function readCompared(
  typed: readonly string[],
  out: string | undefined,
): Promise<NamedSamples[]> {
  if (typed.length > 0 && out === undefined)
    throw mistake("--compare adds to the report, and none is written.", "Give --out too.");
  if (typed.length > MOST_COMPARED)
    throw mistake(
      `--compare is given ${typed.length} times.`,
      `Give at most ${MOST_COMPARED} files.`,
    );
  const compared: NamedSamples[] = [];
  for (const { path, source, choice: dataset } of typed.map(namedFile)) {
    const { samples } = await inCommandWords(readPosterior(source, { dataset }));
    if (!["M_c", "q", "chi_eff", "d_L", "iota", "ra"].some((name) => name in samples))
      throw mistake(
        `${path} has none of the parameters that the report shows.`,
        "Name its columns as docs/posteriors.md does.",
      );
    // Our own files have the same names in every folder.
    const name = SAMPLE_FILES.includes(basename(path))
      ? path.slice(-36)
      : basename(path).replace(/\.\w+$/, "");
    compared.push({ name: dataset ?? name, samples });
  }
  return compared;
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  await init();
  const settings = await readSettings(inputs, flags);
  const { out, seed, workers, json, effectiveSamples, maxCalls } = settings;
  const compare = await readCompared((flags.compare ?? []) as string[], out);
  const analysis = await attended((task) => readAnalysis(settings, task));
  const folder = OutputFolder.open(out, flags.overwrite === true, analysis, SAMPLE_FILES);
  const checkpoint = out === undefined ? undefined : join(out, CHECKPOINT);
  const options = { seed, effectiveSamples, maxCalls, checkpoint };
  const result = await withPool(workers, (pool) =>
    attended((task) => inCommandWords(sample(analysis, { ...task, ...options, pool }))),
  ).catch((error: unknown) => {
    if (checkpoint && error instanceof ChirpwaveError && error.code === "ABORTED")
      note(`The same command will go on from ${checkpoint}.`);
    throw error;
  });
  printResult(result, json);
  await folder?.writeResult(await resultFiles(analysis, result, { compare }));
  // A run that fell short can go on with more calls.
  if (checkpoint && result.diagnostics.converged) await rm(checkpoint, { force: true });
}

export function sampleCommand(): Command {
  const command = new Command("sample").description(
    "draw samples of the posterior, and find the Bayes factor",
  );
  return withAnalysisOptions(command)
    .option("--effective-samples <n>", "the fewest wanted (default: 2000)")
    .option("--max-calls <n>", "stop after about this many calls of the likelihood (default: 2e7)")
    .option(
      "--out <dir>",
      "write the samples, a result for bilby and a report there, and keep a checkpoint",
    )
    .option("--overwrite", "replace the results that are already there")
    .option(
      "--compare <FILE[#TABLE]>",
      "another posterior to lay over this one in the report",
      collected,
    )
    .action(run);
}
