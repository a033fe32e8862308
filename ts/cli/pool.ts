import { availableParallelism } from "node:os";
import { WorkerPool } from "../index.js";

/** Runs `work` with a pool, or with none if one worker was asked for. */
export async function withPool<T>(
  workers: number | undefined,
  work: (pool: WorkerPool | undefined) => Promise<T>,
): Promise<T> {
  const size = workers ?? Math.min(8, availableParallelism());
  const pool = size > 1 ? await WorkerPool.create({ size }) : undefined;
  try {
    return await work(pool);
  } finally {
    pool?.dispose();
  }
}
