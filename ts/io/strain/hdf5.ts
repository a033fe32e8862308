/** Strain in HDF5, as GWOSC, gwpy and PyCBC lay it out. */

import { isFrequencyHeading, isTimeHeading } from "../columns.js";
import { invalidFile, quoted } from "../faults.js";
import {
  datasetsOf,
  encodeHdf5,
  type H5,
  isNumeric,
  numberOf,
  sliceOf,
  textOf,
  valuesOf,
} from "../hdf5.js";
import {
  type Channel,
  detectorOfChannel,
  type FlaggedSpan,
  RATE_NAMES,
  START_NAMES,
  STEP_NAMES,
  type StrainFile,
} from "./channel.js";
import { MOST_MASK_SECONDS, spansOfMask } from "./quality.js";

/** The attributes in which each writer keeps the start and the step. */
const LAYOUTS = [
  { format: "GWOSC HDF5", start: "Xstart", step: "Xspacing" },
  { format: "gwpy HDF5", start: "x0", step: "dx" },
  { format: "PyCBC HDF5", start: "start_time", step: "delta_t" },
] as const;

/** GWOSC's masks and the names of their bits. */
const MASKS = [
  ["quality/simple/DQmask", "quality/simple/DQShortnames"],
  ["quality/injections/Injmask", "quality/injections/InjShortnames"],
] as const;

const SECONDS_IN: Readonly<Record<string, number>> = {
  "": 1,
  s: 1,
  second: 1,
  ms: 1e-3,
  us: 1e-6,
  ns: 1e-9,
  min: 60,
  h: 3600,
};

type Datasets = ReadonlyMap<string, H5.Dataset>;

function flaggedSpans(datasets: Datasets, startTime: number): FlaggedSpan[] {
  return MASKS.flatMap(([maskPath, namesPath]) => {
    const dataset = datasets.get(maskPath);
    if (dataset?.shape?.length !== 1 || !isNumeric(dataset)) return [];
    const mask = sliceOf(dataset, 0, Math.min(dataset.shape[0] ?? 0, MOST_MASK_SECONDS));
    const names = valuesOf(datasets.get(namesPath)).map(String);
    return spansOfMask(mask, names, numberOf(dataset.attrs.Xstart) ?? startTime);
  });
}

/** The times of an array that someone saved by hand: in its attributes, the file's, or datasets of one number. */
function timesBeside(
  dataset: H5.Dataset,
  file: H5.File,
  datasets: Datasets,
): Pick<Channel, "startTime" | "deltaT"> {
  const ofDataset = dataset.attrs;
  const shared = file.attrs;
  const firstOf = (names: readonly string[]): number | undefined =>
    [
      ...names.map((name) => ofDataset[name]),
      ...names.map((name) => shared[name] ?? datasets.get(name)),
    ]
      .map(numberOf)
      .find((value) => value !== undefined);
  const rate = firstOf(RATE_NAMES);
  return { startTime: firstOf(START_NAMES), deltaT: firstOf(STEP_NAMES) ?? (rate && 1 / rate) };
}

function channelOf(path: string, dataset: H5.Dataset, datasets: Datasets, label: string): Channel {
  const { attrs } = dataset;
  const layout = LAYOUTS.find(({ step }) => step in attrs);
  const unit = textOf(attrs.xunit);
  const scale = Object.hasOwn(SECONDS_IN, unit) ? SECONDS_IN[unit] : undefined;
  if (scale === undefined) {
    const problem = `The axis of ${quoted(path)} in ${label} is in ${quoted(unit)}, not seconds.`;
    throw invalidFile(problem, "Give a time series.");
  }
  const inSeconds = (name: string): number | undefined => {
    const value = numberOf(attrs[name]);
    return value === undefined ? undefined : value * scale;
  };
  const startTime = (layout && inSeconds(layout.start)) ?? numberOf(datasets.get("meta/GPSstart"));
  const names = [textOf(attrs.channel), textOf(attrs.name), path];
  return {
    channel: path,
    detector:
      textOf(datasets.get("meta/Detector")) || (names.map(detectorOfChannel).find(Boolean) ?? ""),
    startTime,
    deltaT: layout && inSeconds(layout.step),
    length: dataset.shape?.[0] ?? 0,
    flagged: path === "strain/Strain" ? flaggedSpans(datasets, startTime ?? 0) : [],
    read: async (first, count) => sliceOf(dataset, first, count),
  };
}

/** gwpy and PyCBC save spectra as they save time series, but for the axis. */
export const isSpectrum = ({ attrs }: H5.Dataset): boolean =>
  "delta_f" in attrs || /Hz$/.test(textOf(attrs.xunit));

export function hdf5Strain(file: H5.File, label: string): StrainFile {
  const datasets = datasetsOf(file);
  const series = [...datasets].filter(
    ([path, dataset]) =>
      dataset.shape?.length === 1 &&
      isNumeric(dataset) &&
      !isSpectrum(dataset) &&
      !path.startsWith("quality/"),
  );
  const layout = LAYOUTS.find(({ step }) => series.some(([, { attrs }]) => step in attrs));
  const timed = series.filter(([, { attrs }]) => LAYOUTS.some(({ step }) => step in attrs));
  const format = layout?.format ?? "HDF5";
  if (layout)
    return {
      format,
      channels: timed.map(([path, dataset]) => channelOf(path, dataset, datasets, label)),
    };
  const bare = series
    .filter(
      ([path, { shape }]) =>
        !(shape?.[0] === 1 && [...RATE_NAMES, ...STEP_NAMES, ...START_NAMES].includes(path)),
    )
    .map(([path, dataset]): Channel => {
      const channel = channelOf(path, dataset, datasets, label);
      const { startTime, deltaT } = timesBeside(dataset, file, datasets);
      return { ...channel, startTime: channel.startTime ?? startTime, deltaT };
    });
  // An array with no rate is strain only if nothing else can be.
  const isSeries = ({ channel, deltaT }: Channel): boolean =>
    deltaT !== undefined && !isTimeHeading(channel) && !isFrequencyHeading(channel);
  return { format, channels: bare.length === 1 ? bare : bare.filter(isSeries) };
}

/** One series with the attributes that gwpy's `read` looks for. */
export function encodeGwpySeries(
  values: Float64Array,
  attributes: Readonly<Record<string, string | number>> & { readonly name: string },
): Promise<Uint8Array<ArrayBuffer>> {
  return encodeHdf5((file) => {
    const name = attributes.name.replace(/[^\w:-]/g, "_");
    const dataset = file.create_dataset({ name, data: values });
    for (const [key, value] of Object.entries(attributes)) {
      dataset.create_attribute(key, value, null, typeof value === "number" ? "<d" : null);
    }
  });
}
