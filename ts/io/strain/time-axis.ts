/** The start and the step of a column of times, which were rounded when they were printed. */

import { invalidFile } from "../faults.js";
import { NumberList } from "../numbers.js";

const CHECKED_EVERY = 64;

/** The simplest step, as a whole rate or a short decimal, that is within `error` of `step`. */
function simplestStep(step: number, error: number): number {
  const rate = Math.round(1 / step);
  const powerOfTwo = 2 ** Math.round(Math.log2(step));
  const decimals = Array.from({ length: 15 }, (_, index) => Number(step.toPrecision(index + 1)));
  const candidates = [powerOfTwo, decimals[0] as number, 1 / rate, ...decimals];
  return candidates.find((candidate) => Math.abs(candidate - step) <= error) ?? step;
}

/** Takes in times one by one, and keeps few of them. */
export class TimeAxis {
  readonly #checkpoints = new NumberList();
  #unknown: number | undefined;
  #count = 0;
  #first = NaN;
  #last = NaN;
  #least = { step: Infinity, place: 0 };
  #most = { step: -Infinity, place: 0 };

  /** `place` is the line or row that a message would name. */
  add(time: number, place: number): void {
    if (!Number.isFinite(time)) this.#unknown ??= place;
    if (this.#count === 0) this.#first = time;
    else {
      const step = time - this.#last;
      if (step < this.#least.step) this.#least = { step, place };
      if (step > this.#most.step) this.#most = { step, place };
    }
    if (this.#count++ % CHECKED_EVERY === 0) this.#checkpoints.push(time);
    this.#last = time;
  }

  /** `unit` is "line" or "row". */
  grid(label: string, unit: string): { startTime: number; deltaT: number; tolerance: number } {
    const uneven = (where: string): Error =>
      invalidFile(
        `The times in ${label} do not rise evenly: ${where}.`,
        "If it is strain, save every sample, in order, with enough digits in its time.",
      );
    if (this.#count < 2) throw invalidFile(`${label} has only one row.`, "Give a longer series.");
    const mean = (this.#last - this.#first) / (this.#count - 1);
    if (this.#unknown !== undefined) throw uneven(`${unit} ${this.#unknown} has no time`);
    const [least, most] = [this.#least, this.#most];
    if (!(least.step > 0.5 * mean && most.step < 1.5 * mean)) {
      const { step, place } = least.step > 0 && most.step - mean > mean - least.step ? most : least;
      throw uneven(`${unit} ${place} is ${Number(step.toPrecision(4))} s after the one before`);
    }
    const drifts = (time: number, index: number): boolean =>
      Math.abs(time - this.#first - index * CHECKED_EVERY * mean) > 0.5 * mean;
    if (this.#checkpoints.values.some(drifts)) throw uneven("the step changes along the way");
    // Steps differ by one unit of the last digit that was printed.
    const rounding = Number.EPSILON * Math.max(Math.abs(this.#first), Math.abs(this.#last));
    const tolerance = this.#most.step - this.#least.step + rounding;
    const deltaT = simplestStep(mean, tolerance / (this.#count - 1));
    const onGrid = Math.round(this.#first / deltaT) * deltaT;
    const wasRounded =
      tolerance > 4 * rounding && Math.abs(onGrid - this.#first) <= 0.51 * tolerance;
    return { startTime: wasRounded ? onGrid : this.#first, deltaT, tolerance };
  }
}
