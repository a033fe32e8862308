/** A campaign as one HTML page that needs no other file, no script and no network. */

import { basename } from "node:path";
import { ppTest } from "../index.js";
import { escapeMarkup, plotPP } from "../plot/index.js";
import type { Plan, TaskResult } from "./store.js";
import { counted, type Task } from "./tasks.js";

/** Its row has only what the report reads. */
export type Collected = Omit<TaskResult, "result"> & { readonly task: Task };

export interface Calibration {
  readonly plot: string;
  readonly pValues: Readonly<Record<string, number>>;
  readonly combinedPValue: number;
  readonly verdict: string;
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";
const STYLE = `body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
body > svg { display: block; max-width: 100%; height: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.6rem; text-align: right; border-bottom: 1px solid #ddd; }
tr > :first-child, tr > :last-child { text-align: left; }
tr > :first-child { white-space: nowrap; }`;
const PASS_MARK = 0.01;
/** table.csv has them all. */
const MOST_ROWS = 1000;
/** The heading and the decimals of each column that is shown, if the rows have it. */
const COLUMNS: Readonly<Record<string, readonly [string, number]>> = {
  id: ["task", 0],
  injected_snr: ["injected SNR", 1],
  networkSnr: ["SNR", 1],
  significant: ["significant", 0],
  lnBayesFactor: ["ln B", 1],
  injected_M_c: ["injected M_c", 3],
  M_c: ["M_c", 3],
  injected_q: ["injected q", 2],
  q: ["q", 2],
  injected_d_L: ["injected d_L", 0],
  d_L: ["d_L", 0],
};

/** Whether the report reads this column. */
export const isReported = (name: string): boolean => name in COLUMNS || name.startsWith("level_");

const tagged = (tag: string, text: string): string => `<${tag}>${escapeMarkup(text)}</${tag}>`;

function verdictOf({ setup, tasks }: Plan, count: number, combinedPValue: number): string {
  const outcome = combinedPValue > PASS_MARK ? "passes" : "fails";
  return [
    `The P-P test of ${counted(count, "injection")} ${outcome}: the combined p-value is ${combinedPValue.toPrecision(2)}, and should be above ${PASS_MARK}.`,
    ...(count < tasks.length ? ["The tasks without a result may bias it."] : []),
    ...(tasks[0]?.line === undefined
      ? []
      : ["It holds only if the table was drawn from the prior."]),
    ...(setup.noise === "zero" ? ["Without noise it is not expected to pass."] : []),
  ].join(" ");
}

/** Of the parameters that every injection sampled. Fits have none. */
export function calibrationOf(plan: Plan, results: readonly Collected[]): Calibration | undefined {
  const names = Object.keys(results[0]?.row ?? {}).filter(
    (name) => name.startsWith("level_") && results.every(({ row }) => name in row),
  );
  if (names.length === 0) return undefined;
  const levels = Object.fromEntries(
    names.map((name) => [
      name.slice("level_".length),
      Float64Array.from(results, ({ row }) => row[name] as number),
    ]),
  );
  const { count, pValues, combinedPValue } = ppTest(levels);
  return {
    plot: plotPP(levels),
    pValues,
    combinedPValue,
    verdict: verdictOf(plan, count, combinedPValue),
  };
}

function tableOf(results: readonly Collected[]): string {
  const columns = Object.entries(COLUMNS).filter(([name]) => name in (results[0]?.row ?? {}));
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => tagged(tag, cell)).join("")}</tr>`;
  const rows = results.slice(0, MOST_ROWS).map(({ row, warnings }) => {
    const cells = columns.map(([name, [, decimals]]) => {
      const value = row[name] ?? "";
      if (typeof value === "boolean") return value ? "yes" : "no";
      return typeof value === "number" ? value.toFixed(decimals) : value;
    });
    return line("td", [...cells, warnings.map(({ message }) => message).join(" ")]);
  });
  return `<table>${[line("th", [...columns.map(([, [heading]]) => heading), "warnings"]), ...rows].join("\n")}</table>`;
}

function summaryOf({ setup, tasks }: Plan, results: readonly Collected[]): string[] {
  const { command, settings } = setup;
  const count = (holds: (result: Collected) => unknown): number => results.filter(holds).length;
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0) / results.length;
  const snrs = results
    .flatMap(({ row }) => row.injected_snr ?? [])
    .map(Number)
    .sort((a, b) => a - b);
  const [least, median, most] = [0, snrs.length >> 1, -1].map((at) => snrs.at(at)?.toFixed(1));
  return [
    `${results.length} of ${counted(tasks.length, tasks[0]?.injection ? "injection" : "event")} done, by ${command} with ${settings.model} from the seed ${settings.seed}.`,
    ...(results.length > 0
      ? [
          `One took ${seconds.toFixed(1)} s on average, and ${count(({ warnings }) => warnings.length)} had a warning.`,
        ]
      : []),
    ...(command === "fit"
      ? [`The best fit is significant in ${count(({ row }) => row.significant)}.`]
      : []),
    ...(snrs.length > 0
      ? [`The injected SNR runs from ${least} to ${most}, with a median of ${median}.`]
      : []),
  ];
}

export function reportPage(
  out: string,
  plan: Plan,
  results: readonly Collected[],
  calibration: Calibration | undefined,
): string {
  const title = `Campaign ${basename(out)}`;
  const values =
    plan.setup.command === "fit" ? "those of the best fit" : "medians of the posterior";
  const rest = results.length > MOST_ROWS ? ` These are the first ${MOST_ROWS} rows.` : "";
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    tagged("title", title),
    `<style>${STYLE}</style>`,
    tagged("h1", title),
    tagged("p", summaryOf(plan, results).join(" ")),
    ...(calibration
      ? [tagged("h2", "P-P plot"), tagged("p", calibration.verdict), calibration.plot]
      : []),
    tagged("h2", "Results"),
    tagged(
      "p",
      `Values are ${values}, with masses in the detector's frame and distances in Mpc.${rest} table.csv has every row and column.`,
    ),
    tableOf(results),
    "</html>\n",
  ].join("\n");
}
