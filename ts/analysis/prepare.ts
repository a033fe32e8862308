/** From an event's data to what a likelihood needs: a segment, a window, a PSD and a band for each detector. */

import { finite, invalid, record } from "../arguments.js";
import { detectorsOf } from "../detectors/detector.js";
import type { Detector, Priors, Warning, Waveform } from "../index.js";
import type { RemovedSpan } from "./checks/holes.js";
import { conditioned, type Screening } from "./conditioning.js";
import type { EventData } from "./event-data.js";
import { hasTides } from "./models.js";
import type { AnalysisRecord } from "./record.js";
import { analysisWaveform } from "./reference.js";
import { type AnalysisSettings, analysisPrior } from "./settings.js";
import { unchecked } from "./unchecked.js";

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
  /** The glitches, zeros and gates that were inpainted. */
  readonly removed?: readonly RemovedSpan[];
  /** @internal */
  readonly screening?: Screening;
  /** On the data. A result repeats them. */
  readonly warnings: readonly Warning[];
}

const prepared = new WeakSet<Analysis["likelihoodOptions"]>();

/**
 * Chooses the segment, its window, the band and the prior, and estimates each PSD that is not given.
 * It checks the data against their noise model, and removes glitches.
 */
export function prepareAnalysis(event: EventData, settings: AnalysisSettings = {}): Analysis {
  const given = detectorsOf(record("event", event).detectors);
  const gps = finite("gps", event.gps);
  const prior = analysisPrior(settings);
  for (const { name, data } of given)
    if (!data) throw invalid(`The data of ${name}`, data, "each detector its strain");
  const waveform = analysisWaveform(settings);
  const request = { gps, settings, withTides: hasTides(waveform) };
  const { detectors, fMin, fMax, ...found } = (settings.defaults ? unchecked : conditioned)(
    given,
    request,
  );
  const likelihoodOptions = { detectors, waveform, triggerTime: gps, fMin, fMax };
  prepared.add(likelihoodOptions);
  return { event, settings, model: waveform.name, likelihoodOptions, prior, ...found };
}

export function requireAnalysis(analysis: Analysis): Analysis {
  if (analysis?.likelihoodOptions && analysis.event) return analysis;
  throw invalid("analysis", analysis, "what prepareAnalysis returns");
}

/** Whether its likelihood is still the one that `prepareAnalysis` chose. */
export const isAsPrepared = (analysis: Analysis): boolean =>
  prepared.has(analysis.likelihoodOptions);

/** The analysis prepared anew, for a segment of so many seconds. */
export function withDuration({ event, settings, prior }: Analysis, duration: number): Analysis {
  return { ...prepareAnalysis(event, { ...settings, duration }), settings, prior };
}

export function withFMin(analysis: Analysis, fMin: number): Analysis {
  return { ...analysis, likelihoodOptions: { ...analysis.likelihoodOptions, fMin } };
}

/** The analysis as version 0.1.0 would have prepared it. What a user has changed since is kept, where the two agree. */
export function asFirstReleased(analysis: Analysis): Analysis {
  const settings = { ...analysis.settings, defaults: "0.1.0" } as const;
  if (analysis.settings.defaults) return analysis;
  const isSame =
    !analysis.screening?.hasChanged &&
    analysisWaveform(settings).fRef === analysisWaveform(analysis.settings).fRef;
  return isSame
    ? { ...analysis, settings }
    : { ...prepareAnalysis(analysis.event, settings), prior: analysis.prior };
}

/** The analysis that a result came from, which may have another band or segment, or be that of an old checkpoint. */
export function asRecorded(
  analysis: Analysis,
  { fMin, duration, removed, defaults }: AnalysisRecord,
): Analysis {
  if (defaults || !removed) return withFMin(asFirstReleased(analysis), fMin);
  const isShortened = duration < (analysis.likelihoodOptions.detectors[0]?.data?.duration ?? 0);
  return withFMin(
    isShortened && isAsPrepared(analysis) ? withDuration(analysis, duration) : analysis,
    fMin,
  );
}
