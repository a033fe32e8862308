/** How a workload is described and timed. bench/peers/timing.py times the peers in the same way. */

export interface Measurement {
  /** Ours, for one unit of the work. */
  readonly seconds?: number;
  /** The same for each peer. */
  readonly peers?: Readonly<Record<string, number>>;
  readonly note?: string;
}

export interface Row {
  readonly name: string;
  /** The ratios aimed at. */
  readonly goal: string;
  measure(): Measurement | Promise<Measurement>;
}

const ROUNDS = 7;
const ROUND_SECONDS = 0.2;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/** The seconds of one call: the median of several rounds, after one that warms up. `call` gets a count. */
export function timed(call: (count: number) => unknown): number {
  let count = 0;
  const round = (): number => {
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
  return median(Array.from({ length: ROUNDS + 1 }, round).slice(1));
}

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
