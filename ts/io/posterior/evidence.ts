/** A file's columns while its conventions are being worked out. */

import { ChirpwaveError } from "../../errors.js";
import { invalidFile, quoted } from "../faults.js";
import { type Frame, type MassName, massNamed } from "./names.js";
import { type Estimate, estimateOf, firstConflict, type Tolerance } from "./rounding.js";
import type { Named } from "./table.js";

export interface MassColumn extends MassName {
  readonly name: string;
  readonly values: Float64Array;
  readonly estimate: Estimate;
}

/** Two estimates of one quantity, which must agree. */
export interface Check {
  /** The quantity, in words. */
  readonly what: string;
  readonly estimates: readonly [Estimate, Estimate];
  readonly tolerance: Tolerance;
}

/** Beyond rounding, for what one program computed from another column by an exact formula. */
export const EXACT: Tolerance = { relative: 1e-5 };

export const isPositive = (column: Float64Array): boolean => column.every((value) => value > 0);

/** Undefined where the values are out of range, as those of another problem with the same names may be. */
export function ifPhysical<T>(convert: () => T): T | undefined {
  try {
    return convert();
  } catch (error) {
    if (error instanceof ChirpwaveError && error.code !== "NOT_INITIALIZED") return undefined;
    throw error;
  }
}

export class Evidence {
  /** The columns of masses. One that is not positive is of some other problem, and is not here. */
  readonly masses: readonly MassColumn[];
  readonly length: number;

  constructor(
    /** Under our names, except for the masses and their ratios, which still have the file's. */
    readonly columns: Named,
    /** The file's name of each column that was renamed. */
    readonly origins: ReadonlyMap<string, string>,
    readonly label: string,
    readonly placeOf: (row: number) => string,
  ) {
    const [first] = columns.values();
    this.length = first?.length ?? 0;
    this.masses = [...columns].flatMap(([name, values]) => {
      const mass = massNamed(name);
      if (!mass || !isPositive(values)) return [];
      return [{ ...mass, name, values, estimate: estimateOf(name, values) }];
    });
  }

  estimate(name: string | undefined): Estimate | undefined {
    const column = this.columns.get(name ?? "");
    if (name === undefined || !column) return undefined;
    return estimateOf(this.origins.get(name) ?? name, column);
  }

  mass(quantity: MassName["quantity"], frame: Frame | undefined): Estimate | undefined {
    return this.masses.find((mass) => mass.quantity === quantity && mass.frame === frame)?.estimate;
  }

  holds({ estimates, tolerance }: Check): boolean {
    return firstConflict(estimates, this.length, tolerance) < 0;
  }

  require(check: Check): void {
    if (!this.holds(check)) throw this.contradiction(check);
  }

  contradiction({ what, estimates, tolerance }: Check): ChirpwaveError {
    const row = Math.max(0, firstConflict(estimates, this.length, tolerance));
    const [one, other] = estimates.map(
      ({ names, at }) => `${Number(at(row).toPrecision(6))} by ${names.map(quoted).join(", ")}`,
    );
    return invalidFile(
      `${this.label} has columns that contradict each other: in ${this.placeOf(row)}, ${what} is ${one}, but ${other}.`,
      "Correct or remove the column that is wrong.",
    );
  }
}
