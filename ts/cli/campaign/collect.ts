/** `collect`: the finished tasks as one table and one report. */

import { existsSync } from "node:fs";
import { attended, note } from "../terminal.js";
import { csvOf } from "./csv.js";
import { calibrationOf, reportPage } from "./report.js";
import type { Plan, Store, TaskResult } from "./store.js";
import { counted } from "./tasks.js";

export type Collected = Omit<TaskResult, "result">;

/** A result that a crash of its machine has cut short is removed, so that the next run makes it anew. */
function finished(store: Store, { tasks }: Plan): Collected[] {
  const done = store.keysIn("results");
  return tasks.flatMap((task) => {
    if (!done.has(task.key)) return [];
    const { result, ...found } = store.readResult(task) ?? ({} as Partial<TaskResult>);
    if (found.row && found.warnings) return found as Collected;
    store.remove(`results/${task.key}.json`);
    note(`warning: The result of ${task.id} was damaged. The next run will make it again.`);
    return [];
  });
}

export async function collect(store: Store, plan: Plan): Promise<{ text: string; json: object }> {
  const [results, total] = [finished(store, plan), plan.tasks.length];
  const versions = [...new Set(results.map(({ chirpwave }) => chirpwave))];
  if (versions.length > 1)
    note(`warning: The results come from versions ${versions.join(" and ")} of chirpwave.`);
  const rows = results.map(({ row, warnings }) => ({
    ...row,
    warnings: [...new Set(warnings.map(({ code }) => code))].join(" "),
  }));
  const calibration = calibrationOf(plan, results);
  const json = {
    total,
    rows,
    ...(calibration && {
      pValues: calibration.pValues,
      combinedPValue: calibration.combinedPValue,
    }),
  };
  if (!existsSync(store.path("campaign.json")))
    return { text: "This campaign has not been run yet.", json };
  const files = {
    "table.csv": csvOf(rows),
    "report.html": reportPage(store.out, plan, results, calibration),
    ...(calibration && { "pp.svg": calibration.plot }),
  };
  // Ctrl-C is held off until the files are whole.
  await attended(async () => store.write(files));
  if (results.length < total)
    note(
      `warning: ${counted(total - results.length, "task")} of ${total} had no result; see "chirpwave campaign status".`,
    );
  const text = [
    `Wrote ${Object.keys(files).join(", ")} in ${store.out}, from ${counted(results.length, "result")}.`,
    ...(calibration ? [calibration.verdict] : []),
  ];
  return { text: text.join("\n"), json };
}
