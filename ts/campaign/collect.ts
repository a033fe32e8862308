/**
 * `collect`: the finished tasks as one table and one report. A large campaign's rows do not fit in
 * memory together, so they are read once for the report and again as they are written.
 */

import { existsSync } from "node:fs";
import { attended, note } from "../shell/terminal.js";
import { csvLines } from "./csv.js";
import { type Collected, calibrationOf, isReported, reportPage } from "./report.js";
import type { Plan, Store, TaskResult } from "./store.js";
import { counted } from "./tasks.js";

type Row = TaskResult["row"];

export interface Collection {
  readonly text: string;
  readonly facts: object;
  rows(): Iterable<Row>;
}

function tableRow({ row, warnings }: TaskResult): Row {
  return { ...row, warnings: [...new Set(warnings.map(({ code }) => code))].join(" ") };
}

/**
 * With the columns of all rows, in the order in which they first appear. A result that a crash of its
 * machine has cut short is removed, so that the next run makes it anew.
 */
function finished(store: Store, { tasks }: Plan): { results: Collected[]; columns: string[] } {
  const done = store.keysIn("results");
  const columns = new Set(["id"]);
  const results = tasks.flatMap((task) => {
    if (!done.has(task.key)) return [];
    const found = store.readResult(task);
    if (!found?.row || !found.warnings) {
      store.remove(`results/${task.key}.json`);
      note(`warning: The result of ${task.id} was damaged. The next run will make it again.`);
      return [];
    }
    const { result: _, row, ...others } = found;
    const names = Object.keys(row);
    for (const name of names) columns.add(name);
    const reported = names.filter(isReported).map((name) => [name, row[name]]);
    return { ...others, task, row: Object.fromEntries(reported) };
  });
  return { results, columns: [...columns, "warnings"] };
}

/** One object, with a row on each line. */
export function* jsonLines({ facts, rows }: Collection): Generator<string> {
  yield `${JSON.stringify(facts, null, 2).slice(0, -2)},\n  "rows": [`;
  let count = 0;
  for (const row of rows()) yield `${count++ > 0 ? "," : ""}\n    ${JSON.stringify(row)}`;
  yield "\n  ]\n}\n";
}

export async function collect(store: Store, plan: Plan): Promise<Collection> {
  const { results, columns } = finished(store, plan);
  const total = plan.tasks.length;
  const versions = [...new Set(results.map(({ chirpwave }) => chirpwave))];
  if (versions.length > 1)
    note(`warning: The results come from versions ${versions.join(" and ")} of chirpwave.`);
  function* rows(): Generator<Row> {
    for (const { task } of results) {
      const result = store.readResult(task);
      if (result) yield tableRow(result);
    }
  }
  const calibration = calibrationOf(plan, results);
  const facts = {
    total,
    ...(calibration && {
      pValues: calibration.pValues,
      combinedPValue: calibration.combinedPValue,
    }),
  };
  if (!existsSync(store.path("campaign.json")))
    return { text: "This campaign has not been run yet.", facts, rows };
  const files = {
    "table.csv": csvLines(columns, rows()),
    "report.html": reportPage(store.out, plan, results, calibration),
    ...(calibration && { "pp.svg": calibration.plot }),
  };
  // Ctrl-C is held off until the files are whole.
  await attended(() => store.write(files));
  if (results.length < total)
    note(
      `warning: ${counted(total - results.length, "task")} of ${total} had no result; see "chirpwave campaign status".`,
    );
  const text = [
    `Wrote ${Object.keys(files).join(", ")} in ${store.out}, from ${counted(results.length, "result")}.`,
    ...(calibration ? [calibration.verdict] : []),
  ];
  return { text: text.join("\n"), facts, rows };
}
