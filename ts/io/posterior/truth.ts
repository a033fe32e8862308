/** An injection's parameters in the terms of its posterior, so that each can be compared with its column. */

import { deriveParameters } from "../../conversions/derived.js";
import { PERIODS } from "../../posterior/samples.js";
import type { Params } from "../../types.js";
import { heavierFirst } from "./bodies.js";
import { ifPhysical } from "./evidence.js";
import { modulo } from "./table.js";

/**
 * The true parameters in every spelling, with body 1 the heavier if it is so in the samples, and
 * each angle in the same period as its samples.
 */
export function truthOf(
  simulated: Params,
  samples: Readonly<Record<string, Float64Array>>,
): Record<string, number> {
  const derived = ifPhysical(() => deriveParameters(simulated)) ?? simulated;
  const given = new Map(
    Object.entries(derived).map(([name, value]) => [name, Float64Array.of(value)]),
  );
  const { q, m_1, m_2 } = samples;
  const isSorted = q
    ? q.every((value) => value <= 1)
    : m_1?.every((mass, row) => mass >= (m_2?.[row] ?? 0));
  const truth = isSorted ? heavierFirst(given) : given;
  for (const [name, period] of PERIODS) {
    const angle = truth.get(name);
    if (angle && samples[name]?.every((value) => value >= 0 && value <= period))
      truth.set(name, modulo(angle, period));
  }
  return Object.fromEntries([...truth].map(([name, [value]]) => [name, value as number]));
}
