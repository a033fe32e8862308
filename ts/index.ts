export { ChirpwaveError, type ErrorCode } from "./errors.js";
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
