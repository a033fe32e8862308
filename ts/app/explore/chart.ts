/** A chart whose axes its caller holds still while the curves move. The style sheet colours it. */

import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { svg } from "../dom.js";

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
  readonly domain: readonly [number, number];
  /** The value that the labels count in, for a linear axis. Without it the axis is logarithmic. */
  readonly unit?: number;
}

type Scale = ScaleContinuousNumeric<number, number>;
interface Tick {
  readonly at: number;
  readonly text: string;
}

const MARGIN = { left: 62, right: 10, top: 8, bottom: 42 };

export function powerOfTen(exponent: number): string {
  const raised = (sign: string): string => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)] ?? "";
  return `10${[...String(exponent)].map(raised).join("")}`;
}

function scaleOf({ domain, unit }: Axis, range: readonly [number, number]): Scale {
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

function pathOf(line: Line, across: Scale, up: Scale): SVGElement {
  const [[left = 0, right = 0], [bottom = 0]] = [across.range(), up.range()];
  const points: string[] = [];
  for (let at = 0; at < line.x.length; at++) {
    const x = across(line.x[at] as number);
    if (x < left - 10 || x > right + 10) continue;
    // Zero has no place on a logarithmic axis, so it is drawn below the frame.
    const y = Math.min(up(line.y[at] as number) || Infinity, bottom + 200);
    points.push(`${x.toFixed(1)} ${y.toFixed(1)}`);
  }
  const floor = line.isFloor ? `h9V${bottom + 9}H${left - 9}V${up(line.y[0] as number)}z` : "";
  return svg("path", { class: line.className, d: `M${points.join(" ")}${floor}` });
}

/** Fills `place`, whose size the style sheet sets. */
export function drawChart(
  place: HTMLElement,
  axes: readonly [Axis, Axis],
  lines: readonly Line[],
): void {
  const { clientWidth: width, clientHeight: height } = place;
  const { left, top } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  if (right <= left) return;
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
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  const label = `${axes[1].title} against ${axes[0].title}`;
  place.replaceChildren(
    svg(
      "svg",
      { width, height, role: "img", "aria-label": label, "text-anchor": "middle" },
      svg("path", { class: "grid", d: grid.join("") }),
      svg(
        "svg",
        { ...box, viewBox: Object.values(box).join(" ") },
        ...lines.map((line) => pathOf(line, across, up)),
      ),
      svg("path", {
        class: "frame",
        d: `M${left} ${top}H${right}V${bottom}H${left}z${marks.join("")}`,
      }),
      ...named(columns).map(({ at, text }) => svg("text", { x: at, y: bottom + 19 }, text)),
      ...named(rows).map(({ at, text }) =>
        svg("text", { x: left - 8, y: at + 4, "text-anchor": "end" }, text),
      ),
      svg("text", { x: (left + right) / 2, y: height - 5 }, axes[0].title),
      svg("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, axes[1].title),
    ),
  );
}
