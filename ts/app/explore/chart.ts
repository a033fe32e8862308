/** A chart whose axes its caller holds still while the curves move. The style sheet colours it. */

import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { filled, svg } from "../dom.js";
import { corners } from "./polyline.js";

export interface Points {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

export interface Line extends Points {
  readonly className: string;
  /** Whether the area under it is filled. */
  readonly isFloor?: boolean;
}

export interface Axis {
  readonly title: string;
  readonly domain: Extent;
  /** The value that the labels count in, for a linear axis. Without it the axis is logarithmic. */
  readonly unit?: number;
}

type Axes = readonly [Axis, Axis];
type Extent = readonly [number, number];
type Box = typeof MARGIN;
type Scale = ScaleContinuousNumeric<number, number>;
interface Tick {
  readonly at: number;
  readonly text: string;
}

const MARGIN = { left: 62, right: 10, top: 8, bottom: 42 };
/** How far a drawn line may lie from a point that it leaves out, in pixels. */
const STRAY = 0.25;

export function powerOfTen(exponent: number): string {
  const raised = (sign: string): string => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)] ?? "";
  return `10${[...String(exponent)].map(raised).join("")}`;
}

function scaleOf({ domain, unit }: Axis, range: Extent): Scale {
  return unit === undefined ? scaleLog(domain, range) : scaleLinear(domain, range);
}

/** About `count` labels. A logarithmic axis also has ticks without one. */
function ticksOf({ unit }: Axis, scale: Scale, count: number): Tick[] {
  const textOf = (value: number): string => {
    if (unit) return String(Number((value / unit).toPrecision(6))).replace("-", "−");
    const [digit = "", exponent] = value.toExponential(0).split("e");
    if (value < 1) return digit === "1" ? powerOfTen(Number(exponent)) : "";
    return (count > 5 ? "125" : "13").includes(digit) ? String(Math.round(value)) : "";
  };
  return scale.ticks(unit ? count : 10).map((value) => ({ at: scale(value), text: textOf(value) }));
}

/** A scale as plain arithmetic, since d3's own is slow for thousands of points. */
function placing({ domain, unit }: Axis, [from, to]: Extent): (value: number) => number {
  const along = unit === undefined ? Math.log : Number;
  const start = along(domain[0]);
  const slope = (to - from) / (along(domain[1]) - along(domain[0]));
  return (value) => from + slope * (along(value) - start);
}

function pathOf(line: Line, axes: Axes, { left, right, top, bottom }: Box): SVGElement {
  const [across, up] = [placing(axes[0], [left, right]), placing(axes[1], [bottom, top])];
  const [x, y]: [number[], number[]] = [[], []];
  for (let at = 0; at < line.x.length; at++) {
    const place = across(line.x[at] as number);
    if (place < left - 10 || place > right + 10) continue;
    x.push(place);
    // Zero has no place on a logarithmic axis, so it is drawn below the frame.
    y.push(Math.min(up(line.y[at] as number), bottom + 200));
  }
  const tenths = (value = 0): number => Math.round(10 * value) / 10;
  const points = corners(x, y, STRAY).map((at) => `${tenths(x[at])} ${tenths(y[at])}`);
  const floor = line.isFloor ? `h9V${bottom + 9}H${left - 9}V${tenths(y[0])}z` : "";
  return svg("path", { class: line.className, d: `M${points.join(" ")}${floor}` });
}

/** The grid, which lies under the curves, and the frame and the labels, which lie over them. */
function axesOf(axes: Axes, { left, right, top, bottom }: Box): [SVGElement, ...SVGElement[]] {
  const [across, up] = [scaleOf(axes[0], [left, right]), scaleOf(axes[1], [bottom, top])];
  const columns = ticksOf(axes[0], across, Math.max(3, (right - left) / 110));
  const rows = ticksOf(axes[1], up, Math.max(3, (bottom - top) / 55));
  const named = (ticks: Tick[]): Tick[] => ticks.filter(({ text }) => text);
  const grid = [
    ...named(columns).map(({ at }) => `M${at} ${top}V${bottom}`),
    ...named(rows).map(({ at }) => `M${left} ${at}H${right}`),
  ];
  const marks = [
    ...columns.map(({ at, text }) => `M${at} ${bottom}v${text ? 5 : 3}`),
    ...rows.map(({ at, text }) => `M${left} ${at}h${text ? -5 : -3}`),
  ];
  return [
    svg("path", { class: "grid", d: grid.join("") }),
    svg("path", {
      class: "frame",
      d: `M${left} ${top}H${right}V${bottom}H${left}z${marks.join("")}`,
    }),
    ...named(columns).map(({ at, text }) => svg("text", { x: at, y: bottom + 19 }, text)),
    ...named(rows).map(({ at, text }) =>
      svg("text", { x: left - 8, y: at + 4, "text-anchor": "end" }, text),
    ),
    svg("text", { x: (left + right) / 2, y: bottom + MARGIN.bottom - 5 }, axes[0].title),
    svg("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, axes[1].title),
  ];
}

/** Fills a place whose size the style sheet sets, and follows that size. */
export class Chart {
  readonly #place: HTMLElement;
  readonly #curves = svg("svg");
  #size = { width: 0, height: 0 };
  #shown: readonly [Axes, readonly Line[]] | undefined;
  /** What the axes on show were made from. Laying out their text again is the costly part. */
  #framed = "";

  constructor(place: HTMLElement) {
    this.#place = place;
    new ResizeObserver(() => {
      this.#size = { width: place.clientWidth, height: place.clientHeight };
      if (this.#shown) this.draw(...this.#shown);
    }).observe(place);
  }

  draw(axes: Axes, lines: readonly Line[]): void {
    this.#shown = [axes, lines];
    const { width, height } = this.#size;
    const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
    if (box.right <= box.left) return;
    const framed = JSON.stringify([axes, box]);
    if (framed !== this.#framed) this.#frame(axes, box);
    this.#framed = framed;
    this.#curves.replaceChildren(...lines.map((line) => pathOf(line, axes, box)));
  }

  #frame(axes: Axes, box: Box): void {
    const { left, right, top, bottom } = box;
    const area = { x: left, y: top, width: right - left, height: bottom - top };
    filled(this.#curves, { ...area, viewBox: Object.values(area).join(" ") }, []);
    const [grid, ...rest] = axesOf(axes, box);
    const label = `${axes[1].title} against ${axes[0].title}`;
    const attributes = { ...this.#size, role: "img", "aria-label": label, "text-anchor": "middle" };
    this.#place.replaceChildren(svg("svg", attributes, grid, this.#curves, ...rest));
  }
}
