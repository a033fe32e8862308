/** `chirpwave/plot`: each function returns an SVG document as a string, and needs no browser. */

export { type CornerPlotOptions, plotCorner } from "./corner.js";
export type { FigureOptions } from "./figure.js";
export type { NamedSamples, Posteriors } from "./layers.js";
export { escapeMarkup } from "./markup.js";
export { plotPP } from "./pp.js";
export { plotQScan, type QScanPlotOptions } from "./q-scan.js";
export {
  plotSnr,
  plotStrain,
  type StrainPlotOptions,
} from "./series.js";
export { plotSkyMap, type SkyMapOptions } from "./sky.js";
export { type BandPlotOptions, plotSpectrum, type SpectrumPlotOptions } from "./spectrum.js";
export { plotSpins, type SpinPlotOptions } from "./spins.js";
export type { Theme } from "./theme.js";
export type { TimePlotOptions } from "./time.js";
export { plotWaveform, plotWaveformSpectrum, type WaveformPlotOptions } from "./waveform.js";
