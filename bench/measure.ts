/** How a workload is described and timed. bench/peers/timing.py times the peers in the same way. */

import { fileURLToPath } from "node:url";

/** The repository, from where this file is compiled to. */
export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

export interface Measurement {
  /** Ours, for one unit of the work. */
  readonly seconds?: number;
  /** The same for each peer. */
  readonly peers?: Readonly<Record<string, number>>;
  readonly note?: string;
}

export interface Row {
  readonly name: string;
  measure(): Measurement | Promise<Measurement>;
}

/** A unit of work. It gets a count of the calls so far. */
export type Call = (count: number) => unknown;
/** Repeats some work for a short while, and gives the seconds of one call. */
export type Round = () => number | Promise<number>;

const ROUNDS = 15;
const ROUND_SECONDS = 0.1;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

export function roundOf(call: Call): Round {
  let count = 0;
  return () => {
    const [start, first] = [performance.now(), count];
    for (
      let burst = 1;
      performance.now() - start < 1e3 * ROUND_SECONDS;
      burst = Math.min(2 * burst, 1 + ((count - first) >> 3))
    ) {
      for (let index = 0; index < burst; index++) call(count++);
    }
    return (performance.now() - start) / 1e3 / (count - first);
  };
}

/** The median of each, after two that warm up. They take turns, so a machine's drift falls on all alike. */
export async function inTurns(rounds: readonly Round[]): Promise<number[]> {
  const times = rounds.map((): number[] => []);
  for (let turn = 0; turn < ROUNDS + 2; turn++)
    for (const [index, round] of rounds.entries()) times[index]?.push(await round());
  return times.map((own) => median(own.slice(2)));
}

/** The seconds of each call. */
export async function timed<const Calls extends readonly Call[]>(
  ...calls: Calls
): Promise<Times<Calls>> {
  return (await inTurns(calls.map(roundOf))) as Times<Calls>;
}

export type Times<Calls> = { -readonly [Index in keyof Calls]: number };

/** A factor near 1 that differs from call to call, so that nothing can be cached. */
export function wobble(count: number): number {
  return 1 + 1e-5 * (count % 1000);
}

export function evenGrid(first: number, last: number, spacing: number): Float64Array {
  return Float64Array.from(
    { length: Math.round((last - first) / spacing) + 1 },
    (_, bin) => first + bin * spacing,
  );
}
