/** `chirpwave fit`: the parameters of greatest likelihood. */

import { Command } from "commander";
import { fit, resultFiles } from "../analysis/index.js";
import { init } from "../index.js";
import { readAnalysis } from "./inputs.js";
import { prepareFolder, printResult, writeTogether } from "./output.js";
import { withPool } from "./pool.js";
import { type Flags, readSettings, withAnalysisOptions } from "./settings.js";
import { attended, note } from "./terminal.js";

export function fitCommand(): Command {
  const command = new Command("fit")
    .description("find the signal that fits the data best")
    .option("--out <dir>", "write result.json, report.html and the whitened sound there");
  return withAnalysisOptions(command).action(async (inputs: string[], flags: Flags) => {
    await init();
    const settings = await readSettings(inputs, flags);
    const { out, seed, workers, json } = settings;
    const analysis = await attended((task) => readAnalysis(settings, task));
    if (out !== undefined) await prepareFolder(out);
    const result = await withPool(workers, (pool) =>
      attended((task) => fit(analysis, { ...task, seed, pool })),
    );
    printResult(result, json);
    if (out === undefined) return;
    const files = await resultFiles(analysis, result);
    await writeTogether(out, files);
    note(`Wrote ${[...files.keys()].join(", ")} in ${out}.`);
  });
}
