import { invalid } from "../arguments.js";

/** A frequency in the range that a grid may hold. */
export function frequencyOf(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 1e-12 && value <= 1e12) return value;
  throw invalid(name, value, "a positive frequency in Hz, from 1e-12 to 1e12");
}
