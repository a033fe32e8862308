/** `chirpwave/plot`: each function returns an SVG document as a string, and needs no browser. */

export type { FigureOptions } from "./figure.js";
export { escapeMarkup } from "./markup.js";
export { plotQScan, type QScanPlotOptions } from "./q-scan.js";
export {
  plotSnr,
  plotSpectrum,
  plotStrain,
  type SpectrumPlotOptions,
  type StrainPlotOptions,
} from "./series.js";
export type { TimePlotOptions } from "./time.js";
