/** A ratio of times means something only if both sides computed the same thing. */

/** The norm of the difference, over the norm of what was expected. */
export function relativeDifference(
  found: readonly number[],
  expected: readonly number[] = [],
): number {
  if (found.length !== expected.length)
    throw new Error(`There are ${found.length} values to compare with ${expected.length}.`);
  const differences = found.map((value, index) => value - (expected[index] as number));
  return Math.hypot(...differences) / Math.hypot(...expected);
}

/** The difference as text. It throws if the difference is above the tolerance, or is not a number. */
export function agreed(what: string, difference: number, tolerance: number): string {
  if (!(Math.abs(difference) <= tolerance))
    throw new Error(`${what} differ by ${difference}, where ${tolerance} is allowed.`);
  return shownDifference(difference);
}

export function shownDifference(difference: number): string {
  return Math.abs(difference).toExponential(1);
}
