/** `chirpwave fit`: the parameters of greatest likelihood. */

import { Command } from "commander";
import { fit, resultFiles } from "../analysis/index.js";
import { init } from "../index.js";
import { inCommandWords } from "../shell/files.js";
import { readAnalysis } from "../shell/inputs.js";
import { readSettings, withAnalysisOptions } from "../shell/settings.js";
import { attended } from "../shell/terminal.js";
import type { Flags } from "../shell/values.js";
import { FIT_FILES, OutputFolder, printResult } from "./output.js";
import { withPool } from "./pool.js";

export function fitCommand(): Command {
  const command = new Command("fit")
    .description("find the signal that fits the data best")
    .option("--out <dir>", "write result.json, report.html and the whitened sound there")
    .option("--overwrite", "replace the results that are already there");
  return withAnalysisOptions(command).action(async (inputs: string[], flags: Flags) => {
    await init();
    const settings = await readSettings(inputs, flags);
    const { out, seed, workers, json } = settings;
    const analysis = await attended((task) => readAnalysis(settings, task));
    const folder = OutputFolder.open(out, flags.overwrite === true, analysis, FIT_FILES);
    const result = await withPool(workers, (pool) =>
      attended((task) => inCommandWords(fit(analysis, { ...task, seed, pool }))),
    );
    printResult(result, json);
    await folder?.writeResult(await resultFiles(analysis, result));
  });
}
