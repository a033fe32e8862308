/**
 * Leakage through the window. Below its band a detector's noise can be a million times louder than
 * in it, and a window that rises quickly spreads some of that into the band, where no PSD counts it.
 */

import type { Data, Warning } from "../../index.js";
import { wasm } from "../../runtime/wasm.js";
import { degreesOfFreedom, type Segment, squaredNorm } from "./segment.js";
import { percent, roughly } from "./words.js";

/** The filter's knots come at this multiple of `fMin`. It takes out what lies below half of that. */
const KNOT_RATE = 1.3;
/** Leakage counts if it adds this much to (d|d), as a glitch would, and this share of the noise's own. */
const LEAST_LEAKAGE = { power: 100, share: 0.02 };

/** The data without what lies well below `fMin`. From `fMin` up they change by less than 1e-12. */
export function withoutSlowPart(data: Data, fMin: number): Data {
  return data.withSamples(wasm().withoutSlowPart(data.td, KNOT_RATE * fMin * data.deltaT));
}

/** A warning if the filter takes a notable part of (d|d) out of the band, which it can only do to leakage. */
export function leakageWarnings(segment: Segment): Warning[] {
  const { name, data, fMin } = segment;
  const leaked =
    squaredNorm(segment) - squaredNorm({ ...segment, data: withoutSlowPart(data, fMin) });
  const share = leaked / degreesOfFreedom(segment);
  if (!(leaked > LEAST_LEAKAGE.power && share > LEAST_LEAKAGE.share)) return [];
  const size = share > 1 ? `${roughly(share)} times` : `${percent(share)} of`;
  const message = `The window leaks ${name}'s noise from below ${roughly((KNOT_RATE * fMin) / 2)} Hz into the band, with ${size} the band's own power. That slow noise was filtered out first, which leaves the band as it is. A longer duration has a gentler window.`;
  return [{ code: "WINDOW_LEAKAGE", message }];
}
