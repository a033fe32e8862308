/** The P-P plot of a set of injections. */

import { knownOptions } from "../arguments.js";
import { ascendingLevels, ppTest } from "../posterior/calibration.js";
import { type Samples, thinned } from "../posterior/samples.js";
import { wasm } from "../runtime/wasm.js";
import { FIGURE_OPTIONS, Figure, type FigureOptions } from "./figure.js";
import { legendColumn, legendWidth } from "./legend.js";
import { element } from "./markup.js";
import { colorOf } from "./theme.js";

/** One, two and three standard deviations. */
const CONFIDENCES = [0.68, 0.95, 0.997];
/** The steps along each edge of a confidence band. */
const BAND_STEPS = 200;
/** The most steps that are drawn of a parameter's curve. */
const MOST_STEPS = 2000;
const DASHES = ["none", "6 3", "2 2"];

/** Where the curve of a right posterior lies, at any one level, with this confidence. */
function band(figure: Figure, count: number, confidence: number): string {
  const edge = (probability: number): string[] =>
    Array.from({ length: BAND_STEPS + 1 }, (_, step) => {
      const share = wasm().binomialQuantile(count, step / BAND_STEPS, probability) / count;
      return `${figure.x(step / BAND_STEPS).toFixed(1)} ${figure.y(share).toFixed(1)}`;
    });
  const outline = [...edge((1 - confidence) / 2), ...edge((1 + confidence) / 2).reverse()];
  return element("path", {
    d: `M${outline.join(" ")}z`,
    fill: figure.theme.ink,
    "fill-opacity": 0.08,
  });
}

function staircase({ x, y }: Figure, ascending: Float64Array): string {
  const levels = thinned(ascending, MOST_STEPS);
  const step = (level: number, rank: number): string =>
    `H${x(level).toFixed(1)}V${y((rank + 1) / levels.length).toFixed(1)}`;
  return `M${x(0)} ${y(0)}${Array.from(levels, step).join("")}H${x(1)}`;
}

const shownPValue = (value: number): string =>
  value >= 1e-3 ? value.toFixed(3) : value.toExponential(0);

/**
 * The share of injections below each credible level, for each parameter, over the bands of 68%, 95%
 * and 99.7%, as an SVG document. It takes what `ppTest` takes, and shows its p-values.
 */
export function plotPP(levels: Samples, options: FigureOptions = {}): string {
  knownOptions("plotPP", options, FIGURE_OPTIONS);
  const columns = ascendingLevels(levels);
  const { count, pValues, combinedPValue } = ppTest(levels);
  const names = Object.entries(pValues).map(([name, pValue]) => `${name} (${shownPValue(pValue)})`);
  const aside = 12 + legendWidth(names.map((name) => ({ name, pen: {} })));
  const {
    title = `${count} injections, combined p = ${shownPValue(combinedPValue)}`,
    height = Math.max(520, 50 + 18 * names.length),
    width = Math.round(532 + aside),
  } = options;
  const axes = [
    { title: "Credible level", domain: [0, 1] },
    { title: "Share of injections below it", domain: [0, 1] },
  ] as const;
  const figure = new Figure({ ...options, title, width, height }, axes, aside);
  const { theme, box } = figure;
  const entries = names.map((name, index) => {
    const dashes = DASHES[Math.floor(index / theme.colors.length) % DASHES.length] as string;
    return { name, pen: { stroke: colorOf(theme, index), "stroke-dasharray": dashes } };
  });
  const curves = Object.values(columns).map((column, index) =>
    element("path", {
      d: staircase(figure, column),
      fill: "none",
      "stroke-width": 1.3,
      ...entries[index]?.pen,
    }),
  );
  const bands = CONFIDENCES.map((confidence) => band(figure, count, confidence));
  const legend = legendColumn(entries, { right: box.x + box.width + aside, top: box.y + 12 });
  return figure.render([...bands, ...curves].join(""), legend);
}
