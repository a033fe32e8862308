/** Plots of strain and SNR against time. */

import { floats, invalid, knownOptions, record, text } from "../arguments.js";
import { type Data, requireData } from "../data/data.js";
import type { SnrSeries } from "../data/whitening.js";
import { type Axis, Figure, tickText } from "./figure.js";
import { type Curve, drawCurves, extentOf, listOf, penOf } from "./lines.js";
import { element } from "./markup.js";
import { colorOf } from "./theme.js";
import { TIME_OPTIONS, type TimePlotOptions, timeAxis } from "./time.js";

export interface StrainPlotOptions extends TimePlotOptions {
  /** Drawn over the data, in the colour of the text. */
  readonly template?: Data | undefined;
  /** Shaded between two series at the same times, such as the ends of a credible interval. */
  readonly band?:
    | { readonly lower: Data; readonly upper: Data; readonly name?: string | undefined }
    | undefined;
  /** The title of the vertical axis. By default "Strain", or "Whitened strain (σ)" by the size. */
  readonly quantity?: string | undefined;
}

type Series = Pick<Data, "name" | "startTime" | "deltaT"> & { readonly values: Float64Array };

function overTime(
  list: readonly Series[],
  options: TimePlotOptions,
): { axis: Axis; curves: Curve[] } {
  const axis = timeAxis(options, {
    start: Math.min(...list.map(({ startTime }) => startTime)),
    end: Math.max(
      ...list.map(({ startTime, deltaT, values }) => startTime + values.length * deltaT),
    ),
  });
  const curves = list.map(({ name, startTime, deltaT, values }) => ({
    name,
    length: values.length,
    x: (at: number) => startTime - axis.epoch + at * deltaT,
    y: (at: number) => values[at] as number,
  }));
  return { axis, curves };
}

/** How far from zero the vertical axis must reach. */
function sizeOf(curves: readonly Curve[], { domain }: Axis): number {
  const [least, most] = extentOf(curves, domain);
  return 1.08 * Math.max(0, -least, most) || 1;
}

/** Raw strain is drawn in units of a power of ten, which the title gives. */
export function strainAxis(
  curves: readonly Curve[],
  time: Axis,
  quantity?: string,
): { axis: Axis; scaled: Curve[] } {
  const size = sizeOf(curves, time);
  const power = size < 1e-3 ? Math.floor(Math.log10(size)) : 0;
  const words = text("quantity", quantity ?? (power === 0 ? "Whitened strain (σ)" : "Strain"));
  const unit = 10 ** power;
  const title = power === 0 ? words : `${words} (${tickText(Number(`1e${power}`))})`;
  return {
    axis: { title, domain: [-size / unit, size / unit] },
    scaled: curves.map((curve) => ({ ...curve, y: (at: number) => curve.y(at) / unit })),
  };
}

/** The outline of a band, with its extremes in each half pixel. */
function bandPath(lower: Curve, upper: Curve, { box, x, y }: Figure): string {
  const steps = new Map<number, [number, number]>();
  for (let at = 0; at < lower.length; at++) {
    const across = Math.round(2 * x(lower.x(at))) / 2;
    if (Math.abs(across - box.x - box.width / 2) > box.width) continue;
    const [bottom, top] = steps.get(across) ?? [-Infinity, Infinity];
    steps.set(across, [Math.max(bottom, y(lower.y(at))), Math.min(top, y(upper.y(at)))]);
  }
  const edge = (side: 0 | 1): string[] =>
    [...steps].map(([across, ends]) => `${across} ${ends[side].toFixed(1)}`);
  return steps.size > 0 ? `M${[...edge(0), ...edge(1).reverse()].join(" ")}z` : "";
}

function edgesOf(band: StrainPlotOptions["band"]): Data[] {
  if (band === undefined) return [];
  const lower = requireData("band.lower", record("band", band).lower);
  const upper = requireData("band.upper", band.upper);
  for (const key of ["startTime", "deltaT", "length"] as const) {
    if (lower[key] !== upper[key])
      throw invalid(`band.upper.${key}`, upper[key], `that of band.lower, ${lower[key]}`);
  }
  for (const edge of [lower, upper]) edge.finiteSamples();
  return [lower, upper];
}

/** Strain against time, under a template or a band if one is given, as an SVG document. */
export function plotStrain(data: Data | readonly Data[], options: StrainPlotOptions = {}): string {
  const known = [...TIME_OPTIONS, "template", "band", "quantity"] as const;
  const { template, band } = knownOptions("plotStrain", options, known);
  const list = listOf("data", data, (one) => Boolean(requireData("data", one)), "a Data");
  const templates =
    template === undefined ? [] : [{ ...requireData("template", template), name: "template" }];
  const series = [...list, ...templates, ...edgesOf(band)].map((one) => ({
    ...one,
    values: one.td,
  }));
  const { axis: time, curves } = overTime(series, options);
  const { axis, scaled } = strainAxis(curves, time, options.quantity);
  const figure = new Figure(options, [time, axis]);
  const pens = [
    ...list.map((_, index) => penOf(figure, index)),
    ...templates.map(() => ({ stroke: figure.theme.ink, "stroke-width": 1.6 })),
  ];
  const [lower, upper] = scaled.slice(pens.length);
  const stroke = colorOf(figure.theme, list.length);
  const shading = lower &&
    upper && {
      name: text("band.name", band?.name ?? ""),
      pen: { stroke },
      markup: element("path", {
        d: bandPath(lower, upper, figure),
        fill: stroke,
        "fill-opacity": 0.7,
        stroke,
        "stroke-width": 0.6,
      }),
    };
  return drawCurves(figure, scaled.slice(0, pens.length), pens, shading);
}

/** The magnitude of matched filters against time, as an SVG document. */
export function plotSnr(
  series: SnrSeries | readonly SnrSeries[],
  options: TimePlotOptions = {},
): string {
  knownOptions("plotSnr", options, TIME_OPTIONS);
  const isSeries = (one: SnrSeries): boolean =>
    one?.magnitude instanceof Float64Array &&
    typeof (one.name ?? "") === "string" &&
    Number.isFinite(one.startTime) &&
    Number.isFinite(one.deltaT);
  const list = listOf("series", series, isSeries, "a result of matchedFilter");
  const { axis, curves } = overTime(
    list.map((one) => ({ ...one, values: floats("magnitude", one.magnitude) })),
    options,
  );
  return drawCurves(
    new Figure(options, [
      axis,
      { title: "Signal-to-noise ratio", domain: [0, sizeOf(curves, axis)] },
    ]),
    curves,
  );
}
