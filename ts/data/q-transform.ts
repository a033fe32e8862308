/** The Q-transform, in which a chirp shows as a rising track. */

import {
  finite,
  flag,
  integer,
  invalid,
  knownOptions,
  positive,
  withinLimit,
} from "../arguments.js";
import { evenGrid, samplesWithin } from "../grid.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { PowerSpectrum } from "./data.js";
import { type Data, requireData } from "./data.js";
import { subjectOf } from "./names.js";
import { indexOfLargest, whiten } from "./whitening.js";

export interface QTransformOptions {
  /** The GPS times of the picture. By default all of the data but a second, or an eighth, at each end. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** The defaults are 20 and 1024 Hz. The band narrows to what the data's length and rate allow. */
  readonly fMin?: number | undefined;
  readonly fMax?: number | undefined;
  /** The range of Q to search, by default 4 to 64. Give one value twice to fix it. */
  readonly qMin?: number | undefined;
  readonly qMax?: number | undefined;
  /** The noise to whiten by. By default the data's own. */
  readonly psd?: PowerSpectrum | undefined;
  /** False for data that is white already. */
  readonly whiten?: boolean | undefined;
  /** The size of the picture, by default 128 frequencies and 512 times. */
  readonly rows?: number | undefined;
  readonly columns?: number | undefined;
}

export interface QScan {
  readonly name: string;
  /** That of the loudest tile, at which the whole picture is taken. */
  readonly q: number;
  /** GPS times, evenly spaced. */
  readonly times: Float64Array;
  /** In geometric progression. */
  readonly frequencies: Float64Array;
  /** Over the median at the same frequency. Frequency `i` starts at `i * times.length`. */
  readonly energy: Float64Array;
  readonly peak: { readonly time: number; readonly frequency: number; readonly energy: number };
}

const OPTIONS = [
  "start",
  "end",
  "fMin",
  "fMax",
  "qMin",
  "qMax",
  "psd",
  "whiten",
  "rows",
  "columns",
] as const;
/** Below this Q a tile would reach negative frequencies. */
const LEAST_Q = Math.sqrt(11);
const MOST_Q = 1000;
/** 256 s at 4096 Hz. */
const MOST_SAMPLES = 2 ** 20;
const MOST_SIDE = 2048;

function settingsOf(data: Data, options: QTransformOptions): Wasm.ScanSettings {
  const margin = Math.min(1, data.duration / 8);
  const { start = data.startTime + margin, end = data.endTime - margin } = options;
  const {
    fMin = 20,
    fMax = 1024,
    qMin = 4,
    qMax = Math.max(64, qMin),
    rows = 128,
    columns = 512,
  } = options;
  samplesWithin(
    data,
    { start: finite("start", start), end: finite("end", end) },
    subjectOf("data", data.name),
  );
  if (finite("qMin", qMin) < LEAST_Q) throw invalid("qMin", qMin, "at least the square root of 11");
  if (!(finite("qMax", qMax) >= qMin && qMax <= MOST_Q)) {
    throw invalid("qMax", qMax, `from qMin, ${qMin}, to ${MOST_Q}`);
  }
  return {
    duration: data.duration,
    qRange: [qMin, qMax],
    fRange: [positive("fMin", fMin), positive("fMax", fMax)],
    span: [Math.max(0, start - data.startTime), end - data.startTime],
    rows: integer("rows", rows, 2, MOST_SIDE),
    columns: integer("columns", columns, 2, MOST_SIDE),
  };
}

/** Energy against GPS time and frequency in Hz, at the Q of the loudest tile. */
export function qTransform(data: Data, options: QTransformOptions = {}): QScan {
  knownOptions("qTransform", options, OPTIONS);
  withinLimit(
    "The number of samples",
    requireData("data", data).length,
    MOST_SAMPLES,
    "Crop the data.",
  );
  const settings = settingsOf(data, options);
  const { columns, span } = settings;
  const whitens = flag("whiten", options.whiten, true);
  const { re, im } = (whitens ? whiten(data, { psd: options.psd }).withTukeyWindow(0) : data).fd;
  const { q, frequencies, energy } = wasm().qScan(re, im, settings);
  const step = (span[1] - span[0]) / columns;
  const times = evenGrid(columns, step, data.startTime + span[0] + step / 2);
  const top = indexOfLargest(energy);
  const peak = {
    time: times[top % columns] as number,
    frequency: frequencies[Math.floor(top / columns)] as number,
    energy: energy[top] as number,
  };
  return { name: data.name, q, times, frequencies, energy, peak };
}
