/** Plots of spectra, strain and SNR. */

import { invalid, items, knownOptions, oneOf, positive, record, text } from "../arguments.js";
import { type Data, requireData } from "../data/data.js";
import { PowerSpectrum } from "../data/power-spectrum.js";
import type { SnrSeries } from "../data/whitening.js";
import { type Axis, FIGURE_OPTIONS, Figure, type FigureOptions, tickText } from "./figure.js";
import { type Curve, drawCurves, extentOf, penOf } from "./lines.js";
import { element } from "./markup.js";
import { colorOf } from "./theme.js";
import { TIME_OPTIONS, type TimePlotOptions, timeAxis } from "./time.js";

export interface SpectrumPlotOptions extends FigureOptions {
  /** By default, all the frequencies above 0 Hz. */
  readonly fMin?: number | undefined;
  readonly fMax?: number | undefined;
  /** The default is "asd". */
  readonly kind?: "asd" | "psd" | undefined;
}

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

const MOST_CURVES = 256;

function listOf<T>(
  name: string,
  given: T | readonly T[],
  isOne: (item: T) => boolean,
  kind: string,
): readonly T[] {
  const list = items<T>(name, Array.isArray(given) ? given : [given as T], kind, MOST_CURVES);
  if (list.length > 0 && list.every(isOne)) return list;
  throw invalid(name, given, `${kind}, or an array of them`);
}

/** Noise curves on logarithmic axes, as an SVG document. */
export function plotSpectrum(
  spectra: PowerSpectrum | readonly PowerSpectrum[],
  options: SpectrumPlotOptions = {},
): string {
  knownOptions("plotSpectrum", options, [...FIGURE_OPTIONS, "fMin", "fMax", "kind"]);
  const list = listOf("spectra", spectra, (one) => one instanceof PowerSpectrum, "a PowerSpectrum");
  const isAmplitude = oneOf("kind", options.kind ?? "asd", ["asd", "psd"]) === "asd";
  const {
    fMin = Math.min(...list.map(({ frequencies }) => frequencies.find((f) => f > 0) ?? 1)),
    fMax = Math.max(...list.map(({ frequencies }) => frequencies.at(-1) as number)),
  } = options;
  const curves = list.map(({ name, length, frequencies, values }) => ({
    name,
    length,
    x: (at: number) => frequencies[at] as number,
    y: (at: number) =>
      (values[at] as number) > 0 ? (values[at] as number) ** (isAmplitude ? 0.5 : 1) : NaN,
  }));
  const domain = [positive("fMin", fMin), positive("fMax", fMax)] as const;
  const [least, most] = extentOf(curves, domain);
  if (!(fMax > fMin && least <= most)) {
    throw invalid("The band", `${fMin} to ${fMax} Hz`, "a band in which a spectrum has values");
  }
  const title = isAmplitude ? "ASD (1/√Hz)" : "PSD (1/Hz)";
  const figure = new Figure(options, [
    { title: "Frequency (Hz)", domain, isLogarithmic: true },
    { title, domain: [least / 1.5, most * 1.5], isLogarithmic: true },
  ]);
  return drawCurves(figure, curves);
}

type Series = Pick<Data, "name" | "startTime" | "deltaT"> & { readonly values: Float64Array };

function overTime(
  list: readonly Series[],
  options: TimePlotOptions,
): { axis: Axis; curves: Curve[]; size: number } {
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
  const [least, most] = extentOf(curves, axis.domain);
  return { axis, curves, size: 1.08 * Math.max(0, -least, most) || 1 };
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
  const [lower, upper] = [
    requireData("band.lower", record("band", band).lower),
    requireData("band.upper", band.upper),
  ];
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
  const { axis, curves, size } = overTime(series, options);
  // Raw strain is drawn in units of a power of ten, which the title gives.
  const power = size < 1e-3 ? Math.floor(Math.log10(size)) : 0;
  const quantity = text(
    "quantity",
    options.quantity ?? (power === 0 ? "Whitened strain (σ)" : "Strain"),
  );
  const unit = 10 ** power;
  const title = power === 0 ? quantity : `${quantity} (${tickText(Number(`1e${power}`))})`;
  const figure = new Figure(options, [axis, { title, domain: [-size / unit, size / unit] }]);
  const scaled = curves.map((curve) => ({ ...curve, y: (at: number) => curve.y(at) / unit }));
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
  const { axis, curves, size } = overTime(
    list.map((one) => ({ ...one, values: one.magnitude })),
    options,
  );
  return drawCurves(
    new Figure(options, [axis, { title: "Signal-to-noise ratio", domain: [0, size] }]),
    curves,
  );
}
