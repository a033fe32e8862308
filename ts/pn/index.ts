/**
 * `chirpwave/pn`: from masses to strain in steps that can each be called and plotted. `M` is the total
 * mass in solar masses, and `eta` the symmetric mass ratio. Where a step names no unit, G = c = M = 1.
 */

export type { StepOptions } from "./arguments.js";
export * from "./inspiral.js";
export * from "./merger.js";
export * from "./model.js";
export * from "./stitch.js";
export { type WaveformOptions, waveform } from "./waveform.js";
