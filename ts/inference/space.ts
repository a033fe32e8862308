/** A joint prior as a map from points of the unit cube to columns of parameters. */

import {
  finite,
  integer,
  invalid,
  knownOptions,
  record,
  seedOf,
  withinLimit,
} from "../arguments.js";
import { eulerRotation, raDecToZenithAzimuth } from "../conversions/angles.js";
import { type Detector, detectorsOf } from "../detectors/detector.js";
import { siderealTime } from "../detectors/time.js";
import { maskOf, vocabulary } from "../parameters/rows.js";
import { PERIODS } from "../posterior/samples.js";
import { Constraint, MOST_DRAWS, Prior, type Priors, priorError } from "../priors/priors.js";
import { borrowing, type Freeable } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";

/** The angles about a baseline, and the slots that hold them until they are turned to the sky. */
const FRAME_SLOTS: Readonly<Record<string, string>> = { zenith: "dec", azimuth: "ra" };
const MOST_PARAMETERS = 256;
/** The limit on draws counts the vocabulary as this many slots, so that it does not fall as names are added. */
const COUNTED_SLOTS = 23;

/** What `zenith` and `azimuth` refer to: the baseline of the first two detectors, at the trigger. */
export interface SkyFrame {
  readonly detectors?: readonly Detector[] | undefined;
  readonly triggerTime?: number | undefined;
}

/** What Rust reads, with the names of the slots. It is plain data, for workers. */
export interface SpaceRecipe extends Wasm.SpaceSettings {
  readonly slots: readonly string[];
  /** The slots that the prior fills. */
  readonly names: readonly string[];
  readonly axes: (Wasm.AxisSettings & { readonly name: string })[];
}

/** Whether a prior is uniform over a whole number of periods. */
export function spansPeriods({ form, min, max }: Prior, period: number | undefined): boolean {
  const periods = period ? (max - min) / period : 0;
  return form.kind === "uniform" && periods > 0.5 && Math.abs(periods - Math.round(periods)) < 1e-4;
}

function frameOf(priors: Priors, { detectors, triggerTime }: SkyFrame): SpaceRecipe["frame"] {
  if (!detectors || !("zenith" in priors || "azimuth" in priors)) return undefined;
  const [first, second] = detectorsOf(detectors);
  if (!("zenith" in priors && "azimuth" in priors) || "ra" in priors || "dec" in priors) {
    throw priorError(
      "The prior mixes two frames of the sky.",
      "Give ra and dec, or zenith and azimuth.",
    );
  }
  const baseline = first.position.map(
    (coordinate, axis) => coordinate - (second?.position[axis] ?? coordinate),
  );
  if (baseline.every((coordinate) => coordinate === 0))
    throw priorError(
      "zenith and azimuth need the first two detectors at different sites.",
      "Give ra and dec.",
    );
  return {
    baseline: baseline as [number, number, number],
    siderealTime: siderealTime(finite("triggerTime", triggerTime)),
  };
}

export function describeSpace(priors: Priors, sky: SkyFrame = {}): SpaceRecipe {
  const entries = Object.entries(record("prior", priors));
  withinLimit(
    "The number of parameters",
    entries.length,
    MOST_PARAMETERS,
    "Fix or marginalise some.",
  );
  const frame = frameOf(priors, sky);
  const [slots, names] = [[...vocabulary()], [] as string[]];
  const values = slots.map(() => 0);
  const [axes, constraints]: [SpaceRecipe["axes"][number][], SpaceRecipe["constraints"][number][]] =
    [[], []];
  for (const [name, entry] of entries) {
    if (entry instanceof Constraint) {
      constraints.push({ name, min: entry.min, max: entry.max });
      continue;
    }
    if (!(entry instanceof Prior) && !Number.isFinite(entry))
      throw invalid(`The prior of ${name}`, entry, "a prior such as uniform(10, 80), or a number");
    const stored = (frame && FRAME_SLOTS[name]) ?? name;
    const slot = slots.includes(stored) ? slots.indexOf(stored) : slots.push(stored) - 1;
    names.push(stored);
    values[slot] = entry instanceof Prior ? entry.min : entry;
    if (entry instanceof Prior && entry.min < entry.max) {
      axes.push({
        name,
        slot,
        prior: entry.shape,
        periodic: entry.periodic || spansPeriods(entry, PERIODS.get(name)),
      });
    } else if (entry instanceof Prior) entry.quantile(0.5);
  }
  return { slots, names, axes, values, given: maskOf(names), constraints, frame };
}

/** Points that were placed. Those that fail a constraint have values too, and `allowed` 0. */
export interface Placed {
  readonly columns: Record<string, Float64Array>;
  readonly allowed: Uint8Array;
}

export class Space implements Freeable {
  readonly recipe: SpaceRecipe;
  readonly handle: Wasm.PriorSpace;

  constructor(recipe: SpaceRecipe) {
    this.recipe = recipe;
    this.handle = new (wasm().PriorSpace)(recipe);
  }

  get dimension(): number {
    return this.recipe.axes.length;
  }

  place(points: Float64Array, count = points.length / this.dimension): Placed {
    const width = this.recipe.slots.length + 1;
    const rows = this.handle.place(points, count);
    const allowed = Uint8Array.from(
      { length: count },
      (_, row) => rows[row * width + width - 1] as number,
    );
    return { columns: this.columnsOf(rows, width), allowed };
  }

  /** The prior's parameters in rows of slots, with `zenith` and `azimuth` if it has them. */
  columnsOf(rows: Float64Array, width: number): Record<string, Float64Array> {
    const { names, slots, frame } = this.recipe;
    const column = (name: string): [string, Float64Array] => {
      const [values, slot] = [new Float64Array(rows.length / width), slots.indexOf(name)];
      for (let row = 0; row < values.length; row++)
        values[row] = rows[row * width + slot] as number;
      return [name, values];
    };
    const columns = Object.fromEntries(names.map(column));
    const { ra, dec } = columns;
    if (!frame || !ra || !dec) return columns;
    return {
      ...columns,
      ...raDecToZenithAzimuth({ ra, dec, gmst: frame.siderealTime }, eulerRotation(frame.baseline)),
    };
  }

  /** The point with these parameters, as near as the prior allows. What is not given is at its median. */
  pointOf(params: Readonly<Record<string, number | undefined>>): Float64Array {
    return Float64Array.from(this.recipe.axes, ({ name, prior }) => {
      const value = params[name];
      return value === undefined ? 0.5 : new Prior(prior).cdf(value);
    });
  }

  /** Points that meet the constraints, end to end. */
  draw(count: number, seed: bigint, stream = 0n): Float64Array {
    const { dimension } = this;
    const points = new Float64Array(count * dimension);
    const size = this.recipe.constraints.length ? 8192 : Math.min(count, 8192);
    let [found, passed, tried] = [0, 0, 0];
    for (let round = 0n; found < count; round++) {
      const trials = wasm().uniformDraws(size * dimension, seed, (stream << 32n) + round);
      this.place(trials, size).allowed.forEach((isAllowed, row) => {
        passed += isAllowed;
        if (isAllowed && found < count)
          points.set(trials.subarray(row * dimension, (row + 1) * dimension), dimension * found++);
      });
      tried += size;
      if (tried > 1e4 * (passed + 10))
        throw priorError(
          "The constraints allow less than 1 in 10,000 draws of the prior.",
          "Narrow the priors to what the constraints allow.",
        );
    }
    return points;
  }

  /** The share of the cube that meets the constraints, by counting. */
  allowedShare(): Wasm.AllowedShare {
    return this.handle.allowedShare();
  }

  free(): void {
    this.handle.free();
  }
}

/** Independent draws from a joint prior, within its constraints. */
export function samplePrior(
  prior: Priors,
  count: number,
  options: { readonly seed: number } & SkyFrame,
): Record<string, Float64Array> {
  const seed = seedOf(
    knownOptions("samplePrior", options, ["seed", "detectors", "triggerTime"]).seed,
  );
  return borrowing(new Space(describeSpace(prior, options)), (space) => {
    const own = space.recipe.slots.length - vocabulary().length;
    integer("count", count, 0, Math.floor((4 * MOST_DRAWS) / (COUNTED_SLOTS + own)));
    return space.place(space.draw(count, seed), count).columns;
  });
}
