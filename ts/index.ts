export { Data, type DataInit, type FromFdOptions } from "./data/data.js";
export {
  type Interpolation,
  PowerSpectrum,
  type PowerSpectrumInit,
  type SimulationOptions,
} from "./data/power-spectrum.js";
export type { WelchOptions } from "./data/welch.js";
export type { TukeyShape, WelchWindow } from "./data/windows.js";
export { ChirpwaveError, type ErrorCode } from "./errors.js";
export type { NoiseFileOptions } from "./io/noise/read.js";
export type { Source } from "./io/source.js";
export type { FlaggedSpan, Span } from "./io/strain/channel.js";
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
