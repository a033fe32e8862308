/** Numbers as the checks' messages show them. */

import type { Span } from "../../index.js";

/** To two significant digits, but a whole number is not rounded. */
export function roughly(value: number): string {
  if (value >= 1e5 || value < 1e-3) return value.toExponential(0);
  return String(value >= 10 ? Math.round(value) : Number(value.toPrecision(2)));
}

export const atTime = (time: number): string => `GPS ${time.toFixed(2)}`;

export const overSpan = ({ start, end }: Span): string =>
  `GPS ${start.toFixed(2)} to ${end.toFixed(2)}`;

/** A span as the setting that would remove it, rounded outwards. */
export const asGate = (name: string, { start, end }: Span): string =>
  `the gate ${name}=${(start - 0.005).toFixed(2)}:${(end + 0.005).toFixed(2)}`;

export const overBand = (fMin: number, fMax: number): string =>
  `${roughly(fMin)} to ${roughly(fMax)} Hz`;

export const percent = (share: number): string => `${roughly(100 * share)}%`;

/** The bias in distance from a share of a signal's squared SNR that the data lack. */
export const tooDistant = (share: number): string =>
  `seem up to ${percent(share / (1 - share))} too distant`;

/** Such as "1.02 s before the trigger". */
export function fromTrigger(time: number, gps: number): string {
  return `${Math.abs(time - gps).toFixed(2)} s ${time < gps ? "before" : "after"} the trigger`;
}
