/** Draws pictures as SVG. It is apart from the analysis, which may be busy or cancelled. */

import { expose } from "comlink";
import { Data, init, PowerSpectrum } from "../../index.js";
import { plotCorner, plotQScan, plotSkyMap, plotSpectrum, plotStrain } from "../../plot/index.js";
import type { Picture } from "./pictures.js";

const COLOURS = [1, 2, 3, 4, 0].map((index) => `var(--colour-${index})`);
const THEME = { ink: "var(--ink)", background: "none", grid: "var(--grid)", colors: COLOURS };
/** The least width of a plot, in pixels. */
const LEAST_WIDTH = 320;
/** The least width that a corner plot needs for each parameter, in pixels. */
const CORNER_CELL = 105;
/** Left free beside the strain, so that its times stand under those of the Q-scan. */
const COLOUR_BAR = 66;

function cornerParameters(
  { samples }: Extract<Picture, { samples: unknown }>,
  width: number,
): string[] {
  const varies = (name: string): boolean => {
    const column = samples[name];
    return typeof column === "object" && column.some((value) => value !== column[0]);
  };
  const inclination = varies("theta_jn") ? "theta_jn" : "iota";
  const wanted = ["M_c", "q", "lambda_tilde", "d_L", "chi_eff", "chi_p", inclination].filter(
    varies,
  );
  return wanted.slice(0, Math.max(3, Math.floor((width - 80) / CORNER_CELL)));
}

function drawStrain(
  { strain, template, band, index, epoch }: Extract<Picture, { kind: "strain" }>,
  width: number,
): string {
  const colors = [COLOURS[index % COLOURS.length] as string, THEME.ink];
  const signal = band
    ? { band: { lower: new Data(band.lower), upper: new Data(band.upper), name: "90% band" } }
    : { template: template && new Data(template) };
  const size = { width: Math.max(LEAST_WIDTH, width - COLOUR_BAR), height: 230 };
  return plotStrain(new Data(strain), { ...size, ...signal, epoch, theme: { ...THEME, colors } });
}

function draw(picture: Picture, width: number): string {
  const figure = { width, theme: THEME };
  switch (picture.kind) {
    case "spectrum": {
      const { spectra, fMin, fMax } = picture;
      const curves = spectra.map((spectrum) => new PowerSpectrum(spectrum));
      return plotSpectrum(curves, { ...figure, height: 280, fMin, fMax });
    }
    case "scan":
      return plotQScan(picture.scan, {
        ...figure,
        height: 250,
        epoch: picture.epoch,
        removed: picture.removed,
      });
    case "strain":
      return drawStrain(picture, width);
    case "corner": {
      const parameters = cornerParameters(picture, width);
      const least = 80 + CORNER_CELL * parameters.length;
      return plotCorner(picture.samples, {
        ...figure,
        width: Math.max(width, least),
        parameters,
        truth: picture.truth,
      });
    }
    case "sky":
      return plotSkyMap(picture.samples, { ...figure, truth: picture.truth });
  }
}

const api = {
  async draw(picture: Picture, width: number): Promise<string> {
    await init();
    return draw(picture, Math.max(LEAST_WIDTH, width));
  },
};

export type DrawingApi = typeof api;
expose(api);
