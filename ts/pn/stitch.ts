/** Joining the merger to the inspiral. */

import { inRange, invalid, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import { allInRange, columnsOf } from "./arguments.js";

type Given<K extends string> = Readonly<Record<K, ArrayLike<number>>>;
type Made<K extends string> = Record<K, Float64Array>;
type Sweep = "times" | "omega";
type Signal = Sweep | "phase" | "amplitude" | "plus" | "cross";

/** Where the merger takes over. */
export interface Join {
  /** How many of the inspiral's samples come before the join. */
  readonly inspiralIndex: number;
  /** The merger's sample at the join. */
  readonly mergerIndex: number;
  /** Added to the merger's times. */
  readonly timeOffset: number;
}

function checked<K extends string>(
  owner: string,
  stage: Given<Sweep | K>,
  names: readonly K[],
): Made<Sweep | K> {
  record(owner, stage);
  const all = ["times", "omega", ...names] as const;
  const labelled = Object.fromEntries(all.map((name) => [`${owner}.${name}`, stage[name]]));
  const columns = Object.entries(columnsOf(labelled, [], 2));
  for (const [label, values] of columns.slice(0, 2)) {
    const fall = values.findIndex((value, index) => value < (values[index - 1] ?? value));
    if (fall >= 0) throw invalid(`${label}[${fall}]`, values[fall], "values that ascend");
  }
  const entries = all.map((name, index) => [name, columns[index]?.[1]]);
  return Object.fromEntries(entries);
}

function joining<T>(early: Made<Sweep>, late: Made<Sweep>, use: (join: Wasm.PnJoin) => T): T {
  return borrowing(new (wasm().PnJoin)(early.times, early.omega, late.times, late.omega), use);
}

/**
 * The most by which the frequency may rise from one sample to the next at the join, as a share of
 * itself. The slopes are differences of samples, and up to here they place the join to within one
 * sample of the merger. For equal masses that takes about 60 samples an orbit.
 */
const MOST_FREQUENCY_STEP = 0.02;

function expectFineSampling(omega: Float64Array, inspiralIndex: number): void {
  const step = (omega[inspiralIndex] as number) / (omega[inspiralIndex - 1] as number) - 1;
  if (step <= MOST_FREQUENCY_STEP) return;
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `The inspiral has too few samples an orbit where it meets the merger: its frequency rises by ${(100 * step).toFixed(1)}% from one to the next, and more than ${100 * MOST_FREQUENCY_STEP}% misplaces the join.`,
    remedy:
      "Join the inspiral as pnParameterIntegration sampled it, and use listSizeReducer on the result.",
    value: step,
  });
}

function matchOf(join: Wasm.PnJoin, inspiral: Made<Sweep>): Join {
  const place = join.place();
  expectFineSampling(inspiral.omega, place.inspiralIndex);
  return place;
}

/**
 * The sample of the merger at which its frequency rises most nearly as fast as the inspiral's does
 * at the same frequency. The times of both are in seconds.
 */
export function matchMerger(inspiral: Given<Sweep>, merger: Given<Sweep>): Join {
  const early = checked("inspiral", inspiral, []);
  return joining(early, checked("merger", merger, []), (join) => matchOf(join, early));
}

/** After a sound join the amplitude grows about twofold, and sixfold at a mass ratio of 100. */
const MOST_GROWTH = 8;

function expectSoundJoin(amplitude: Float64Array, { mergerIndex }: Join): void {
  const peak = amplitude.subarray(mergerIndex).reduce((most, size) => Math.max(most, size));
  const growth = peak / (amplitude[mergerIndex] as number);
  if (growth <= MOST_GROWTH) return;
  throw new ChirpwaveError("OUT_OF_DOMAIN", {
    problem: `The inspiral meets the merger so early that the amplitude would grow ${growth.toFixed(1)} times after the join, which is unphysical.`,
    remedy: "Integrate the inspiral without higherOrders, at a mass ratio of at most 100.",
    value: growth,
  });
}

/** The inspiral up to `matchMerger`'s point, then the merger, moved and scaled to go on from it. */
export function stitch(
  inspiral: Given<Sweep | "phase" | "plus" | "cross">,
  merger: Given<Sweep | "phase" | "amplitude">,
): Made<Signal> & Join {
  const early = checked("inspiral", inspiral, ["phase", "plus", "cross"]);
  const late = checked("merger", merger, ["phase", "amplitude"]);
  columnsOf({ "merger.amplitude": late.amplitude }, ["merger.amplitude"]);
  return joining(early, late, (join) => {
    const match = matchOf(join, early);
    expectSoundJoin(late.amplitude, match);
    const wave = join.continuation(
      early.phase,
      early.plus,
      early.cross,
      late.phase,
      late.amplitude,
    );
    const { phase, a1, a2 } = allInRange(wave);
    const strain = allInRange(wasm().pnPolarizations(a1, a2, phase));
    const joined = (before: Float64Array, after: Float64Array): Float64Array => {
      const column = new Float64Array(match.inspiralIndex + after.length - match.mergerIndex);
      column.set(before.subarray(0, match.inspiralIndex));
      column.set(after.subarray(match.mergerIndex), match.inspiralIndex);
      return column;
    };
    const [plus, cross] = [joined(early.plus, strain.plus), joined(early.cross, strain.cross)];
    const delayed = late.times.map((time) => time + match.timeOffset);
    return {
      times: joined(early.times, delayed),
      omega: joined(early.omega, late.omega),
      phase: joined(early.phase, phase),
      amplitude: inRange(wasm().pnAmplitude(plus, cross)),
      plus,
      cross,
      ...match,
    };
  });
}
