/** Runs an analysis by the steps of the command line, with a pool of its own. */

import { expose } from "comlink";
import {
  type Analysis,
  type AnalysisSettings,
  analysisViews,
  describeResult,
  type EventInputs,
  type FitResult,
  fit,
  prepareAnalysis,
  type ResultText,
  readEvent,
  resultFiles,
  type SampleResult,
  sample,
} from "../../analysis/index.js";
import {
  Data,
  type DataInit,
  Detector,
  deriveParameters,
  describeFile,
  type FileInfo,
  init,
  type Params,
  type Progress,
  qTransform,
  type Samples,
  type Span,
  type Warning,
  WorkerPool,
} from "../../index.js";
import type { Sound } from "../sound.js";
import type { Picture } from "./pictures.js";

export interface Request {
  readonly inputs: EventInputs;
  readonly settings: AnalysisSettings;
  readonly seed: number;
}

export type Step = "data" | "fit" | "posterior";

export interface DetectorPictures {
  readonly name: string;
  readonly pictures: readonly Picture[];
  readonly sound: Sound;
}

/** A result in words, and as the files that the command line writes. */
export interface Outcome {
  readonly step: Step;
  readonly text: ResultText;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** What has changed. */
export interface Update {
  readonly progress?: Progress & { readonly step: Step };
  /** The time that was found for files that came without one. */
  readonly gps?: number;
  readonly warnings?: readonly string[];
  readonly data?: { readonly detectors: readonly DetectorPictures[]; readonly spectrum: Picture };
  readonly outcome?: Outcome;
  readonly posterior?: {
    readonly samples: Samples;
    readonly truth: Params | undefined;
    readonly isFinal: boolean;
  };
}

/** Each worker has its own copy of the data, and more than these gain little. */
const MOST_WORKERS = 8;
/** What the Q-transform takes. */
const MOST_SCANNED = 2 ** 20;
/** The milliseconds between provisional pictures, whose drawing takes a core from the sampler. */
const PICTURE_PAUSE = 600;
let pool: WorkerPool | undefined;

function plain(data: Data, span?: Span): DataInit {
  const { td, deltaT, startTime, name } = span ? data.crop(span.start, span.end) : data;
  return { td, deltaT, startTime, name };
}

function dataOf(
  analysis: Analysis,
  result?: FitResult | SampleResult,
): NonNullable<Update["data"]> {
  const { triggerTime: epoch, fMin, fMax } = analysis.likelihoodOptions;
  const views = analysisViews(analysis, result);
  const detectors = views.map(
    ({ name, scan, strain, template, band, span, sound, removed }, index) => {
      const series = { strain: plain(strain, span), template: template && plain(template, span) };
      const ends = band && { lower: plain(band.lower), upper: plain(band.upper) };
      const pictures: Picture[] = [{ kind: "strain", ...series, band: ends, index, epoch }];
      if (scan) pictures.unshift({ kind: "scan", scan, removed, index, epoch });
      return { name, pictures, sound: { samples: sound.td, rate: sound.samplingFrequency } };
    },
  );
  const spectra = views.map(({ psd: { name, frequencies, values } }) => ({
    name,
    frequencies,
    values,
  }));
  const band = { fMin, fMax: Math.max(...Object.values(fMax)) };
  return { detectors, spectrum: { kind: "spectrum", spectra, ...band } };
}

/** The time of the loudest tile of any file's Q-scan, to 0.01 s, if the files are short and plain. */
async function loudestMoment({ strain = [] }: EventInputs): Promise<number | undefined> {
  const peaks = [];
  for (const file of strain) {
    if (!("source" in file)) continue;
    const channels = (await describeFile(file.source)).channels.filter(({ isStrain }) => isStrain);
    if (channels.length !== 1 || channels.some(({ length }) => length > MOST_SCANNED))
      return undefined;
    const data = await Data.fromFile(file.source);
    if (data.gaps.length > 0 || data.duration < 16) return undefined;
    const inner = { start: data.startTime + 4, end: data.endTime - 4 };
    peaks.push(qTransform(data, { ...inner, fMin: 30, fMax: 500 }).peak);
  }
  const [loudest] = peaks.sort((a, b) => b.energy - a.energy);
  return loudest && Number(loudest.time.toFixed(2));
}

/** The mirror of GWOSC that the page was set up with, if any. */
async function gwoscUrl(): Promise<string | undefined> {
  const response = await fetch(new URL("settings.json", import.meta.url));
  return response.ok ? ((await response.json()) as { gwosc?: string }).gwosc : undefined;
}

type Tell = (update: Update) => void;

/** Tells that a step begins, and gives the options by which it tells how far it is. */
function begin(step: Step, tell: Tell): { onProgress: (progress: Progress) => void } {
  const onProgress = (progress: Progress): void => tell({ progress: { ...progress, step } });
  onProgress({ stage: step === "data" ? "reading the data" : "starting", fraction: 0 });
  return { onProgress };
}

async function read({ inputs, settings }: Request, tell: Tell): Promise<Analysis> {
  const task = begin("data", tell);
  const gps = inputs.gps ?? (await loudestMoment(inputs));
  if (gps !== undefined && inputs.gps === undefined) tell({ gps });
  const baseUrl = inputs.name === undefined ? undefined : await gwoscUrl();
  return prepareAnalysis(
    await readEvent({ ...inputs, gps }, settings, { ...task, baseUrl }),
    settings,
  );
}

async function analyse(request: Request, tell: Tell): Promise<void> {
  const analysis = await read(request, tell);
  let heard: Warning[] = [...(analysis.event.warnings ?? []), ...analysis.warnings];
  const warnings = (): string[] => [...new Set(heard.map(({ message }) => message))];
  const conclude = async (step: Step, result: FitResult | SampleResult): Promise<void> => {
    // A result says again, and more exactly, what was said of the same fault before.
    const isRepeated = ({ code }: Warning): boolean =>
      code === "NOISE_MISMATCH" || result.warnings.some((warning) => warning.code === code);
    heard = [
      ...(analysis.event.warnings ?? []),
      ...heard.filter((warning) => !isRepeated(warning)),
      ...result.warnings,
    ];
    const outcome = {
      step,
      text: describeResult(result),
      files: await resultFiles(analysis, result),
    };
    tell({ outcome, data: dataOf(analysis, result), warnings: warnings() });
  };
  tell({ data: dataOf(analysis), warnings: warnings() });

  const size = Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 1);
  pool ??= await WorkerPool.create({ size });
  const run = { seed: request.seed, pool };
  await conclude("fit", await fit(analysis, { ...run, ...begin("fit", tell) }));

  const truth = analysis.event.simulated && deriveParameters(analysis.event.simulated);
  let lastShown = -Infinity;
  const onSamples = (samples: Samples): void => {
    if (performance.now() - lastShown < PICTURE_PAUSE) return;
    lastShown = performance.now();
    tell({ posterior: { samples, truth, isFinal: false } });
  };
  const result = await sample(analysis, { ...run, ...begin("posterior", tell), onSamples });
  tell({ posterior: { samples: result.samples, truth, isFinal: true } });
  await conclude("posterior", result);
}

const api = {
  detectors: (): readonly string[] => Detector.presetNames,

  async describe(file: File): Promise<FileInfo> {
    await init();
    return describeFile(file);
  },

  /** Updates travel by a port of their own, so it waits for an empty one to arrive before it ends. */
  async analyse(request: Request, tell: (update: Update) => Promise<void> | void): Promise<void> {
    await init();
    try {
      await analyse(request, tell);
    } finally {
      await tell({});
    }
  },
};

export type AnalysisApi = typeof api;
expose(api);
