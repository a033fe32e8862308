import { printable } from "../io/faults.js";

/** How a message begins: "The data of H1", or "The data" if it has no name. */
export const subjectOf = (what: string, name: string): string =>
  name ? `The ${what} of ${printable(name, 80)}` : `The ${what}`;
