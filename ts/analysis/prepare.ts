/** From an event's data to what a likelihood needs: a segment, a window, a PSD and a band for each detector. */

import { finite, invalid, record } from "../arguments.js";
import { detectorsOf } from "../detectors/detector.js";
import type { Data, Detector, Priors, Warning, Waveform } from "../index.js";
import type { EventData } from "./event.js";
import { hasTides, modelNamed } from "./models.js";
import { conditioningWarnings, estimatePsd } from "./noise.js";
import { qualityWarnings } from "./quality.js";
import { rollOffOf, segmentsOf } from "./segment.js";
import {
  type AnalysisSettings,
  analysisDuration,
  analysisPrior,
  DEFAULT_F_MIN,
  DEFAULT_MODEL,
} from "./settings.js";

/** An event and its settings, with every default decided. It owns no wasm memory. */
export interface Analysis {
  readonly event: EventData;
  /** As they were given. */
  readonly settings: AnalysisSettings;
  readonly model: string;
  /** What `TransientLikelihoodFD` takes. Each detector has its windowed segment and its PSD. */
  readonly likelihoodOptions: {
    readonly detectors: readonly Detector[];
    readonly waveform: Waveform;
    readonly triggerTime: number;
    readonly fMin: number;
    readonly fMax: Readonly<Record<string, number>>;
  };
  readonly prior: Priors;
  /** On the data. A result repeats them. */
  readonly warnings: readonly Warning[];
}

/** Above this share of the sample rate, anti-aliasing filters have eaten into the data. */
const CLEAN_SHARE = 0.4;

function dataOf({ name, data }: Detector): Data {
  if (data) return data;
  throw invalid(`The data of ${name}`, data, "each detector its strain");
}

function prepared(detector: Detector, segment: Data, gps: number, warnings: Warning[]): Detector {
  const rollOff = rollOffOf(segment, gps);
  const data = segment.withTukeyWindow({ rollOff });
  warnings.push(...qualityWarnings(data));
  return detector.with({
    data,
    psd: detector.psd ?? estimatePsd(detector.name, dataOf(detector), data, rollOff, warnings),
  });
}

/** A curve that ends early is followed, unless it would leave out the merger of most binaries. */
function defaultFMax({ data, psd }: Detector, withTides: boolean): number {
  const wanted = Math.min(
    withTides ? 2048 : 1024,
    Math.floor(CLEAN_SHARE * (data?.samplingFrequency ?? 0)),
  );
  const covered = psd?.frequencies.at(-1) ?? 0;
  return covered >= 500 ? Math.min(wanted, covered) : wanted;
}

/** Chooses the segment, its window, the band and the prior, and estimates each PSD that is not given. */
export function prepareAnalysis(event: EventData, settings: AnalysisSettings = {}): Analysis {
  const given = detectorsOf(record("event", event).detectors);
  const [gps, prior] = [finite("gps", event.gps), analysisPrior(settings)];
  for (const detector of given) dataOf(detector);
  const waveform = modelNamed(settings.model ?? DEFAULT_MODEL);
  const warnings: Warning[] = [];
  const isAsked = settings.duration !== undefined;
  const segments = segmentsOf(given, gps, analysisDuration(settings), isAsked, warnings);
  const detectors = given.map((own, index) =>
    prepared(own, segments[index] as Data, gps, warnings),
  );
  const fMin = settings.fMin ?? DEFAULT_F_MIN;
  const fMax = Object.fromEntries(
    detectors.map((own) => [own.name, settings.fMax ?? defaultFMax(own, hasTides(waveform))]),
  );
  for (const { name, psd } of detectors.filter((_, index) => !given[index]?.psd)) {
    const top = Math.min(fMax[name] as number, psd?.frequencies.at(-1) ?? 0);
    if (psd && fMin < top) warnings.push(...conditioningWarnings(name, psd, fMin, top));
  }
  const likelihoodOptions = { detectors, waveform, triggerTime: gps, fMin, fMax };
  return { event, settings, model: waveform.name, likelihoodOptions, prior, warnings };
}

export function requireAnalysis(analysis: Analysis): Analysis {
  if (analysis?.likelihoodOptions && analysis.event) return analysis;
  throw invalid("analysis", analysis, "what prepareAnalysis returns");
}

export function withFMin(analysis: Analysis, fMin: number): Analysis {
  return { ...analysis, likelihoodOptions: { ...analysis.likelihoodOptions, fMin } };
}
