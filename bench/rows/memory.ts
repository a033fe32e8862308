/** Workloads whose memory matters. Each runs in a process of its own. */

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { ROOT, type Row } from "../measure.js";
import { REAL_DATA } from "../problem.js";
import { NEUTRON_STARS } from "./waveforms.js";

/** On Linux, a process's maxRSS starts at its parent's size, and its VmHWM does not. */
const REPORT = `import { existsSync, readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
const peak = () => existsSync("/proc/self/status")
  ? /VmHWM:[^0-9]*([0-9]+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]
  : process.resourceUsage().maxRSS;
if (isMainThread) process.on("exit", () => console.error(peak()));`;

/** Runs Node, and returns its output, the seconds that it took, and its peak resident size in MB. */
export function watched(args: readonly string[]): {
  output: string;
  seconds: number;
  megabytes: number;
} {
  const start = performance.now();
  const run = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${encodeURIComponent(REPORT)}`, ...args],
    { cwd: ROOT, encoding: "utf8" },
  );
  if (run.status !== 0) throw new Error(run.stderr);
  const kibibytes = Number(run.stderr.trim().split("\n").at(-1));
  return {
    output: run.stdout,
    seconds: (performance.now() - start) / 1e3,
    megabytes: Math.round(kibibytes * 1.024e-3),
  };
}

function fitRow(event: string, start: number, gps: number): Row {
  return {
    name: `chirpwave fit of ${event}, 2 workers`,
    measure() {
      if (!existsSync(REAL_DATA)) return { note: "skipped: the real data are absent" };
      const files = ["H-H1", "L-L1"].map(
        (site) => `${REAL_DATA}strain/${site}_LOSC_4_V2-${start}-32.hdf5`,
      );
      const { seconds, megabytes } = watched([
        "dist/cli/main.js",
        "fit",
        ...files,
        "--gps",
        `${gps}`,
        "--workers",
        "2",
      ]);
      return { seconds, note: `${megabytes} MB at most` };
    },
  };
}

const PLAN = `import { init, IMRPhenomD_NRTidalv2 as Model } from "chirpwave";
await init();
const source = ${JSON.stringify(NEUTRON_STARS.source)};
const grid = new Float64Array(2028 * 128 + 1).map((_, bin) => 20 + bin / 128);
new Model().evaluate([20, 30], source);
const before = process.memoryUsage().external;
const plan = new Model().plan(grid);
const out = plan.evaluate(source);
plan.evaluate(source, out);
console.log(process.memoryUsage().external - before);`;

export const memoryRows: readonly Row[] = [
  fitRow("GW150914", 1126259446, 1126259462.4),
  fitRow("GW151226", 1135136334, 1135136350.6),
  {
    name: "memory of a 128 s plan with its output",
    measure: () => ({
      note: `${(Number(watched(["--input-type=module", "--eval", PLAN]).output) / 1e6).toFixed(1)} MB of wasm memory and arrays`,
    }),
  },
];
