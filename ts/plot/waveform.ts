/** Plots of a model's h+ and hx, in time and in frequency. */

import { finiteValues, floats, invalid, knownOptions, record } from "../arguments.js";
import { complexArray, finiteArray } from "../arrays.js";
import { requireAscending } from "../grid.js";
import type { Spectrum } from "../waveforms/spectrum.js";
import type { SampledPolarizations } from "../waveforms/time-domain.js";
import { FIGURE_OPTIONS, Figure, type FigureOptions } from "./figure.js";
import { drawCurves } from "./lines.js";
import { strainAxis } from "./series.js";
import { type BandPlotOptions, drawSpectra } from "./spectrum.js";
import { timeAxis } from "./time.js";

export interface WaveformPlotOptions extends FigureOptions {
  /** The times shown, in seconds from the merger. By default, all there are. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
}

const POLARIZATIONS = [
  ["plus", "h+"],
  ["cross", "h×"],
] as const;

/** A ringdown falls without end, so the axis stops at this share of the greatest amplitude. */
const LEAST_SHARE = 1e-5;

/** h+ and hx against time, on an even grid or any other, as an SVG document. */
export function plotWaveform(
  waveform: SampledPolarizations,
  options: WaveformPlotOptions = {},
): string {
  knownOptions("plotWaveform", options, [...FIGURE_OPTIONS, "start", "end"]);
  const times = finiteValues("times", floats("times", record("waveform", waveform).times));
  const falls = times.findIndex((time, at) => at > 0 && time <= (times[at - 1] as number));
  if (times.length < 2 || falls >= 0)
    throw invalid("times", times[falls] ?? times, "two or more times that rise");
  const curves = POLARIZATIONS.map(([key, name]) => {
    const strain = finiteValues(key, floats(key, waveform[key]));
    if (strain.length !== times.length)
      throw invalid(`The length of ${key}`, strain.length, `${times.length}, that of times`);
    const [x, y] = [(at: number) => times[at] as number, (at: number) => strain[at] as number];
    return { name, length: times.length, x, y };
  });
  const covered = { start: times[0] as number, end: times.at(-1) as number };
  const time = timeAxis({ ...options, epoch: 0 }, covered);
  const { axis, scaled } = strainAxis(curves, time, "Strain");
  return drawCurves(new Figure(options, [time, axis]), scaled);
}

/** |h+| and |hx| against frequency on logarithmic axes, as an SVG document. */
export function plotWaveformSpectrum(spectrum: Spectrum, options: BandPlotOptions = {}): string {
  knownOptions("plotWaveformSpectrum", options, [...FIGURE_OPTIONS, "fMin", "fMax"]);
  const frequencies = finiteArray("frequencies", record("spectrum", spectrum).frequencies);
  requireAscending("frequencies", frequencies);
  const spectra = POLARIZATIONS.map(([key, name]) => {
    const { re, im } = complexArray(key, spectrum[key], frequencies.length);
    return { name, frequencies, values: re.map((real, at) => Math.hypot(real, im[at] as number)) };
  });
  return drawSpectra(spectra, "Amplitude (1/Hz)", options, LEAST_SHARE);
}
