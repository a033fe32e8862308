import { readFileSync } from "node:fs";
import { Data, uniform } from "chirpwave";
import { plotCorner, plotPP, plotSkyMap, plotSpectrum, plotStrain } from "chirpwave/plot";
import { expect, test } from "vitest";
import { flatPsd } from "../data/series.js";
import { expectError, expectWithin } from "../expectations.js";
import { normals, spot } from "../posterior/draws.js";

const texts = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map((match) => match[1]);

/** The points of each path whose attributes after `d` match. */
function pathsOf(svg, attributes) {
  return [...svg.matchAll(/<path d="([^"]*)"([^>]*)>/g)]
    .filter(([, , rest]) => attributes.test(rest))
    .map(([, d]) => [...d.matchAll(/([-\d.]+) ([-\d.]+)/g)].map(([, x, y]) => [+x, +y]));
}

const areaOf = (points) =>
  Math.abs(
    points.reduce(
      (sum, [x, y], at) => sum + x * points.at(at - 1)[1] - y * points.at(at - 1)[0],
      0,
    ),
  ) / 2;
const middleOf = (points, axis) => {
  const values = points.map((point) => point[axis]);
  return (Math.min(...values) + Math.max(...values)) / 2;
};
const REGION = /evenodd/;

test("a corner plot's regions are the ellipses of a correlated Gaussian, where they belong", () => {
  const [a, other] = [normals(20_000, 1), normals(20_000, 2)];
  const b = a.map((own, row) => 1 + 0.8 * own + 0.6 * other[row]);
  const svg = plotCorner(
    { a, b },
    { ranges: { a: [-4, 4], b: [-4, 4] }, truth: { a: 0, b: 1 }, width: 876 },
  );
  const unit = 394 / 8;
  const regions = pathsOf(svg, REGION);
  [0.9, 0.5].forEach((probability, at) => {
    expectWithin(
      areaOf(regions[at]) / (-2 * Math.PI * 0.6 * Math.log(1 - probability) * unit ** 2),
      1,
      0.05,
    );
  });
  const [, x, y] = /M([\d.]+) \d+V\d+M\d+ ([\d.]+)H/.exec(svg);
  expectWithin(middleOf(regions[0], 0), +x, 0.1 * unit);
  expectWithin(middleOf(regions[0], 1), +y, 0.1 * unit);
  expect(texts(svg).join()).toMatch(/,0\.0 \+1\.[67] −1\.[67],.*,1\.0 \+1\.[67] −1\.[67]/);
});

test("a uniform density stays level up to its bounds", () => {
  const [curve] = pathsOf(
    plotCorner({ q: uniform(0, 1).sample(50_000, { seed: 1 }) }),
    /stroke-width="1.5"/,
  );
  const heights = curve.map(([, y]) => y);
  expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(0.15 * 338);
});

test("an overlay may lack a parameter, a parameter may be fixed, and names stay text", () => {
  const name = "<script>";
  const first = {
    name,
    samples: { M_c: normals(99, 1), q: new Float64Array(99), [name]: normals(99, 2) },
  };
  const svg = plotCorner([first, { samples: { M_c: [1, 2] } }], {
    parameters: ["M_c", "q", name],
    title: name,
  });
  expect(svg).not.toMatch(/<script|NaN|Infinity/);
  expect(pathsOf(svg, /stroke-width="1.5"/).length).toBe(4);
  expectError(
    () => plotCorner(first.samples, { parameters: ["mass"] }),
    "INVALID_ARGUMENT",
    "samples.mass",
  );
});

test("the whole sky is drawn to equal areas, with east to the left, and says its area", () => {
  const { samples, area } = spot([(16 / 12) * Math.PI, 0.5], 40, 4000, 1);
  const svg = plotSkyMap(samples, { truth: { ra: (16 / 12) * Math.PI, dec: 0 } });
  const [, rx, ry] = /rx="([\d.]+)" ry="([\d.]+)" fill="none"/.exec(svg);
  const [outer] = pathsOf(svg, REGION);
  expectWithin(((areaOf(outer) / (Math.PI * rx * ry)) * 41_253) / area(0.9), 1, 0.08);
  expectWithin(/90% in (\d+) deg²/.exec(svg)[1] / area(0.9), 1, 0.08);
  const [[[x, y]]] = pathsOf(svg, /stroke-width="1.6"/);
  const hour = (text) => Number(new RegExp(`x="([\\d.]+)"[^>]*>${text}<`).exec(svg)[1]);
  expectWithin(x, hour("16h"), 0.1);
  expect(x).toBeLessThan(hour("12h"));
  expect(middleOf(outer, 1)).toBeLessThan(y - 50);
});

test("a small posterior is shown as a patch, also across 0 h", () => {
  const svg = plotSkyMap(spot([0, 0.3], 1e4, 1000, 1).samples);
  expect(texts(svg)).toEqual(
    expect.arrayContaining(["Right ascension (°)", "1", "0", "359", "17"]),
  );
  expect(plotSkyMap({ ra: [1], dec: [1] })).toMatch(/^(?!.*NaN).*90% in 0 deg²/);
});

test("a P-P plot has SciPy's binomial band, and the p-values", () => {
  const { band } = JSON.parse(
    readFileSync(new URL("../fixtures/calibration.json", import.meta.url)),
  );
  const svg = plotPP({ even: Array.from({ length: 100 }, (_, at) => (at + 0.5) / 100) });
  const [outline] = pathsOf(svg, /fill-opacity/);
  const [bottom, top] = [outline[0][1], outline[200][1]];
  [outline[60], outline.at(-61)].forEach(([, y], at) => {
    expectWithin((100 * (bottom - y)) / (bottom - top), band[at], 0.05);
  });
  expect(texts(svg)).toEqual(
    expect.arrayContaining(["even (1.000)", "100 injections, combined p = 1.000"]),
  );
});

test("a band is shaded between its edges", () => {
  const level = (value) => new Data({ td: [value, value, value], deltaT: 1 });
  const svg = plotStrain([level(1), level(-2)], { band: { lower: level(-2), upper: level(1) } });
  const heights = pathsOf(svg, /stroke-linejoin/).map(([[, y]]) => y);
  expect([...new Set(pathsOf(svg, /fill-opacity/)[0].map(([, y]) => y))].reverse()).toEqual(
    heights,
  );
});

test("a theme leaves no colour of its own, so that a page's style sheet decides", () => {
  const theme = {
    ink: "currentColor",
    background: "none",
    grid: "var(--grid)",
    colors: ["var(--one)"],
  };
  const { samples } = spot([1, 1], 30, 200, 1);
  const data = new Data({ td: [0, 1], deltaT: 1 });
  const plots = [
    plotCorner(samples, { theme, truth: { ra: 1 } }),
    plotSkyMap(samples, { theme, truth: { ra: 1, dec: 1 } }),
    plotPP({ a: [0.5] }, { theme }),
    plotStrain(data, { theme, template: data, band: { lower: data, upper: data } }),
    plotSpectrum(flatPsd(1, 10), { theme, fMin: 1 }),
  ];
  const colours = [...plots.join("").matchAll(/ (?:fill|stroke)="([^"]*)"/g)].map(([, own]) => own);
  expect(new Set(colours)).toEqual(new Set(Object.values(theme).flat()));
  expectError(() => plotPP({ a: [0.5] }, { theme: "night" }), "INVALID_ARGUMENT", "light, dark");
});
