/** Regions of high density as SVG paths. */

import { contours } from "d3-contour";
import { type Box, element } from "./markup.js";

/** Values at the middles of equal cells that fill a box, row after row from its top. */
export interface Field {
  readonly values: Float64Array;
  readonly columns: number;
  readonly box: Box;
}

/** The credible regions that are drawn, the outer one first. */
export const REGIONS = [0.9, 0.5] as const;

function outline({ values, columns, box }: Field, level: number): string {
  const rows = values.length / columns;
  const { coordinates } = contours()
    .size([columns, rows])
    .contour(values as unknown as number[], Math.max(level, Number.MIN_VALUE));
  const point = ([column = 0, row = 0]: readonly number[]): string =>
    `${(box.x + (column / columns) * box.width).toFixed(1)} ${(box.y + (row / rows) * box.height).toFixed(1)}`;
  return coordinates
    .flat()
    .map((ring) => `M${ring.map(point).join(" ")}z`)
    .join("");
}

export function drawRegions(
  field: Field,
  levels: Iterable<number>,
  color: string,
  isFilled: boolean,
): string {
  const fill = isFilled
    ? { fill: color, "fill-opacity": 0.25, "fill-rule": "evenodd" }
    : { fill: "none" };
  const pen = { stroke: color, "stroke-width": 1.3, "stroke-linejoin": "round" };
  return [...levels]
    .map((level) => element("path", { d: outline(field, level), ...fill, ...pen }))
    .join("");
}
