/** Plots against frequency, on logarithmic axes. */

import { invalid, knownOptions, oneOf, positive } from "../arguments.js";
import { PowerSpectrum } from "../data/data.js";
import { FIGURE_OPTIONS, Figure, type FigureOptions } from "./figure.js";
import { drawCurves, extentOf, listOf } from "./lines.js";

export interface BandPlotOptions extends FigureOptions {
  /** The band shown, in Hz. By default, all the frequencies above 0. */
  readonly fMin?: number | undefined;
  readonly fMax?: number | undefined;
}

export interface SpectrumPlotOptions extends BandPlotOptions {
  /** The default is "asd". */
  readonly kind?: "asd" | "psd" | undefined;
}

/** The vertical axis reaches down to the least positive value, or to `leastShare` of the greatest. */
export function drawSpectra(
  list: readonly Pick<PowerSpectrum, "name" | "frequencies" | "values">[],
  title: string,
  options: BandPlotOptions,
  leastShare = 0,
): string {
  const {
    fMin = Math.min(...list.map(({ frequencies }) => frequencies.find((f) => f > 0) ?? 1)),
    fMax = Math.max(...list.map(({ frequencies }) => frequencies.at(-1) as number)),
  } = options;
  const curves = list.map(({ name, frequencies, values }) => ({
    name,
    length: values.length,
    x: (at: number) => frequencies[at] as number,
    y: (at: number) => ((values[at] as number) > 0 ? (values[at] as number) : NaN),
  }));
  const domain = [positive("fMin", fMin), positive("fMax", fMax)] as const;
  const [least, most] = extentOf(curves, domain);
  if (!(fMax > fMin && least <= most)) {
    throw invalid("The band", `${fMin} to ${fMax} Hz`, "a band in which a spectrum has values");
  }
  const figure = new Figure(options, [
    { title: "Frequency (Hz)", domain, isLogarithmic: true },
    { title, domain: [Math.max(least, leastShare * most) / 1.5, most * 1.5], isLogarithmic: true },
  ]);
  return drawCurves(figure, curves);
}

/** Noise curves on logarithmic axes, as an SVG document. */
export function plotSpectrum(
  spectra: PowerSpectrum | readonly PowerSpectrum[],
  options: SpectrumPlotOptions = {},
): string {
  knownOptions("plotSpectrum", options, [...FIGURE_OPTIONS, "fMin", "fMax", "kind"]);
  const list = listOf("spectra", spectra, (one) => one instanceof PowerSpectrum, "a PowerSpectrum");
  if (oneOf("kind", options.kind ?? "asd", ["asd", "psd"]) === "psd")
    return drawSpectra(list, "PSD (1/Hz)", options);
  const amplitudes = list.map(({ name, frequencies, values }) => ({
    name,
    frequencies,
    values: values.map(Math.sqrt),
  }));
  return drawSpectra(amplitudes, "ASD (1/√Hz)", options);
}
