/** The sky map. */

import { finite, knownOptions, record, text } from "../arguments.js";
import { thinned } from "../posterior/samples.js";
import {
  type Directions,
  directionsOf,
  shownArea,
  squareDegrees,
  withSkyDensity,
} from "../posterior/sky.js";
import type { Wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { drawRegions, type Field, REGIONS } from "./contours.js";
import { FIGURE_OPTIONS, type FigureOptions } from "./figure.js";
import { layersOf, type Posteriors } from "./layers.js";
import { legendColumn } from "./legend.js";
import { element } from "./markup.js";
import { type SkyView, viewAbout } from "./sky-views.js";
import { colorOf, themeOf } from "./theme.js";

/** The plot is 800 by 424 pixels by default. */
export interface SkyMapOptions extends FigureOptions {
  /** A direction to mark, by its `ra` and `dec`. */
  readonly truth?: Params | undefined;
}

const MOST_DOTS = 600;
/** The view holds the samples of this region. */
const VIEWED = 0.97;

function fieldOf(sky: Wasm.SkyDensity, { box, columns, direction }: SkyView): Field {
  const rows = Math.min(columns, Math.ceil((columns * box.height) / box.width));
  const [cells, ra, dec]: [number[], number[], number[]] = [[], [], []];
  for (let cell = 0; cell < rows * columns; cell++) {
    const found = direction(
      ((cell % columns) + 0.5) / columns,
      (Math.floor(cell / columns) + 0.5) / rows,
    );
    if (!found) continue;
    cells.push(cell);
    ra.push(found[0]);
    dec.push(found[1]);
  }
  const values = new Float64Array(rows * columns);
  sky.density(Float64Array.from(ra), Float64Array.from(dec)).forEach((density, index) => {
    values[cells[index] as number] = density;
  });
  return { values, columns, box };
}

/** They show a spot that is smaller than a cell. */
function dots({ ra, dec }: Directions, view: SkyView, stroke: string): string {
  const heights = thinned(dec, MOST_DOTS);
  const d = Array.from(thinned(ra, MOST_DOTS), (angle, index) => {
    const [x, y] = view.project(angle, heights[index] as number);
    return `M${x.toFixed(1)} ${y.toFixed(1)}h0`;
  });
  return element("path", {
    d: d.join(""),
    stroke,
    "stroke-width": 1.5,
    "stroke-opacity": 0.35,
    "stroke-linecap": "round",
  });
}

interface Estimate {
  readonly directions: Directions;
  readonly sky: Wasm.SkyDensity;
}

function withEstimates<T>(
  [first, ...rest]: readonly Directions[],
  use: (estimates: Estimate[]) => T,
): T {
  if (!first) return use([]);
  return withSkyDensity(first, (sky) =>
    withEstimates(rest, (others) => use([{ directions: first, sky }, ...others])),
  );
}

/** The directions that must be in view. */
function viewed(
  estimates: readonly Estimate[],
  marks: readonly (readonly [number, number])[],
): Directions {
  const kept = estimates.flatMap(({ directions: { ra, dec }, sky }) => {
    const level = sky.level(VIEWED);
    return [...sky.density(ra, dec)].flatMap((density, row) =>
      density >= level ? [[ra[row], dec[row]] as [number, number]] : [],
    );
  });
  const all = [...kept, ...marks];
  return {
    ra: Float64Array.from(all, ([ra]) => ra),
    dec: Float64Array.from(all, ([, dec]) => dec),
  };
}

/**
 * The regions that hold 50% and 90% of `ra` and `dec`, with their areas, as an SVG document. It
 * shows the whole sky, or a patch if the posterior is small.
 */
export function plotSkyMap(posteriors: Posteriors, options: SkyMapOptions = {}): string {
  const { truth, ...figure } = knownOptions("plotSkyMap", options, [...FIGURE_OPTIONS, "truth"]);
  const layers = layersOf(posteriors);
  const theme = themeOf(options.theme);
  const marks = (truth === undefined ? [] : [record("truth", truth)]).map(
    ({ ra, dec }) => [finite("truth.ra", ra), finite("truth.dec", dec)] as const,
  );
  return withEstimates(
    layers.map(({ samples }) => directionsOf(samples)),
    (estimates) => {
      const area = (index: number, probability: number): string =>
        `${shownArea(squareDegrees((estimates[index] as Estimate).sky, probability))} deg²`;
      const title = text(
        "title",
        options.title ?? `90% in ${area(0, 0.9)}, 50% in ${area(0, 0.5)}`,
      );
      const { width = 800, height = Math.round(width / 2) + 24 } = figure;
      const view = viewAbout(viewed(estimates, marks), { ...figure, title, width, height });
      const drawn = estimates.map(({ directions, sky }, index) => {
        const color = colorOf(theme, index);
        const levels = REGIONS.map((share) => sky.level(share));
        return (
          (index === 0 ? dots(directions, view, color) : "") +
          drawRegions(fieldOf(sky, view), levels, color, index === 0)
        );
      });
      const crosses = marks.map((mark) => {
        const [x, y] = view.project(...mark).map((pixel) => pixel.toFixed(1));
        return element("path", {
          d: `M${x} ${y}m-9 0h6m6 0h6m-9 -9v6m0 6v6`,
          stroke: theme.ink,
          "stroke-width": 1.6,
        });
      });
      const entries = layers.map(({ name }, index) => ({
        name: name && `${name.slice(0, 22)}: ${area(index, 0.9)}`,
        pen: { stroke: colorOf(theme, index) },
      }));
      return view.render(
        [...drawn, ...crosses].join(""),
        legendColumn(entries, { right: width - 20, top: 21 }),
      );
    },
  );
}
