import { invalid } from "../arguments.js";
import { printable } from "../io/faults.js";

export function text(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw invalid(name, value, "a string");
}

/** How a message begins: "The data of H1", or "The data" if it has no name. */
export const subjectOf = (what: string, name: string): string =>
  name ? `The ${what} of ${printable(name, 80)}` : `The ${what}`;
