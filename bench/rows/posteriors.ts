import type { Row } from "../measure.js";
import { peerAnswer } from "../peers.js";
import type { Cost } from "../posterior.js";
import { withFiles } from "../problem.js";
import { watched } from "./memory.js";

/** bilby takes hours. */
const PEERS = process.argv.includes("--bilby") ? ["cogwheel", "bilby"] : ["cogwheel"];

function sampled(problem: string, workers: number): Cost {
  const { output, megabytes } = watched(["bench/.build/posterior.js", problem, `${workers}`]);
  const cost = JSON.parse(output) as Cost;
  return { ...cost, note: `${cost.note}, ${megabytes} MB at most` };
}

function wallRow(name: string, problem: string): Row {
  return { name: `posterior of ${name}, 2 workers`, measure: () => sampled(problem, 2) };
}

export const posteriorRows: readonly Row[] = [
  {
    name: "posterior of the GW150914 problem, CPU time",
    async measure() {
      const { cpuSeconds, note } = sampled("GW150914", 0);
      const peers: Record<string, number> = {};
      for (const peer of PEERS)
        peers[peer] = await withFiles((folder) => peerAnswer<number>("posteriors", peer, folder));
      return {
        seconds: cpuSeconds,
        peers,
        note: `${note}; the priors differ, since cogwheel needs its own`,
      };
    },
  },
  wallRow("the GW150914 problem", "GW150914"),
  wallRow("128 s of neutron stars in three detectors", "neutron stars"),
];
