/** The picture of a Q-transform. */

import { interpolateViridis } from "d3-scale-chromatic";
import { finite, finiteValues, invalid, items, knownOptions, positive } from "../arguments.js";
import type { QScan } from "../data/q-transform.js";
import type { Span } from "../types.js";
import { Figure, scaleOf } from "./figure.js";
import { element, label } from "./markup.js";
import { pngUrl } from "./png.js";
import { TIME_OPTIONS, type TimePlotOptions, timeAxis } from "./time.js";

export interface QScanPlotOptions extends TimePlotOptions {
  /** The energy of the brightest colour. By default the peak's, but no less than 25. */
  readonly maximum?: number | undefined;
  /** Spans of GPS time to mark as removed, such as those of an analysis's glitches. */
  readonly removed?: readonly Span[] | undefined;
}

/** Noise alone stays below this, and so stays dark. */
const LEAST_MAXIMUM = 25;
const MOST_MARKS = 1024;
const BAR = { gap: 14, width: 14, room: 66 };
const STRETCHED = { preserveAspectRatio: "none" };

/** Viridis, whose lightness rises evenly, so that it reads without colour too. */
function palette(): Uint8Array {
  const hex = Array.from({ length: 256 }, (_, level) => interpolateViridis(level / 255).slice(1));
  return Uint8Array.from(hex.join("").match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

function colourBar({ box }: Figure, maximum: number): string {
  const x = box.x + box.width + BAR.gap;
  const { ticks } = scaleOf({ title: "", domain: [0, maximum] }, box.y + box.height, box.y);
  const href = pngUrl([1, 256], palette(), (row) => 255 - row);
  const turned = `translate(${x + BAR.room - 2} ${box.y + box.height / 2}) rotate(-90)`;
  return [
    element("image", { ...box, x, width: BAR.width, href, ...STRETCHED }),
    ...ticks.map(({ at, text }) => label({ x: x + BAR.width + 5, y: at + 4 }, text)),
    label({ transform: turned, "text-anchor": "middle" }, "Normalised energy"),
  ].join("");
}

/** Two dashed lines with a veil between them, in white, which shows on every colour of the scale. */
function removedMark({ x, box }: Figure, start: number, end: number): string {
  const left = Math.max(box.x - 2, x(start));
  const right = Math.min(box.x + box.width + 2, x(end));
  if (!(right > left)) return "";
  const area = { x: left, y: box.y - 2, width: right - left, height: box.height + 4 };
  const outline = { stroke: "#fff", "stroke-dasharray": "5 4", fill: "#fff", "fill-opacity": 0.15 };
  const place = `translate(${Math.max(box.x, left) + 14} ${box.y + 8}) rotate(-90)`;
  return (
    element("rect", { ...area, ...outline }) +
    label({ transform: place, "text-anchor": "end", fill: "#fff" }, "removed")
  );
}

/** Energy against time and frequency, as an SVG document. */
export function plotQScan(scan: QScan, options: QScanPlotOptions = {}): string {
  knownOptions("plotQScan", options, [...TIME_OPTIONS, "maximum", "removed"]);
  if (
    ![scan?.energy, scan?.times, scan?.frequencies].every(
      (array) => array instanceof Float64Array,
    ) ||
    !scan.peak
  )
    throw invalid("scan", scan, "a result of qTransform");
  const { times, frequencies, energy, name, q, peak } = scan;
  const maximum = positive("maximum", options.maximum ?? Math.max(LEAST_MAXIMUM, peak.energy));
  // The values stand at the middles of the pixels.
  const [first, last] = [times[0], times.at(-1)] as [number, number];
  for (const [key, axis] of Object.entries({ times, frequencies }))
    finiteValues(`scan.${key}`, axis);
  for (const end of [0, 1, -1]) positive("A frequency of the scan", frequencies.at(end));
  const halfStep = (last - first) / (times.length - 1) / 2;
  const halfRatio = Math.sqrt((frequencies[1] as number) / (frequencies[0] as number));
  const band = [
    (frequencies[0] as number) / halfRatio,
    (frequencies.at(-1) as number) * halfRatio,
  ] as const;
  const span = { start: first - halfStep, end: last + halfStep };
  const time = timeAxis(options, span);
  const title = options.title ?? [name, `Q = ${q.toFixed(1)}`].filter(Boolean).join(", ");
  const figure = new Figure(
    { ...options, title },
    [time, { title: "Frequency (Hz)", domain: band, isLogarithmic: true }],
    BAR.room,
  );
  const level = (row: number, column: number): number => {
    const value = energy[(frequencies.length - 1 - row) * times.length + column] as number;
    return Math.round(255 * Math.min(1, value / maximum));
  };
  const [left, right] = [figure.x(span.start - time.epoch), figure.x(span.end - time.epoch)];
  const href = pngUrl([times.length, frequencies.length], palette(), level);
  const image = element("image", {
    ...figure.box,
    x: left,
    width: right - left,
    href,
    ...STRETCHED,
  });
  const marks = items<Span>(
    "removed",
    options.removed ?? [],
    "an array of { start, end }",
    MOST_MARKS,
  ).map((span) =>
    removedMark(
      figure,
      finite("A span's start", span?.start) - time.epoch,
      finite("A span's end", span.end) - time.epoch,
    ),
  );
  return figure.render(image + marks.join(""), colourBar(figure, maximum));
}
