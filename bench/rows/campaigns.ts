/** What a campaign and its tasks cost, timed through the command line. */

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Measurement, Row } from "../measure.js";
import { REAL_DATA } from "../problem.js";

const MAIN = fileURLToPath(new URL("cli/main.js", import.meta.resolve("chirpwave")));
const MANY = 10_000;
const [FITS, POSTERIORS] = [100, 20];
/** Their names, times, and the end of the names of their files. */
const EVENTS = [
  ["GW150914", 1126259462.4, "1126259446-32.hdf5"],
  ["GW151226", 1135136350.6, "1135136334-32.hdf5"],
] as const;

/** Runs a subcommand, and gives its seconds from start to exit. */
type Timer = (verb: string, ...flags: string[]) => number;

function inCampaign(
  command: "fit" | "sample",
  source: string,
  measure: (time: Timer, folder: string) => Measurement,
): Measurement {
  const folder = fs.mkdtempSync(join(tmpdir(), "chirpwave-bench-"));
  const file = join(folder, "campaign.toml");
  fs.writeFileSync(file, `command = "${command}"\nout = "out"\n${source}\n`);
  const time: Timer = (verb, ...flags) => {
    const start = performance.now();
    execFileSync(process.execPath, [MAIN, "campaign", verb, file, ...flags], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    return (performance.now() - start) / 1e3;
  };
  try {
    return measure(time, folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** One task is really run. The others get copies of its result, or, one in ten, a failure. */
function bookkeeping(time: Timer, folder: string): Measurement {
  const writeTable = (count: number): void => {
    const rows = Array.from(
      { length: count },
      (_, row) => `${30 + row / MANY},25,0.1,0,900,1,2,3,0.4,0.5,0`,
    );
    fs.writeFileSync(
      join(folder, "table.csv"),
      `m_1,m_2,s1_z,s2_z,d_L,iota,phase_c,ra,dec,psi,t_c\n${rows.join("\n")}`,
    );
  };
  const out = (...parts: string[]): string => join(folder, "out", ...parts);
  writeTable(1);
  time("run");
  const result = fs.readFileSync(out("results", fs.readdirSync(out("results"))[0] as string));
  writeTable(MANY);
  const planning = time("run", "--dry-run");
  const printed = execFileSync(
    process.execPath,
    [MAIN, "campaign", "run", join(folder, "campaign.toml"), "--dry-run", "--json"],
    { maxBuffer: 1e8 },
  );
  const { tasks } = JSON.parse(printed.toString()) as { tasks: { key: string }[] };
  const manifest = JSON.parse(fs.readFileSync(out("campaign.json"), "utf8")) as object;
  fs.writeFileSync(out("campaign.json"), JSON.stringify({ ...manifest, tasks }));
  for (const [index, { key }] of tasks.entries()) {
    if (index % 10 < 9) fs.writeFileSync(out("results", `${key}.json`), result);
    else fs.writeFileSync(out("attempts", `${key}.json`), JSON.stringify({ run: 1, error: key }));
  }
  return {
    seconds: planning,
    note: `status ${time("status").toFixed(2)} s, collect ${time("collect").toFixed(2)} s`,
  };
}

/** The seconds that each task took, in the order of their names, and what one leaves on disk. */
function costsIn(folder: string): { each: number[]; sum: number; size: string } {
  const filesIn = (name: string): string[] => {
    const path = join(folder, "out", name);
    const names = fs.existsSync(path) ? fs.readdirSync(path).sort() : [];
    return names.map((own) => join(path, own));
  };
  const each = filesIn("results").map(
    (path) => (JSON.parse(fs.readFileSync(path, "utf8")) as { seconds: number }).seconds,
  );
  const kilobytes = (name: string): string =>
    (
      filesIn(name).reduce((sum, path) => sum + fs.statSync(path).size, 0) /
      each.length /
      1e3
    ).toFixed(1);
  const size = `${kilobytes("results")} kB of result and ${kilobytes("samples")} kB of samples`;
  return { each, sum: each.reduce((sum, own) => sum + own), size };
}

function overhead(time: Timer, folder: string): Measurement {
  const [wall, { sum, size }] = [time("run", "--workers", "2"), costsIn(folder)];
  const added = (100 * (wall / (sum / 2) - 1)).toFixed(1);
  const note = `${added}% over the fits' own ${(sum / FITS).toFixed(2)} s each; ${size}`;
  return { seconds: wall, note };
}

function taskCost(time: Timer, folder: string): Measurement {
  time("run", "--workers", "2");
  const { each, sum, size } = costsIn(folder);
  const [least, most] = [Math.min(...each), Math.max(...each)].map((own) => own.toFixed(1));
  return { seconds: sum / each.length, note: `the mean, of ${least} to ${most} s; ${size}` };
}

function eventCost(time: Timer, folder: string): Measurement {
  if (!fs.existsSync(REAL_DATA)) return { note: "needs the real strain files" };
  const rows = EVENTS.map(([name, gps, end]) => {
    const files = ["H-H1", "L-L1"].map((site) => `"${REAL_DATA}strain/${site}_LOSC_4_V2-${end}"`);
    return [name, gps, ...files].join();
  });
  fs.writeFileSync(join(folder, "table.csv"), ["name,gps,H1,L1", ...rows].join("\n"));
  return taskCost(time, folder);
}

export const campaignRows: readonly Row[] = [
  {
    name: `campaign: planning a table of ${MANY} rows`,
    measure: () => inCampaign("fit", 'table = "table.csv"\nduration = 8', bookkeeping),
  },
  {
    name: `campaign: ${FITS} fits of injections on 2 workers`,
    measure: () => inCampaign("fit", `injections = { count = ${FITS} }`, overhead),
  },
  {
    name: `campaign: a task's cost, in ${POSTERIORS} posteriors of injections`,
    measure: () => inCampaign("sample", `injections = { count = ${POSTERIORS} }`, taskCost),
  },
  ...(["fit", "sample"] as const).map((command) => ({
    name: `campaign: a task's cost, to ${command} GW150914 and GW151226`,
    measure: () => inCampaign(command, 'table = "table.csv"', eventCost),
  })),
];
