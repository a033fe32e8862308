/** Two ways to look at the sky: all of it, and a small patch. East is to the left in both. */

import type { Directions } from "../posterior/sky.js";
import { Figure, type FigureOptions, sizeOf, svgDocument } from "./figure.js";
import { type Box, element, label } from "./markup.js";
import { themeOf } from "./theme.js";

type Pair = readonly [number, number];

export interface SkyView {
  readonly box: Box;
  /** Cells across the box: enough for its detail, and a multiple of the 16 that Rust takes together. */
  readonly columns: number;
  /** The pixel of a direction. */
  project(ra: number, dec: number): Pair;
  /** `ra` and `dec` at shares of the box from its top left corner, or undefined off the sky. */
  direction(across: number, down: number): Pair | undefined;
  render(inside: string, outside: string): string;
}

const { PI, abs, asin, cos, sin, sqrt } = Math;
const DEGREE = PI / 180;
/** The greatest height of a patch of sky. */
const LARGEST_PATCH = 36 * DEGREE;
/** A patch stays this far from the poles. */
const POLAR_CAP = 12 * DEGREE;

/** An angle from -pi to pi. */
const wrapped = (angle: number): number => angle - 2 * PI * Math.floor(angle / (2 * PI) + 0.5);

/** Mollweide's auxiliary angle, where 2 theta + sin 2 theta = pi sin dec. */
function auxiliary(dec: number): number {
  let theta = 0;
  for (let step = PI / 4; step > 1e-5; step /= 2) {
    theta += 2 * theta + sin(2 * theta) < PI * sin(dec) ? step : -step;
  }
  return theta;
}

function graticule(
  { x, y, width, height }: Box,
  options: FigureOptions,
): Record<"lines" | "labels", string> {
  const { grid, ink } = themeOf(options.theme);
  const [cx, cy, rx, ry] = [x + width / 2, y + height / 2, width / 2, height / 2];
  const meridians = [1, 2, 3, 4, 5].map((step) =>
    element("ellipse", { cx, cy, rx: (rx * step) / 6, ry }),
  );
  const parallels = [-60, -30, 0, 30, 60].map((degrees) => {
    const theta = auxiliary(degrees * DEGREE);
    return { degrees, left: cx - rx * cos(theta), level: cy - ry * sin(theta) };
  });
  const d = parallels.map(
    ({ left, level }) => `M${left.toFixed(1)} ${level.toFixed(1)}H${(2 * cx - left).toFixed(1)}`,
  );
  const labels = [
    ...[4, 8, 12, 16, 20].map((hours) =>
      label({ x: x + width * (1 - hours / 24), y: cy - 5, "text-anchor": "middle" }, `${hours}h`),
    ),
    ...parallels.map(({ degrees, left, level }) =>
      label(
        { x: left - 6 - abs(degrees) / 6, y: level + 4 - degrees / 15, "text-anchor": "end" },
        `${degrees}°`.replace("-", "−"),
      ),
    ),
  ];
  return {
    lines: element(
      "g",
      { fill: "none", stroke: grid },
      ...meridians,
      element("path", { d: `M${cx} ${y}v${height}${d.join("")}` }),
    ),
    labels:
      element("ellipse", { cx, cy, rx, ry, fill: "none", stroke: ink }) +
      element("g", { "font-size": 11 }, ...labels),
  };
}

/** Mollweide's equal-area projection, with 12 h in the middle. */
function wholeSky(options: FigureOptions): SkyView {
  const size = sizeOf(options);
  const height = Math.min((size.width - 64) / 2, size.height - 56);
  const box = { x: size.width / 2 + 8 - height, y: 44, width: 2 * height, height };
  const { title = "" } = options;
  return {
    box,
    columns: 400,
    project(ra, dec) {
      const theta = auxiliary(dec);
      return [
        box.x + height * (1 - (wrapped(ra - PI) / PI) * cos(theta)),
        box.y + (height / 2) * (1 - sin(theta)),
      ];
    },
    direction(across, down) {
      const theta = asin(1 - 2 * down);
      const turned = (1 - 2 * across) / cos(theta);
      return abs(turned) <= 1
        ? [PI * (1 + turned), asin((2 * theta + sin(2 * theta)) / PI)]
        : undefined;
    },
    render(inside, outside) {
      const { lines, labels } = graticule(box, options);
      const heading = label({ x: 12, y: 21, "font-weight": "bold" }, title);
      const document = { ...size, description: `Sky map. ${title}`, theme: themeOf(options.theme) };
      return svgDocument(document, lines, inside, labels, heading, outside);
    },
  };
}

/** Right ascension and declination as plain axes, to one scale at the middle. */
function patch(options: FigureOptions, [ra, dec]: Pair, [halfWidth, halfHeight]: Pair): SkyView {
  const middle = (wrapped(ra - PI) + PI) / DEGREE;
  const wrap = (degrees: number): number =>
    Number((degrees - 360 * Math.floor(degrees / 360)).toFixed(8));
  const figure = new Figure(options, [
    {
      title: "Right ascension (°)",
      domain: [middle + halfWidth / DEGREE, middle - halfWidth / DEGREE],
      shown: wrap,
    },
    {
      title: "Declination (°)",
      domain: [(dec - halfHeight) / DEGREE, (dec + halfHeight) / DEGREE],
    },
  ]);
  return {
    box: figure.box,
    columns: 192,
    project: (longitude, height) => [
      figure.x(middle + wrapped(longitude - ra) / DEGREE),
      figure.y(height / DEGREE),
    ],
    direction: (across, down) => [
      ra + (1 - 2 * across) * halfWidth,
      dec + (1 - 2 * down) * halfHeight,
    ],
    render: (inside, outside) => figure.render(figure.grid() + inside, outside),
  };
}

/** A patch if a small one holds all of these directions, and else the whole sky. */
export function viewAbout({ ra, dec }: Directions, options: FigureOptions): SkyView {
  const [first = 0] = ra;
  const extent = (values: Float64Array): Pair => {
    const least = Math.min(...values);
    const most = Math.max(...values);
    return [(least + most) / 2, (most - least) / 2];
  };
  const [offset, across] = extent(ra.map((angle) => wrapped(angle - first)));
  const [middle, up] = extent(dec);
  const { width, height } = Figure.boxOf(options);
  const stretch = width / height / sqrt(1 - sin(middle) ** 2);
  const half = 1.35 * Math.max(up, across / stretch);
  const isSmall =
    half > 1e-6 &&
    2 * half < LARGEST_PATCH &&
    abs(middle) + half < PI / 2 - POLAR_CAP &&
    half * stretch < 1;
  return isSmall
    ? patch(options, [first + offset, middle], [half * stretch, half])
    : wholeSky(options);
}
