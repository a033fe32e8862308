/** `chirpwave/pn`: from masses to strain in steps that can each be called and plotted. */

export type { StepOptions } from "./arguments.js";
export * from "./inspiral.js";
export * from "./merger.js";
export * from "./model.js";
export * from "./stitch.js";
export { type WaveformOptions, waveform } from "./waveform.js";
