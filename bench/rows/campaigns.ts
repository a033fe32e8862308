/** What a campaign costs beyond its analyses, timed through the command line. */

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Measurement, Row } from "../measure.js";

const MAIN = fileURLToPath(new URL("cli/main.js", import.meta.resolve("chirpwave")));
const MANY = 10_000;
const FITS = 100;

/** Runs a subcommand, and gives its seconds from start to exit. */
type Timer = (verb: string, ...flags: string[]) => number;

function inCampaign(
  source: string,
  measure: (time: Timer, folder: string) => Measurement,
): Measurement {
  const folder = fs.mkdtempSync(join(tmpdir(), "chirpwave-bench-"));
  const file = join(folder, "campaign.toml");
  fs.writeFileSync(file, `command = "fit"\nout = "out"\n${source}\n`);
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

function overhead(time: Timer, folder: string): Measurement {
  const [wall, results] = [time("run", "--workers", "2"), join(folder, "out/results")];
  const own = fs
    .readdirSync(results)
    .map(
      (name) =>
        (JSON.parse(fs.readFileSync(join(results, name), "utf8")) as { seconds: number }).seconds,
    )
    .reduce((sum, seconds) => sum + seconds);
  const added = (100 * (wall / (own / 2) - 1)).toFixed(1);
  return { seconds: wall, note: `${added}% over the fits' own ${(own / FITS).toFixed(2)} s each` };
}

export const campaignRows: readonly Row[] = [
  {
    name: `campaign: planning a table of ${MANY} rows`,
    goal: "under 5 s, and status too",
    measure: () => inCampaign('table = "table.csv"\nduration = 8', bookkeeping),
  },
  {
    name: `campaign: ${FITS} fits of injections on 2 workers`,
    goal: "under 5% over their own time",
    measure: () => inCampaign(`injections = { count = ${FITS} }`, overhead),
  },
];
