/** Curves on a figure, with their legend. */

import { invalid, items } from "../arguments.js";
import type { Figure } from "./figure.js";
import { type Entry, legendRow } from "./legend.js";
import { element } from "./markup.js";
import { colorOf } from "./theme.js";

export interface Curve {
  readonly name: string;
  readonly length: number;
  x(index: number): number;
  /** Not finite where the curve breaks. */
  y(index: number): number;
}

export type Pen = { readonly stroke: string; readonly "stroke-width": number };

/** Points are merged in steps of this many pixels. */
const RESOLUTION = 0.5;

const MOST_CURVES = 256;

/** One thing to draw, or several. */
export function listOf<T>(
  name: string,
  given: T | readonly T[],
  isOne: (item: T) => boolean,
  kind: string,
): readonly T[] {
  const list = items<T>(name, Array.isArray(given) ? given : [given as T], kind, MOST_CURVES);
  if (list.length > 0 && list.every(isOne)) return list;
  throw invalid(name, given, `${kind}, or an array of them`);
}

export const penOf = ({ theme }: Figure, index: number): Pen => ({
  stroke: colorOf(theme, index),
  "stroke-width": 1.2,
});

/** The least and the greatest finite value of the curves between two abscissae. */
export function extentOf(
  curves: readonly Curve[],
  [from, to]: readonly [number, number],
): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const { length, x, y } of curves) {
    // A coarse curve may cross the whole range between two of its points.
    const crosses = (left: number): boolean =>
      left >= 0 && left + 1 < length && x(left) < from && x(left + 1) > to;
    for (let index = 0; index < length; index++) {
      const counts = (x(index) >= from && x(index) <= to) || crosses(index) || crosses(index - 1);
      const value = counts ? y(index) : NaN;
      if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
  }
  return [least, most];
}

/** Of the points in one step across, only the extremes and the last are kept: it looks the same. */
function pathOf({ length, x, y }: Curve, figure: Figure): string {
  const left = figure.box.x;
  const right = figure.box.x + figure.box.width;
  const commands: string[] = [];
  let column = NaN;
  let heights = [] as number[];
  let verb = "M";
  const flush = (): void => {
    for (const height of new Set(heights)) {
      commands.push(`${verb}${column.toFixed(1)} ${height.toFixed(1)}`);
      verb = "L";
    }
    heights = [];
  };
  for (let index = 0; index < length; index++) {
    if (index + 1 < length && figure.x(x(index + 1)) < left) continue;
    const across = figure.x(x(index));
    const height = figure.y(y(index));
    const isDrawn = Number.isFinite(across + height);
    if (!isDrawn || !(across - column < RESOLUTION)) {
      flush();
      column = across;
    }
    const [low = height, high = height] = heights;
    if (isDrawn) heights = [Math.min(low, height), Math.max(high, height), height];
    else verb = "M";
    if (across > right) break;
  }
  flush();
  return commands.join("");
}

export function drawCurves(
  figure: Figure,
  curves: readonly Curve[],
  pens = curves.map((_, at) => penOf(figure, at)),
  shading?: Entry & { readonly markup: string },
): string {
  const paths = curves.map((curve, index) =>
    element("path", {
      d: pathOf(curve, figure),
      fill: "none",
      "stroke-linejoin": "round",
      ...pens[index],
    }),
  );
  const entries = curves.map(({ name }, index) => ({ name, pen: pens[index] as Pen }));
  const place = { right: figure.box.x + figure.box.width, top: figure.box.y - 11 };
  const legend = legendRow([...entries, ...(shading ? [shading] : [])], place);
  return figure.render(figure.grid() + paths.join("") + (shading?.markup ?? ""), legend);
}
