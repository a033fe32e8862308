export { Data, type DataInit, type FromFdOptions } from "./data/data.js";
export {
  bandpass,
  type FilterOptions,
  gate,
  highpass,
  lowpass,
  notch,
  resample,
} from "./data/filters.js";
export {
  type Interpolation,
  PowerSpectrum,
  type PowerSpectrumInit,
  type SimulationOptions,
} from "./data/power-spectrum.js";
export { type QScan, type QTransformOptions, qTransform } from "./data/q-transform.js";
export type { WelchOptions } from "./data/welch.js";
export { matchedFilter, type NoiseBand, type SnrSeries, whiten } from "./data/whitening.js";
export type { TukeyShape, WelchWindow } from "./data/windows.js";
export { ChirpwaveError, type ErrorCode } from "./errors.js";
export type { DownloadOptions } from "./io/cache.js";
export { type ChannelInfo, type CurveInfo, describeFile, type FileInfo } from "./io/describe.js";
export { findEvent, type GwoscEvent } from "./io/gwosc/events.js";
export type { GwoscOptions } from "./io/gwosc/strain.js";
export type { NoiseFileOptions, NoiseKind } from "./io/noise/read.js";
export type { Source } from "./io/source.js";
export type { FlaggedSpan, Span } from "./io/strain/channel.js";
export type { StrainFileOptions } from "./io/strain/read.js";
export { decodeText } from "./io/text/decode.js";
export type { DataFormat, SpectrumFormat } from "./io/write.js";
export { type InitOptions, init } from "./runtime/wasm.js";
export type {
  Columns,
  ComplexArray,
  Params,
  Polarizations,
  Progress,
  TaskOptions,
  Warning,
} from "./types.js";
export type { FrequencyDomainModel, ModelOptions } from "./waveforms/model.js";
export type { AmplitudeAndPhase, PolarizationsBatch, WaveformPlan } from "./waveforms/plan.js";
export * from "./waveforms/presets.js";
