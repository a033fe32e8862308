/** The detectors' data and noise on one grid of frequencies, as plain data and in wasm. */

import { invalid, record, withinLimit } from "../arguments.js";
import type { Data, PowerSpectrum } from "../data/data.js";
import type { Detector } from "../detectors/detector.js";
import type { Geometry } from "../detectors/sites.js";
import { gpsOf } from "../detectors/time.js";
import { ChirpwaveError } from "../errors.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";

/** A frequency in Hz for every detector, or one for each by its name. */
export type BandEdge = number | Readonly<Record<string, number>>;

export interface Band {
  readonly fMin: BandEdge;
  /** By default, or if Infinity, the highest frequency that the data and the PSD both have. */
  readonly fMax?: BandEdge | undefined;
}

export interface DetectorRecipe {
  readonly name: string;
  readonly geometry: Geometry;
  /** The first frequency of its band, over the spacing. */
  readonly firstBin: number;
  readonly data: ComplexArray;
  readonly psd: Float64Array;
  /** Seconds from its first sample to the trigger. */
  readonly lead: number;
}

export interface NetworkRecipe {
  readonly triggerTime: number;
  readonly deltaF: number;
  readonly detectors: readonly DetectorRecipe[];
}

const MOST_BINS = 2 ** 22;

export function requireFewBins(bins: number, detectors: number, remedy: string): void {
  withinLimit("The number of frequencies", bins, MOST_BINS, remedy);
  withinLimit("Frequencies times detectors", bins * detectors, 3 * MOST_BINS, remedy);
}

export function lacking(detector: Detector, what: "data" | "psd"): ChirpwaveError {
  return new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `Detector ${detector.name} has no ${what}.`,
    remedy: `Pass it as Detector.preset("${detector.name}", { data, psd }).`,
  });
}

function edgeOf(option: string, edge: BandEdge, name: string): number {
  const isShared = typeof edge !== "object";
  const value = isShared ? edge : record(option, edge)[name];
  if (typeof value === "number" && value >= 0) return value;
  throw invalid(isShared ? option : `${option}.${name}`, value, "a frequency in Hz");
}

/** A detector's band. It leaves out 0 Hz, where no signal has power. */
export function bandOf(
  band: Band,
  name: string,
  deltaF: number,
  highest: number,
): [number, number] {
  const [fMin, fMax] = [
    edgeOf("fMin", band.fMin, name),
    edgeOf("fMax", band.fMax ?? Infinity, name),
  ];
  const edges: [number, number] = [Math.max(fMin, deltaF), fMax === Infinity ? highest : fMax];
  if (edges[0] <= edges[1]) return edges;
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `The band of ${name} is empty: fMin is ${fMin} Hz and fMax is ${edges[1]} Hz.`,
    remedy: "Give an fMin below fMax.",
    value: fMin,
  });
}

export function observationsOf(detector: Detector): { data: Data; psd: PowerSpectrum } {
  if (!detector.data) throw lacking(detector, "data");
  if (!detector.psd) throw lacking(detector, "psd");
  return { data: detector.data, psd: detector.psd };
}

function checkTimes(detectors: readonly Detector[], triggerTime: number): void {
  const all = detectors.map((detector) => ({
    name: detector.name,
    data: observationsOf(detector).data,
  }));
  const spans = all
    .map(({ name, data }) => `${name} has ${data.startTime} to ${data.endTime}`)
    .join(", ");
  const latestStart = Math.max(...all.map(({ data }) => data.startTime));
  const earliestEnd = Math.min(...all.map(({ data }) => data.endTime));
  if (latestStart >= earliestEnd) {
    const remedy = "Give each detector's data of the same event.";
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `The detectors' data do not overlap: ${spans}.`,
      remedy,
    });
  }
  if (triggerTime < latestStart || triggerTime > earliestEnd) {
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `The trigger time ${triggerTime} is outside the data: ${spans}.`,
      remedy: "Give the GPS time of the merger.",
      value: triggerTime,
    });
  }
  const durations = all.map(({ data }) => data.duration);
  if (Math.max(...durations) / Math.min(...durations) > 1 + 1e-12) {
    throw new ChirpwaveError("INVALID_DATA", {
      problem: `The durations differ: ${all.map(({ name, data }) => `${name} has ${data.duration} s`).join(", ")}.`,
      remedy: "Crop the data to one length.",
    });
  }
}

export function describeNetwork(
  detectors: readonly [Detector, ...Detector[]],
  triggerTime: number,
  band: Band,
): NetworkRecipe {
  checkTimes(detectors, gpsOf("triggerTime", triggerTime));
  const deltaF = 1 / observationsOf(detectors[0]).data.duration;
  const recipes = detectors.map((detector): DetectorRecipe => {
    const { data, psd } = observationsOf(detector);
    const highest = Math.min(data.samplingFrequency / 2, psd.frequencies.at(-1) as number);
    const { frequencies, values } = data.frequencySlice(
      ...bandOf(band, detector.name, deltaF, highest),
    );
    return {
      name: detector.name,
      geometry: detector.geometry,
      firstBin: Math.round((frequencies[0] as number) / deltaF),
      data: values,
      psd: psd.interpolate(frequencies).values,
      lead: triggerTime - data.startTime,
    };
  });
  return { triggerTime, deltaF, detectors: recipes };
}

export function buildNetwork({
  triggerTime,
  deltaF,
  detectors: recipes,
}: NetworkRecipe): Wasm.DetectorNetwork {
  const first = Math.min(...recipes.map(({ firstBin }) => firstBin));
  const count = Math.max(...recipes.map(({ firstBin, psd }) => firstBin + psd.length)) - first;
  requireFewBins(count, recipes.length, "Narrow the band or shorten the data.");
  const network = new (wasm().DetectorNetwork)(first * deltaF, deltaF, count, triggerTime);
  for (const { geometry, firstBin, data, psd, lead } of recipes) {
    network.add(geometry, firstBin - first, data.re, data.im, psd, lead);
  }
  return network;
}
