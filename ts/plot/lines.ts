/** Curves on a figure, with their legend. */

import type { Figure } from "./figure.js";
import { element, label } from "./markup.js";

export interface Curve {
  readonly name: string;
  readonly length: number;
  x(index: number): number;
  /** Not finite where the curve breaks. */
  y(index: number): number;
}

export interface Pen {
  readonly stroke: string;
  readonly "stroke-width": number;
}

/** From Okabe and Ito's palette, which readers with any colour blindness tell apart. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"];
/** Points are merged in steps of this many pixels. */
const RESOLUTION = 0.5;

export const penOf = (index: number): Pen => ({
  stroke: COLOURS[index % COLOURS.length] as string,
  "stroke-width": 1.2,
});

/** The least and the greatest finite value of the curves between two abscissae. */
export function extentOf(
  curves: readonly Curve[],
  [from, to]: readonly [number, number],
): [number, number] {
  let [least, most] = [Infinity, -Infinity];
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
  const [left, right] = [figure.box.x, figure.box.x + figure.box.width];
  const commands: string[] = [];
  let [column, heights, verb] = [NaN, [] as number[], "M"];
  const flush = (): void => {
    for (const height of new Set(heights)) {
      commands.push(`${verb}${column.toFixed(1)} ${height.toFixed(1)}`);
      verb = "L";
    }
    heights = [];
  };
  for (let index = 0; index < length; index++) {
    if (index + 1 < length && figure.x(x(index + 1)) < left) continue;
    const [across, height] = [figure.x(x(index)), figure.y(y(index))];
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

/** One row above the axes, ending at their right. */
function legend(curves: readonly Curve[], pens: readonly Pen[], { box }: Figure): string {
  let right = box.x + box.width;
  const entries = [...curves.entries()].reverse().map(([index, { name }]) => {
    if (!name) return "";
    const text = name.length > 28 ? `${name.slice(0, 27)}…` : name;
    right -= 38 + 7.4 * text.length;
    const sample = element("path", {
      d: `M${right + 12} ${box.y - 15}h18`,
      ...pens[index],
      "stroke-width": 3,
    });
    return sample + label({ x: right + 35, y: box.y - 11 }, text);
  });
  return entries.reverse().join("");
}

export function drawCurves(
  figure: Figure,
  curves: readonly Curve[],
  pens = curves.map((_, at) => penOf(at)),
): string {
  const paths = curves.map((curve, index) =>
    element("path", {
      d: pathOf(curve, figure),
      fill: "none",
      "stroke-linejoin": "round",
      ...pens[index],
    }),
  );
  return figure.render(figure.grid() + paths.join(""), legend(curves, pens, figure));
}
