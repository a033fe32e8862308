/** Splitting a batch among workers, and joining their results. */

import { withinLimit } from "../arguments.js";
import { joined, MOST_BATCH_VALUES } from "../arrays.js";
import { ChirpwaveError, errorWithOrigin, originOf } from "../errors.js";
import { Batch } from "../parameters/rows.js";
import { concatenate } from "../runtime/files.js";
import type { Columns } from "../types.js";
import type { Scheduler } from "./scheduler.js";
import type { RemoteObject } from "./thread.js";

/**
 * Each part takes this share of the remaining rows per worker. The parts thus shrink, and the
 * workers finish together.
 */
const SHARE = 0.45;
const MOST_PARTS_PER_WORKER = 24;

/** Arrays end to end, also where they are nested in objects. */
function merged(parts: readonly unknown[]): unknown {
  const [first] = parts;
  if (first instanceof Float64Array) return joined(parts as readonly Float64Array[]);
  if (first instanceof Uint8Array) return concatenate(parts as readonly Uint8Array[]);
  const records = parts as readonly Record<string, unknown>[];
  return Object.fromEntries(
    Object.keys(first as object).map((key) => [key, merged(records.map((part) => part[key]))]),
  );
}

/** An error from a part counts rows from that part's first. */
function renumbered(error: unknown, first: number): never {
  if (!(error instanceof ChirpwaveError)) throw error;
  const { row, subject } = originOf(error);
  if (!row) throw error;
  throw errorWithOrigin(
    error.code,
    { ...error },
    { subject, row: { ...row, index: first + row.index } },
  );
}

/** `evaluateBatch(...leading, columns)` over all workers. `width` is the number of values that a row gives. */
export async function evaluateBatchOn(
  scheduler: Scheduler,
  remote: RemoteObject,
  leading: readonly unknown[],
  columns: Columns,
  width: number,
): Promise<unknown> {
  const batch = new Batch(columns);
  withinLimit(
    "The number of values in the batch",
    batch.length * width,
    MOST_BATCH_VALUES,
    "Evaluate the batch in parts.",
  );
  const workers = scheduler.threads.length;
  const least = Math.max(4, batch.length / (MOST_PARTS_PER_WORKER * workers));
  const parts: Promise<unknown>[] = [];
  for (let next = 0; next < batch.length || parts.length === 0; ) {
    const first = next;
    next += Math.ceil(Math.max(least, (SHARE * (batch.length - first)) / workers));
    const part = scheduler.run(
      remote,
      "evaluateBatch",
      [...leading, batch.slice(first, next)],
      true,
    );
    parts.push(part.catch((error: unknown) => renumbered(error, first)));
  }
  return merged(await Promise.all(parts));
}
