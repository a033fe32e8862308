export * from "./conversions/angles.js";
export { chiEff, convertMasses, convertTides, etaToQ, qToEta } from "./conversions/binary.js";
export type { Converted, Like, Numeric } from "./conversions/columns.js";
export * from "./conversions/cosmology.js";
export { deriveParameters } from "./conversions/derived.js";
export type { Cosmology, FlatCosmology } from "./conversions/flat-cosmology.js";
export { Data, type DataInit, type FromFdOptions, PowerSpectrum } from "./data/data.js";
export {
  bandpass,
  type FilterOptions,
  gate,
  highpass,
  lowpass,
  notch,
  resample,
} from "./data/filters.js";
export type { Interpolation, PowerSpectrumInit, SimulationOptions } from "./data/noise.js";
export { type QScan, type QTransformOptions, qTransform } from "./data/q-transform.js";
export type { WelchOptions } from "./data/welch.js";
export { matchedFilter, type SnrSeries, type WhiteningOptions, whiten } from "./data/whitening.js";
export type { TukeyShape, WelchWindow } from "./data/windows.js";
export type { SourceSnrOptions } from "./detectability/loudness.js";
export * from "./detectability/reach.js";
export {
  Detector,
  type DetectorInit,
  type Observations,
  type SkyPosition,
} from "./detectors/detector.js";
export type { Injection } from "./detectors/injection.js";
export type { DetectorName, Geometry } from "./detectors/sites.js";
export { gpsToUtc, siderealTime, utcToGps } from "./detectors/time.js";
export { ChirpwaveError, type ErrorCode } from "./errors.js";
export * from "./inference/heterodyned.js";
export { likelihoodPresets } from "./inference/likelihood-presets.js";
export { type MaximizeOptions, type Maximum, maximizeLikelihood } from "./inference/maximize.js";
export type { CheckpointStore } from "./inference/posterior/checkpoint.js";
export type { Diagnostics, Posterior } from "./inference/posterior/result.js";
export { type SampleOptions, samplePosterior } from "./inference/posterior/sample.js";
export { samplePrior } from "./inference/space.js";
export type { DownloadOptions } from "./io/cache.js";
export { type ChannelInfo, type CurveInfo, describeFile, type FileInfo } from "./io/describe.js";
export { type FileContent, type WriteFilesOptions, writeFiles } from "./io/folder.js";
export type { GwoscOptions } from "./io/gwosc/archive.js";
export { findEvent, type GwoscEvent } from "./io/gwosc/events.js";
export type { AnalysisInfo, FileKind } from "./io/identify.js";
export type { NoiseFileOptions, NoiseKind } from "./io/noise/choose.js";
export {
  type PosteriorFile,
  type PosteriorFileOptions,
  readPosterior,
} from "./io/posterior/read.js";
export type { StoredPosterior } from "./io/posterior/stored.js";
export { encodePosterior, type PosteriorFormat, writePosterior } from "./io/posterior/write.js";
export type { Source } from "./io/source.js";
export type { FlaggedSpan } from "./io/strain/channel.js";
export type { StrainFileOptions } from "./io/strain/read.js";
export { decodeText } from "./io/text/decode.js";
export { type ParsedTable, parseTable, type TableOptions, type TableRow } from "./io/text/sheet.js";
export { encodeWaveform, type WaveformFormat, writeWaveform } from "./io/waveform.js";
export type { DataFormat, PowerSpectrumFormat, WriteOptions } from "./io/write.js";
export type { Gradient } from "./likelihood/engine.js";
export * from "./likelihood/fisher.js";
export { applyFixedParameters, type FixedParameters } from "./likelihood/fixed.js";
export type { Likelihood, NetworkLikelihood, Snr } from "./likelihood/likelihood.js";
export type { Band, BandEdge } from "./likelihood/network.js";
export type { NetworkLikelihoodOptions, TransientLikelihoodOptions } from "./likelihood/options.js";
export * from "./likelihood/products.js";
export { TransientLikelihoodFD } from "./likelihood/transient.js";
export { ZeroLikelihood } from "./likelihood/zero.js";
export type { UserWaveform, Waveform } from "./models/kinds.js";
export { waveformModels, waveformPresets } from "./models/list.js";
export * from "./models/precessing.js";
export * from "./models/presets.js";
export { type KnownParameter, knownParameters } from "./parameters/vocabulary.js";
export {
  IMRPhenomT,
  IMRPhenomTHM,
  type OfMode,
  type PhenomTHMOptions,
  type PhenomTOptions,
} from "./phenomt/model.js";
export type { TimePlan } from "./phenomt/plan.js";
export type { GridOptions } from "./phenomt/sampling.js";
export type { RunOptions } from "./pool/executor.js";
export { type Remote, WorkerPool } from "./pool/pool.js";
export { type PPTest, ppTest } from "./posterior/calibration.js";
export {
  type CredibleInterval,
  credibleLevels,
  type Samples,
  summarizeSamples,
} from "./posterior/samples.js";
export { skyArea } from "./posterior/sky.js";
export {
  alignedSpin,
  type Constraint,
  constraint,
  cosine,
  fixed,
  logUniform,
  type Prior,
  type PriorForm,
  type Priors,
  powerLaw,
  sine,
  truncatedNormal,
  uniform,
  uniformComovingVolume,
  uniformInComponentsChirpMass,
  uniformInComponentsMassRatio,
  uniformSourceFrame,
} from "./priors/priors.js";
export { type InitOptions, init } from "./runtime/wasm.js";
export type {
  Columns,
  ComplexArray,
  Params,
  Polarizations,
  Progress,
  Span,
  TaskOptions,
  Warning,
} from "./types.js";
export { rotatePolarizations } from "./waveforms/conditioning.js";
export type { FrequencyDomainModel, ModelOptions } from "./waveforms/model.js";
export type { ComplexMode, Mode } from "./waveforms/modes.js";
export type { MultimodeModel, MultimodePlan } from "./waveforms/multimode.js";
export type { AmplitudeAndPhase, PolarizationsBatch, WaveformPlan } from "./waveforms/plan.js";
export type { EulerAngles, PrecessingModel, PrecessionOptions } from "./waveforms/precessing.js";
export { timeShift } from "./waveforms/series.js";
export type { Spectrum, SpectrumOptions } from "./waveforms/spectrum.js";
export type {
  SampledPolarizations,
  SampledWaveform,
  TimePolarizations,
  TimePolarizationsBatch,
  UniformGridOptions,
} from "./waveforms/time-domain.js";
