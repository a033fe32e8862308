/**
 * `chirpwave/analysis`: the steps from strain to a result, with the defaults of the command line.
 * `readEvent` gives the data, `prepareAnalysis` decides how they are analysed, `fit` or `sample` does
 * so, and `describeResult`, `analysisViews` and `resultFiles` show what came of it.
 */

export type { CredibleBand } from "./band.js";
export type { RemovedSpan } from "./checks/holes.js";
export type { DetectorCheck } from "./checks/residual.js";
export type { NoiseInput } from "./curves.js";
export { describeResult, type ResultText } from "./describe.js";
export { type EventInputs, readEvent } from "./event.js";
export type { EventData } from "./event-data.js";
export { type ResultFileOptions, resultFiles } from "./files.js";
export { type FitResult, fit } from "./fit.js";
export type { InputHashes } from "./hashes.js";
export { analysisModels } from "./models.js";
export { type Analysis, prepareAnalysis } from "./prepare.js";
export type { PriorChanges } from "./prior.js";
export type { AnalysisRecord } from "./record.js";
export { analysisWaveform } from "./reference.js";
export { type SampleResult, sample } from "./sample.js";
export { type AnalysisSettings, analysisDuration, analysisPrior } from "./settings.js";
export { simulatedEvent } from "./simulation.js";
export type { StrainFolder, StrainInput } from "./strain.js";
export { analysisViews, type DetectorView } from "./views.js";
