/** Filters, resampling and gating. Each returns new data, and none shifts a signal in time. */

import {
  finite,
  integer,
  invalid,
  items,
  knownOptions,
  positive,
  record,
  withinLimit,
} from "../arguments.js";
import { samplesWithin, stepsBetween } from "../grid.js";
import { wasm } from "../runtime/wasm.js";
import type { Span } from "../types.js";
import { Data, requireData } from "./data.js";
import { subjectOf } from "./names.js";

export interface FilterOptions {
  /** Of the Butterworth filter, which runs twice. The default is 4. */
  readonly order?: number | undefined;
}

/** 4096 s at 16 kHz, which must fit in wasm memory three times. */
const MOST_FILTERED_SAMPLES = 2 ** 26;
const MOST_ORDER = 32;
/** Of either number in the ratio of two rates. */
const MOST_RATIO_TERM = 2 ** 16;
/** In cycles a sample. Below it, rounding spoils the poles. */
const LOWEST_EDGE = 1e-6;

function requireFilterable(length: number): void {
  withinLimit("The number of samples", length, MOST_FILTERED_SAMPLES, "Use a shorter stretch.");
}

function samplesOf(data: Data): Float64Array {
  requireFilterable(requireData("data", data).length);
  return data.finiteSamples();
}

/** A frequency in cycles a sample. */
function normalised(name: string, frequency: number, data: Data): number {
  const cycles = positive(name, frequency) * requireData("data", data).deltaT;
  if (cycles >= LOWEST_EDGE && cycles < 0.5) return cycles;
  const rate = data.samplingFrequency;
  throw invalid(
    name,
    frequency,
    `from ${LOWEST_EDGE * rate} Hz to below the Nyquist frequency, ${rate / 2} Hz`,
  );
}

function butterworth(
  owner: string,
  data: Data,
  [low, high]: readonly [number, number],
  options: FilterOptions,
): Data {
  const order = integer("order", knownOptions(owner, options, ["order"]).order ?? 4, 1, MOST_ORDER);
  return data.withSamples(wasm().butterworth(samplesOf(data), order, low, high));
}

/** Keeps `fMin` to `fMax`, in Hz, where the amplitude is halved, as SciPy's `butter` and `sosfiltfilt` do. */
export function bandpass(
  data: Data,
  fMin: number,
  fMax: number,
  options: FilterOptions = {},
): Data {
  const edges = [normalised("fMin", fMin, data), normalised("fMax", fMax, data)] as const;
  if (fMax <= fMin) throw invalid("fMax", fMax, `a frequency above fMin, ${fMin} Hz`);
  return butterworth("bandpass", data, edges, options);
}

/** Keeps what lies above `frequency`, in Hz, where the amplitude is halved. */
export function highpass(data: Data, frequency: number, options: FilterOptions = {}): Data {
  return butterworth("highpass", data, [normalised("frequency", frequency, data), 0.5], options);
}

/** Keeps what lies below `frequency`, in Hz, where the amplitude is halved. */
export function lowpass(data: Data, frequency: number, options: FilterOptions = {}): Data {
  return butterworth("lowpass", data, [0, normalised("frequency", frequency, data)], options);
}

/** Removes a line at `frequency`, in Hz, over a width of `frequency / quality`. The default quality is 30. */
export function notch(
  data: Data,
  frequency: number,
  options: { readonly quality?: number | undefined } = {},
): Data {
  const { quality = 30 } = knownOptions("notch", options, ["quality"]);
  const cycles = normalised("frequency", frequency, data);
  if (positive("quality", quality) < 1) throw invalid("quality", quality, "1 or more");
  return data.withSamples(wasm().notch(samplesOf(data), cycles, quality));
}

/** The data at another rate, in Hz, from the same start. It is true to 0.86 of the lower Nyquist frequency. */
export function resample(data: Data, samplingFrequency: number): Data {
  const samples = samplesOf(data);
  const ratio = positive("samplingFrequency", samplingFrequency) * data.deltaT;
  for (let down = 1; down <= MOST_RATIO_TERM; down++) {
    const up = Math.round(ratio * down);
    if (up > MOST_RATIO_TERM || !(Math.abs(up / down / ratio - 1) <= 1e-13)) continue;
    if (up === down) return data;
    requireFilterable(Math.ceil((samples.length * up) / down));
    return Data.adopt(wasm().resample(samples, up, down), {
      ...data,
      deltaT: 1 / samplingFrequency,
    });
  }
  const expected = `${data.samplingFrequency} Hz times a ratio of whole numbers up to ${MOST_RATIO_TERM}`;
  throw invalid("samplingFrequency", samplingFrequency, expected);
}

/**
 * Sets spans to zero, with a cosine of `taper` seconds, by default 0.25, on either side. NaN inside
 * a span becomes zero too, so `gate(data, data.gaps)` closes the gaps.
 */
export function gate(
  data: Data,
  spans: Span | readonly Span[],
  options: { readonly taper?: number | undefined } = {},
): Data {
  const { taper = 0.25 } = knownOptions("gate", options, ["taper"]);
  if (finite("taper", taper) < 0) throw invalid("taper", taper, "zero or more seconds");
  requireFilterable(requireData("data", data).length);
  const list = items<Span>("spans", Array.isArray(spans) ? spans : [spans], "spans").map((span) => {
    const [start, end] = [finite("start", record("A span", span).start), finite("end", span.end)];
    const misses = end <= Math.max(start, data.startTime) || start >= data.endTime;
    if (misses) samplesWithin(data, { start, end }, subjectOf("data", data.name));
    return { start, end };
  });
  const indices = (edge: keyof Span): Float64Array =>
    Float64Array.from(list, (span) => stepsBetween(data.startTime, span[edge], data.deltaT));
  return data.withSamples(
    wasm().gate(data.td, indices("start"), indices("end"), taper / data.deltaT),
  );
}
