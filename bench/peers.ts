/** Runs the Python side of a workload, on one core. */

import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const BENCH = fileURLToPath(new URL("../", import.meta.url));
const PEER_SETTINGS = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  JAX_ENABLE_X64: "1",
  JAX_PLATFORMS: "cpu",
  XLA_FLAGS: "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
};

/** What bench/peers/SCRIPT.py prints as its last line: seconds by peer. */
export function peerTimes(script: string, ...args: string[]): Record<string, number> {
  const python = [`${BENCH}.venv/bin/python`, `${BENCH}peers/${script}.py`, ...args];
  const canPin = spawnSync("taskset", ["-c", "0", "true"]).status === 0;
  const [command = "", ...rest] = canPin ? ["taskset", "-c", "0", ...python] : python;
  // These two hold OpenBLAS to an older kernel on some machines, which would slow the peers.
  const { OPENBLAS_CORETYPE: _, OPENBLAS_L2_SIZE: __, ...inherited } = process.env;
  const output = execFileSync(command, rest, {
    encoding: "utf8",
    env: { ...inherited, ...PEER_SETTINGS },
    stdio: ["ignore", "pipe", "pipe"],
  });
  return JSON.parse(output.trim().split("\n").at(-1) ?? "{}");
}
