/** The corner plot: each parameter's density, and the credible regions of each pair. */

import { finite, integer, invalid, knownOptions, record, text } from "../arguments.js";
import { QUANTITIES, typesetUnit } from "../posterior/quantities.js";
import {
  finiteColumnsOf,
  INTERVAL,
  PERIODS,
  quantilesOf,
  type Samples,
  thinned,
  unwrapped,
  varies,
} from "../posterior/samples.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { drawRegions, REGIONS } from "./contours.js";
import { type FigureOptions, scaleOf, svgDocument } from "./figure.js";
import { type Layer, layersOf, type Posteriors } from "./layers.js";
import { legendColumn } from "./legend.js";
import { type Box, element, escapeMarkup, label } from "./markup.js";
import { colorOf, type Theme, themeOf } from "./theme.js";

type Range = readonly [number, number];

/** The plot is square, and by default 150 pixels a parameter. */
export interface CornerPlotOptions extends Omit<FigureOptions, "height"> {
  /** Up to 16. By default chirp mass, mass ratio, effective spin, tides, distance and inclination. */
  readonly parameters?: readonly string[] | undefined;
  /** By parameter. By default, where the samples lie. */
  readonly ranges?: Readonly<Record<string, Range>> | undefined;
  /** Values to mark, such as an injection's. */
  readonly truth?: Params | undefined;
  /** Draws of the prior. Each of its columns is drawn under that parameter's density, on the same scale. */
  readonly prior?: Samples | undefined;
}

const USUAL = ["M_c", "q", "chi_eff", "lambda_tilde", "d_L", "iota"];
const MOST_PARAMETERS = 16;
const MOST_SAMPLES = 50_000;
/** The cells of one parameter's histogram. */
const CELLS_1D = 96;
/** The cells along each side of a pair's histogram. */
const CELLS_2D = 44;
const MARGIN = { axes: 70, top: 28, right: 12, gap: 6, title: 22 };
const CENTRED = { "text-anchor": "middle" };

interface Parameter {
  readonly name: string;
  readonly range: Range;
  /** For each layer that has it, the samples as shares of the range. */
  readonly places: readonly (Float64Array | undefined)[];
  readonly truth: number | undefined;
  readonly interval: string;
  /** The prior's draws, as shares of the range. */
  readonly prior: Float64Array | undefined;
}

function namesOf({ samples }: Layer, chosen: readonly string[] | undefined): readonly string[] {
  const isFree = (name: string): boolean =>
    Object.hasOwn(samples, name) && Object.values(finiteColumnsOf(samples, [name])).some(varies);
  const usual = chosen ? [] : USUAL.filter(isFree);
  const names =
    chosen ?? (usual.length > 0 ? usual : Object.keys(samples).filter(isFree).slice(0, 8));
  if (Array.isArray(names) && names.length > 0 && names.length <= MOST_PARAMETERS) return names;
  throw invalid("parameters", chosen, `the names of 1 to ${MOST_PARAMETERS} columns`);
}

/** All but the far tails, and a margin that stops at the last sample, which may be a prior's bound. */
function rangeOf(columns: readonly Float64Array[], truth: number | undefined): Range {
  const ends = columns.flatMap((column) => {
    const [least, low, high, most] = quantilesOf(column, [0, 0.002, 0.998, 1]);
    const margin = 0.08 * (high - low);
    return [Math.max(least, low - margin), Math.min(most, high + margin)];
  });
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  const margin = 0.04 * (high - low) || 0.01 * Math.abs(low) || 1;
  const mark = truth ?? low;
  const isPoint = low === high;
  return [
    mark < low || isPoint ? Math.min(low, mark) - margin : low,
    mark > high || isPoint ? Math.max(high, mark) + margin : high,
  ];
}

/** The median and the distances to the ends of the 90% interval, to two digits of its half. */
function intervalOf(column: Float64Array): string {
  const [lower, median, upper] = quantilesOf(column, INTERVAL);
  if (lower === upper) return `${Number(median.toPrecision(6))}`;
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10((upper - lower) / 2))));
  const [middle, above, below] = [median, upper - median, median - lower].map((value) =>
    Number(value.toFixed(decimals)).toFixed(decimals),
  );
  return `${middle?.replace("-", "−")} +${above} −${below}`;
}

/** Moves angles onto the turn of the circle on which `column` is in one piece, as `whole`. */
function turnedLike(
  name: string,
  column: Float64Array,
  whole: Float64Array,
): (angle: number) => number {
  const period = PERIODS.get(name);
  if (!period || whole.every((value, row) => value === column[row])) return (angle) => angle;
  const [least, most] = quantilesOf(whole, [0, 1]);
  return (angle) => angle - period * Math.round((angle - (least + most) / 2) / period);
}

function parameterOf(
  name: string,
  layers: readonly Layer[],
  options: CornerPlotOptions,
): Parameter {
  const recorded = layers.map(({ samples }) =>
    Object.hasOwn(samples, name) ? finiteColumnsOf(samples, [name])[name] : undefined,
  );
  const chosen = record("ranges", options.ranges ?? {})[name];
  const first = recorded[0] as Float64Array;
  const whole = unwrapped(name, first);
  const turned = chosen ? (angle: number) => angle : turnedLike(name, first, whole);
  const columns = recorded.map((column) => column?.map(turned));
  const given = record("truth", options.truth ?? {})[name];
  const truth = given === undefined ? undefined : turned(finite(`truth.${name}`, given));
  const range =
    chosen ??
    rangeOf(
      columns.filter((column) => column !== undefined),
      truth,
    );
  const width = [range[0], range[1]].every(Number.isFinite) ? range[1] - range[0] : 0;
  if (!(width > 0 && width < Infinity))
    throw invalid(`The range of ${name}`, range, "two numbers, the lower first");
  const places = columns.map(
    (column) => column && thinned(column, MOST_SAMPLES).map((value) => (value - range[0]) / width),
  );
  const drawn = Object.hasOwn(record("prior", options.prior ?? {}), name)
    ? finiteColumnsOf(options.prior as Samples, [name])[name]
    : undefined;
  const prior =
    drawn && thinned(drawn, MOST_SAMPLES).map((value) => (turned(value) - range[0]) / width);
  return { name, range, places, truth, interval: intervalOf(whole), prior };
}

/** As markup. */
function axisTitle(name: string): string {
  const quantity = QUANTITIES.get(name);
  if (!quantity) return escapeMarkup(name);
  const [symbol, subscript] = quantity.symbol.split("_");
  const unit = quantity.unit && ` (${typesetUnit(quantity.unit)})`;
  if (!subscript) return symbol + unit;
  return (
    symbol +
    element("tspan", { dy: 3, "font-size": "80%" }, subscript) +
    element("tspan", { dy: -3 }, unit)
  );
}

const histogramOf = (shares: Float64Array): Float64Array =>
  wasm().smoothedHistogram(shares, shares, CELLS_1D, 1, new Float64Array()).values;

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** The prior's density in the units of a posterior's, although only a part of it may be in the range. */
function priorCurve(shares: Float64Array, posterior: Float64Array): Float64Array | undefined {
  const inside = shares.filter((share) => share >= 0 && share <= 1);
  if (inside.length === 0) return undefined;
  const values = histogramOf(inside);
  const scale = (sumOf(posterior) * inside.length) / (sumOf(values) * shares.length);
  return values.map((value) => value * scale);
}

const priorPen = ({ ink }: Theme) => ({ stroke: ink, "stroke-opacity": 0.45 });

function densities({ places, prior }: Parameter, box: Box, theme: Theme): string[] {
  const { x, y, width, height } = box;
  const posteriors = places.map((shares) => shares && histogramOf(shares));
  const curves = [...posteriors, prior && priorCurve(prior, posteriors[0] as Float64Array)];
  const top = 1.08 * Math.max(...curves.flatMap((curve) => [...(curve ?? [])])) || 1;
  return curves.map((values, index) => {
    if (!values) return "";
    const points = [values[0] as number, ...values, values.at(-1) as number].map((value, at) => {
      const across = Math.min(1, Math.max(0, (at - 0.5) / CELLS_1D));
      return `${(x + across * width).toFixed(1)} ${(y + height * (1 - value / top)).toFixed(1)}`;
    });
    const d = `M${points.join(" ")}`;
    if (index === posteriors.length)
      return element("path", { d, fill: "none", ...priorPen(theme), "stroke-width": 1.5 });
    const color = colorOf(theme, index);
    const under = {
      d: `${d}V${(y + height).toFixed(1)}H${x.toFixed(1)}z`,
      fill: color,
      "fill-opacity": 0.25,
    };
    return (
      (index === 0 ? element("path", under) : "") +
      element("path", { d, fill: "none", stroke: color, "stroke-width": 1.5 })
    );
  });
}

function regions(across: Parameter, up: Parameter, box: Box, theme: Theme): string[] {
  const columns = CELLS_2D;
  return across.places.map((x, index) => {
    const y = up.places[index]?.map((place) => 1 - place);
    if (!x || !y) return "";
    const { values, levels } = wasm().smoothedHistogram(
      x,
      y,
      columns,
      columns,
      Float64Array.from(REGIONS),
    );
    return drawRegions({ values, columns, box }, levels, colorOf(theme, index), index === 0);
  });
}

/** The frame, the truth's lines, and the axes of the left and the bottom panels. */
function frame(
  across: Parameter,
  up: Parameter | undefined,
  box: Box,
  outer: { left: boolean; bottom: boolean },
  { ink }: Theme,
): string[] {
  const { x, y, width, height } = box;
  const [right, bottom] = [x + width, y + height];
  const horizontal = scaleOf({ title: "", domain: across.range }, x, right, 3);
  const vertical = up && scaleOf({ title: "", domain: up.range }, bottom, y, 3);
  const marks = [
    ...horizontal.ticks.map(({ at }) => `M${at.toFixed(1)} ${bottom}v-4`),
    ...(vertical?.ticks ?? []).map(({ at }) => `M${x} ${at.toFixed(1)}h4`),
  ];
  const isShown = ({ truth = NaN, range }: Parameter): boolean =>
    truth >= range[0] && truth <= range[1];
  const lines = [
    isShown(across) ? `M${horizontal(across.truth as number).toFixed(1)} ${y}V${bottom}` : "",
    up && isShown(up) ? `M${x} ${vertical?.(up.truth as number).toFixed(1)}H${right}` : "",
  ].join("");
  const small = { "text-anchor": "end", "font-size": "85%" };
  const title = (name: string, transform: string): string =>
    element("text", { transform, ...CENTRED }, axisTitle(name));
  const below = [
    ...horizontal.ticks.map((tick) =>
      label(
        {
          transform: `translate(${(tick.at + 4).toFixed(1)} ${bottom + 12}) rotate(-40)`,
          ...small,
        },
        tick.text,
      ),
    ),
    title(across.name, `translate(${x + width / 2} ${bottom + 58})`),
  ];
  const beside = vertical && [
    ...vertical.ticks.map((tick) => label({ x: x - 5, y: tick.at + 4, ...small }, tick.text)),
    title(up.name, `translate(${x - 54} ${y + height / 2}) rotate(-90)`),
  ];
  return [
    lines && element("path", { d: lines, stroke: ink, "stroke-dasharray": "4 3" }),
    element("path", {
      d: `M${x} ${y}H${right}V${bottom}H${x}z${marks.join("")}`,
      fill: "none",
      stroke: ink,
      "stroke-width": 0.8,
    }),
    ...(outer.bottom ? below : []),
    ...(outer.left ? (beside ?? []) : []),
  ];
}

/**
 * The density of each parameter, under the first posterior's median and 90% interval, and the
 * regions that hold 50% and 90% of each pair, as an SVG document.
 */
export function plotCorner(posteriors: Posteriors, options: CornerPlotOptions = {}): string {
  knownOptions("plotCorner", options, [
    "title",
    "width",
    "theme",
    "parameters",
    "ranges",
    "truth",
    "prior",
  ]);
  const layers = layersOf(posteriors);
  const theme = themeOf(options.theme);
  const title = text("title", options.title ?? "");
  const names = namesOf(layers[0], options.parameters);
  finiteColumnsOf(layers[0].samples, names);
  for (const { samples } of layers)
    finiteColumnsOf(
      samples,
      names.filter((name) => Object.hasOwn(samples, name)),
    );
  const parameters = names.map((name) => parameterOf(name, layers, options));
  const width = integer(
    "width",
    options.width ?? Math.max(420, 80 + 150 * names.length),
    320,
    8000,
  );
  const pitch = Math.floor((width - MARGIN.axes - MARGIN.right + MARGIN.gap) / names.length);
  const [side, top] = [pitch - MARGIN.gap, MARGIN.top + (title ? MARGIN.title : 0)];
  const panels = parameters.flatMap((up, row) =>
    parameters.slice(0, row + 1).flatMap((across, column) => {
      const box = {
        x: MARGIN.axes + column * pitch,
        y: top + row * pitch,
        width: side,
        height: side,
      };
      const outer = { left: column === 0, bottom: row === names.length - 1 };
      if (column < row)
        return [...regions(across, up, box, theme), ...frame(across, up, box, outer, theme)];
      const size = Math.min(12, (1.65 * side) / up.interval.length);
      const heading = label(
        { x: box.x + side / 2, y: box.y - 6, "font-size": size, ...CENTRED },
        up.interval,
      );
      return [...densities(up, box, theme), ...frame(up, undefined, box, outer, theme), heading];
    }),
  );
  const entries = layers.map(({ name }, index) => ({
    name,
    pen: { stroke: colorOf(theme, index) },
  }));
  const ofPrior = parameters.some(({ prior }) => prior)
    ? [{ name: "prior", pen: priorPen(theme) }]
    : [];
  const legend = legendColumn([...entries, ...ofPrior], {
    right: width - MARGIN.right - 6,
    top: top + 14,
  });
  const description = title || `Posterior of ${names.join(", ")}`;
  const size = { width, height: top + names.length * pitch - MARGIN.gap + MARGIN.axes };
  const heading = label({ x: MARGIN.axes, y: 20, "font-weight": "bold" }, title);
  return svgDocument({ ...size, description, theme }, heading, ...panels, legend);
}
