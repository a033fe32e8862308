/** The frame that every plot has: axes with units, a title, and room for a legend or a colour bar. */

import { scaleLinear, scaleLog } from "d3-scale";
import { integer, text } from "../arguments.js";
import { type Box, element, escapeMarkup, label } from "./markup.js";
import { type Theme, type ThemeChoice, themeOf } from "./theme.js";

export interface FigureOptions {
  readonly title?: string | undefined;
  /** In pixels, by default 800 by 320. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  /** "light", the default, "dark", or colours to put in the place of the light theme's. */
  readonly theme?: ThemeChoice | undefined;
}

export const FIGURE_OPTIONS = ["title", "width", "height", "theme"] as const;

export interface Axis {
  /** The quantity and its unit. */
  readonly title: string;
  readonly domain: readonly [number, number];
  readonly isLogarithmic?: boolean;
  /** What a tick says, if not its own value. */
  readonly shown?: (value: number) => number;
}

export interface Tick {
  readonly at: number;
  readonly text: string;
}

export interface Scale {
  (value: number): number;
  readonly ticks: readonly Tick[];
}

const MARGIN = { left: 72, right: 20, top: 32, bottom: 48 };
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function tickText(value: number): string {
  if (value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5)) {
    return String(Number(value.toPrecision(12))).replace("-", "−");
  }
  const [mantissa, exponent = ""] = Number(value.toPrecision(12)).toExponential().split("e");
  const power = exponent
    .replace("+", "")
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)] ?? "");
  return `${mantissa === "1" ? "" : `${mantissa?.replace("-", "−")}×`}10${power}`;
}

/** `room` is about the number of ticks that fit. */
export function scaleOf(
  { domain, isLogarithmic, shown = (value) => value }: Axis,
  from: number,
  to: number,
  room = Math.max(2, Math.abs(to - from) / (to > from ? 80 : 45)),
): Scale {
  const scale = (isLogarithmic ? scaleLog() : scaleLinear()).domain(domain).range([from, to]);
  const decades = isLogarithmic ? Math.log10(domain[1] / domain[0]) : 0;
  const leading = 3 * decades <= 1.5 * room ? "125" : "1";
  const isNamed = (value: number): boolean =>
    decades < 0.7 || leading.includes(value.toExponential(3)[0] ?? "");
  const values =
    decades < 0.7
      ? scaleLinear().domain(domain).ticks(room)
      : scale.ticks(Math.max(room, Math.min(decades + 1, 2 * room)));
  const ticks = values.map((value) => ({
    at: scale(value),
    text: isNamed(value) ? tickText(shown(value)) : "",
  }));
  return Object.assign((value: number) => scale(value), { ticks });
}

export function sizeOf({ width = 800, height = 320 }: FigureOptions): {
  width: number;
  height: number;
} {
  return {
    width: integer("width", width, 320, 8000),
    height: integer("height", height, 160, 8000),
  };
}

/** `description` is what a screen reader says. */
export function svgDocument(
  {
    width,
    height,
    description,
    theme,
  }: { width: number; height: number; description: string; theme: Theme },
  ...children: string[]
): string {
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: "img",
    "font-family": "system-ui, sans-serif",
    "font-size": 13,
    fill: theme.ink,
  };
  const background = element("rect", { width, height, fill: theme.background });
  return element(
    "svg",
    attributes,
    element("title", {}, escapeMarkup(description)),
    background,
    ...children,
  );
}

export class Figure {
  readonly theme: Theme;
  readonly x: Scale;
  readonly y: Scale;
  /** The area inside the axes. */
  readonly box: Box;
  readonly #size: { readonly width: number; readonly height: number };
  readonly #title: string;
  readonly #axes: readonly [Axis, Axis];

  /** `aside` is the width kept free to the right of the axes. */
  static boxOf(options: FigureOptions, aside = 0): Box {
    const { width, height } = sizeOf(options);
    const { left, right, top, bottom } = MARGIN;
    return {
      x: left,
      y: top,
      width: Math.max(100, width - left - right - aside),
      height: height - top - bottom,
    };
  }

  constructor(options: FigureOptions, axes: readonly [Axis, Axis], aside = 0) {
    this.box = Figure.boxOf(options, aside);
    const { x, y, width, height } = this.box;
    this.x = scaleOf(axes[0], x, x + width);
    this.y = scaleOf(axes[1], y + height, y);
    this.theme = themeOf(options.theme);
    this.#size = sizeOf(options);
    this.#title = text("title", options.title ?? "");
    this.#axes = axes;
  }

  grid(): string {
    const { x, y, width, height } = this.box;
    const lines = [
      ...this.x.ticks
        .filter((tick) => tick.text)
        .map(({ at }) => `M${at.toFixed(1)} ${y}v${height}`),
      ...this.y.ticks
        .filter((tick) => tick.text)
        .map(({ at }) => `M${x} ${at.toFixed(1)}h${width}`),
    ];
    return element("path", { d: lines.join(""), stroke: this.theme.grid });
  }

  #frame(): string {
    const { x, y, width, height } = this.box;
    const size = (tick: Tick): number => (tick.text ? 6 : 3);
    const marks = [
      ...this.x.ticks.map((tick) => `M${tick.at.toFixed(1)} ${y + height}v${size(tick)}`),
      ...this.y.ticks.map((tick) => `M${x} ${tick.at.toFixed(1)}h${-size(tick)}`),
    ];
    const centred = { "text-anchor": "middle" };
    const named = (scale: Scale): Tick[] => scale.ticks.filter((tick) => tick.text);
    return [
      element("path", {
        d: `M${x} ${y}h${width}v${height}h${-width}z${marks.join("")}`,
        fill: "none",
        stroke: this.theme.ink,
      }),
      ...named(this.x).map((tick) =>
        label({ x: tick.at, y: y + height + 20, ...centred }, tick.text),
      ),
      ...named(this.y).map((tick) =>
        label({ x: x - 9, y: tick.at + 4, "text-anchor": "end" }, tick.text),
      ),
      label({ x: x + width / 2, y: y + height + 40, ...centred }, this.#axes[0].title),
      label(
        { transform: `translate(16 ${y + height / 2}) rotate(-90)`, ...centred },
        this.#axes[1].title,
      ),
      label({ x, y: y - 11, "font-weight": "bold" }, this.#title),
    ].join("");
  }

  /** The document, with `inside` cut to the axes and `outside` drawn as it is. */
  render(inside: string, outside: string): string {
    const { box, theme } = this;
    const [horizontal, vertical] = this.#axes.map((axis) => axis.title);
    const description = this.#title || `${vertical} against ${horizontal}`;
    return svgDocument(
      { ...this.#size, description, theme },
      // A nested document clips without an id, so several plots can share a page.
      element("svg", { ...box, viewBox: `${box.x} ${box.y} ${box.width} ${box.height}` }, inside),
      this.#frame(),
      outside,
    );
  }
}
