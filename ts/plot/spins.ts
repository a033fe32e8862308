/** The spins' discs: where each spin points, and how large it is. */

import { finite, integer, knownOptions, record, text } from "../arguments.js";
import { columnOf } from "../conversions/columns.js";
import { domainOf } from "../parameters/vocabulary.js";
import { finiteColumnsOf, type Samples, thinned } from "../posterior/samples.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { type FigureOptions, svgDocument } from "./figure.js";
import { element, label, rounded } from "./markup.js";
import { colorOf, type Theme, themeOf } from "./theme.js";

/** The plot is about square, and by default 520 pixels wide. */
export interface SpinPlotOptions extends Omit<FigureOptions, "height"> {
  /** Sizes and tilts to mark, such as an injection's. */
  readonly truth?: Params | undefined;
}

/** Along the size, and along the cosine of the tilt. */
const CELLS = 20;
const MOST_SAMPLES = 50_000;
/** The discs reach 1, or this if no spin is larger, as with neutron stars. */
const SMALL_SPIN = 0.05;
const MARGIN = { side: 48, top: 36, bottom: 58, gap: 22 };
const CENTRED = { "text-anchor": "middle" };

interface Half {
  readonly body: number;
  /** The point at a share of the radius and a tilt. */
  at(share: number, tilt: number): { x: number; y: number };
  readonly radius: number;
}

const shown = ({ x, y }: { x: number; y: number }): string => `${rounded(x)} ${rounded(y)}`;

/** Along a circle to a tilt, from a smaller tilt or back from a larger one. */
function arc({ body, at, radius }: Half, share: number, tilt: number, isOnward: boolean): string {
  const size = rounded(share * radius);
  return `A${size} ${size} 0 0 ${Number(isOnward === (body === 2))} ${shown(at(share, tilt))}`;
}

function cells(half: Half, density: Float64Array, top: number, theme: Theme): string {
  const paths = Array.from(density, (value, cell) => {
    if (!(value > 0.01 * top)) return "";
    const [ring, sector] = [cell % CELLS, Math.floor(cell / CELLS)];
    const [inner, outer] = [ring / CELLS, (ring + 1) / CELLS];
    const tiltAt = (edge: number): number => Math.acos(1 - (2 * edge) / CELLS);
    const [from, to] = [tiltAt(sector), tiltAt(sector + 1)];
    const outward = `M${shown(half.at(outer, from))}${arc(half, outer, to, true)}`;
    const d = `${outward}L${shown(half.at(inner, to))}${arc(half, inner, from, false)}z`;
    return element("path", { d, "fill-opacity": value / top });
  });
  const fill = colorOf(theme, half.body - 1);
  return element("g", { fill, "shape-rendering": "crispEdges" }, ...paths);
}

function frame(half: Half, { ink }: Theme): string[] {
  const { at, body, radius } = half;
  const ring = (share: number): string =>
    `M${shown(at(share, 0))}${arc(half, share, Math.PI, true)}`;
  const degrees = [30, 60, 90, 120, 150];
  const toward = (share: number, angle: number) => at(share, (angle * Math.PI) / 180);
  const spokes = degrees.map((angle) => `M${shown(at(0, 0))}L${shown(toward(1, angle))}`);
  const grid = [...[0.2, 0.4, 0.6, 0.8].map(ring), ...spokes].join("");
  const below = at(1, Math.PI);
  return [
    element("path", { d: grid, fill: "none", stroke: ink, "stroke-opacity": 0.2 }),
    element("path", { d: `${ring(1)}z`, fill: "none", stroke: ink }),
    ...degrees.map((angle) => {
      const { x, y } = toward(1 + 22 / radius, angle);
      return label({ x, y: y + 4, ...CENTRED }, `${angle}°`);
    }),
    label({ x: at(0.5, Math.PI / 2).x, y: below.y + 24, ...CENTRED }, `Spin ${body}`),
  ];
}

function mark({ body, at }: Half, truth: Params, greatest: number, { ink }: Theme): string {
  const names = [`a_${body}`, `tilt_${body}`];
  if (names.some((name) => truth[name] === undefined)) return "";
  const [size = 0, tilt = 0] = names.map((name) => finite(`truth.${name}`, truth[name]));
  if (size < 0 || size > greatest) return "";
  const { x, y } = at(size / greatest, Math.acos(Math.cos(tilt)));
  return element("circle", { cx: x, cy: y, r: 5, fill: "none", stroke: ink, "stroke-width": 2 });
}

/**
 * Each spin's size and its tilt from the orbital angular momentum, which points up, as an SVG document.
 * It needs `a_1`, `a_2`, `tilt_1` and `tilt_2`. Isotropic spins of uniform size shade both halves evenly.
 */
export function plotSpins(samples: Samples, options: SpinPlotOptions = {}): string {
  knownOptions("plotSpins", options, ["title", "width", "theme", "truth"]);
  const columns = finiteColumnsOf(samples, ["a_1", "a_2", "tilt_1", "tilt_2"]);
  const [theme, title] = [themeOf(options.theme), text("title", options.title ?? "")];
  const truth = record("truth", options.truth ?? {});
  const width = integer("width", options.width ?? 520, 320, 8000);
  const sizes = ["a_1", "a_2"].map((name) => columnOf(name, columns[name], domainOf(name)));
  const greatest = sizes.every((size) => size.every((a) => a <= SMALL_SPIN)) ? SMALL_SPIN : 1;
  const densities = sizes.map((size, index) => {
    const tilts = thinned(columns[`tilt_${index + 1}`] as Float64Array, MOST_SAMPLES);
    const across = thinned(size, MOST_SAMPLES).map((a) => a / greatest);
    const down = tilts.map((tilt) => (1 - Math.cos(tilt)) / 2);
    return wasm().smoothedHistogram(across, down, CELLS, CELLS, new Float64Array()).values;
  });
  const radius = width / 2 - MARGIN.side - MARGIN.gap;
  const middle = MARGIN.top + radius;
  const halves = densities.flatMap((density, index) => {
    const side = index === 0 ? -1 : 1;
    const at: Half["at"] = (share, tilt) => ({
      x: width / 2 + side * (MARGIN.gap + share * radius * Math.sin(tilt)),
      y: middle - share * radius * Math.cos(tilt),
    });
    const half = { body: index + 1, at, radius };
    const shaded = cells(half, density, Math.max(...densities.flatMap((all) => [...all])), theme);
    return [shaded, ...frame(half, theme), mark(half, truth, greatest, theme)];
  });
  const ticks = [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5].map((fifths) =>
    label(
      { x: width / 2, y: middle + (fifths * radius) / 5 + 4, "font-size": "85%", ...CENTRED },
      `${Number(((Math.abs(fifths) * greatest) / 5).toPrecision(2))}`,
    ),
  );
  const height = Math.round(middle + radius + MARGIN.bottom);
  return svgDocument(
    { width, height, description: title || "The sizes and the tilts of the spins", theme },
    label({ x: MARGIN.side, y: 20, "font-weight": "bold" }, title),
    ...halves,
    ...ticks,
  );
}
