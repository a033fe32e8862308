/** Legends. The width of text is guessed, since there is no browser to measure it. */

import { type Attributes, element, label } from "./markup.js";

export interface Entry {
  /** An entry without one is left out. */
  readonly name: string;
  readonly pen: Attributes;
}

const LINE_HEIGHT = 18;

const shortened = (name: string): string => (name.length > 36 ? `${name.slice(0, 35)}…` : name);
const widthOf = ({ name }: Entry): number => 26 + 7.4 * shortened(name).length;

/** From `x`, on the baseline `y`. */
function entryAt(x: number, y: number, { name, pen }: Entry): string {
  const sample = element("path", { d: `M${x.toFixed(1)} ${y - 4}h18`, ...pen, "stroke-width": 3 });
  return sample + label({ x: x + 23, y }, shortened(name));
}

export function legendRow(
  entries: readonly Entry[],
  place: { right: number; top: number },
): string {
  const named = entries.filter(({ name }) => name);
  const starts = named.map((_, index) =>
    named.slice(index).reduce((x, entry) => x - widthOf(entry) - 12, place.right + 12),
  );
  return named.map((entry, index) => entryAt(starts[index] as number, place.top, entry)).join("");
}

export function legendWidth(entries: readonly Entry[]): number {
  return Math.max(0, ...entries.map(widthOf));
}

export function legendColumn(
  entries: readonly Entry[],
  place: { right: number; top: number },
): string {
  const named = entries.filter(({ name }) => name);
  const left = place.right - legendWidth(named);
  return named.map((entry, row) => entryAt(left, place.top + row * LINE_HEIGHT, entry)).join("");
}
