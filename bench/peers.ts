/** Runs the Python side of a workload, on one core. */

import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { type Call, inTurns, ROOT, roundOf, type Times } from "./measure.js";

const BENCH = `${ROOT}bench/`;
/** Tells an answer from what the peers' own code prints. */
const MARK = "answer: ";
const PEER_SETTINGS = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  JAX_ENABLE_X64: "1",
  JAX_PLATFORMS: "cpu",
  XLA_FLAGS: "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
};

/** What each peer computed for one source, where its script gives that. */
export type Results = Readonly<Record<string, readonly number[]>>;

interface Peer {
  /** Sends a line if one is given, and gives the next answer. */
  ask<Answer>(line?: string): Promise<Answer>;
  end(): void;
}

function start(script: string, args: readonly string[]): Peer {
  const python = [`${BENCH}.venv/bin/python`, `${BENCH}peers/${script}.py`, ...args];
  const canPin = spawnSync("taskset", ["-c", "0", "true"]).status === 0;
  const [command = "", ...rest] = canPin ? ["taskset", "-c", "0", ...python] : python;
  // These two hold OpenBLAS to an older kernel on some machines, which would slow the peers.
  const { OPENBLAS_CORETYPE: _, OPENBLAS_L2_SIZE: __, ...inherited } = process.env;
  const child = spawn(command, rest, { env: { ...inherited, ...PEER_SETTINGS } });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let complaints = "";
  child.stderr.on("data", (text) => {
    complaints = (complaints + text).slice(-4000);
  });
  return {
    async ask(line) {
      if (line !== undefined) child.stdin.write(`${line}\n`);
      for (let next = await lines.next(); !next.done; next = await lines.next())
        if (next.value.startsWith(MARK)) return JSON.parse(next.value.slice(MARK.length));
      throw new Error(`${script}.py gave no answer:\n${complaints}`);
    },
    end: () => child.stdin.end(),
  };
}

/** The one answer of bench/peers/SCRIPT.py. */
export function peerAnswer<Answer>(script: string, ...args: string[]): Promise<Answer> {
  return start(script, args).ask<Answer>();
}

/** The seconds of our calls, and of those that bench/peers/SCRIPT.py serves, timed in turns. */
export async function besidePeers<const Calls extends readonly Call[]>(
  [script, ...args]: readonly [string, ...string[]],
  ...calls: Calls
): Promise<{ ours: Times<Calls>; peers: Record<string, number>; results: Results }> {
  const peer = start(script, args);
  const { names, results } = await peer.ask<{ names: string[]; results: Results }>();
  const times = await inTurns([
    ...calls.map(roundOf),
    ...names.map((name) => () => peer.ask<number>(name)),
  ]);
  peer.end();
  const theirs = times.splice(calls.length).map((time, index) => [names[index], time]);
  return { ours: times as Times<Calls>, peers: Object.fromEntries(theirs), results };
}
