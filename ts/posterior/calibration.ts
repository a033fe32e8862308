/** The P-P test of many posteriors against their injections. */

import { withinLimit } from "../arguments.js";
import { columnOf } from "../conversions/columns.js";
import { wasm } from "../runtime/wasm.js";
import { columnsOf, countOf, type Samples } from "./samples.js";

export interface PPTest {
  /** The number of injections. */
  readonly count: number;
  /** By parameter: of the two-sided Kolmogorov-Smirnov test against a uniform distribution. */
  readonly pValues: Readonly<Record<string, number>>;
  /** By Fisher's method, as in bilby. It takes the parameters to be independent. */
  readonly combinedPValue: number;
}

const MOST_INJECTIONS = 2 ** 20;
const MOST_PARAMETERS = 64;

export function ascendingLevels(levels: Samples): Record<string, Float64Array> {
  const columns = columnsOf(levels);
  withinLimit("The number of injections", countOf(columns), MOST_INJECTIONS, "Test some of them.");
  withinLimit(
    "The number of parameters",
    Object.keys(columns).length,
    MOST_PARAMETERS,
    "Test some of them.",
  );
  const sorted = Object.entries(columns).map(([name, column]) => [
    name,
    columnOf(name, column, [0, 1, "a credible level from 0 to 1"]).toSorted(),
  ]);
  return Object.fromEntries(sorted);
}

/** `levels` has a column for each parameter, with its `credibleLevels` in each injection. */
export function ppTest(levels: Samples): PPTest {
  const columns = ascendingLevels(levels);
  const pValues = Object.fromEntries(
    Object.entries(columns).map(([name, column]) => [name, wasm().uniformityPValue(column)]),
  );
  const combinedPValue = wasm().combinedPValue(Float64Array.from(Object.values(pValues)));
  return { count: countOf(columns), pValues, combinedPValue };
}
