/** The axis of time, which counts from a GPS time that its title gives. */

import { finite, invalid } from "../arguments.js";
import { shownTime } from "../grid.js";
import type { Span } from "../types.js";
import type { Axis, FigureOptions } from "./figure.js";
import { FIGURE_OPTIONS } from "./figure.js";

export interface TimePlotOptions extends FigureOptions {
  /** The GPS times shown. By default, all there are. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** The GPS time that the axis counts from. By default, the whole second before `start`. */
  readonly epoch?: number | undefined;
}

export const TIME_OPTIONS = [...FIGURE_OPTIONS, "start", "end", "epoch"] as const;

export function timeAxis(options: TimePlotOptions, covered: Span): Axis & { epoch: number } {
  const { start = covered.start, end = covered.end, epoch = Math.floor(start) } = options;
  if (!(finite("start", start) < covered.end)) {
    throw invalid(
      "start",
      start,
      `a GPS time before the end of the data, ${shownTime(covered.end)}`,
    );
  }
  const earliest = Math.max(start, covered.start);
  if (!(finite("end", end) > earliest))
    throw invalid("end", end, `a GPS time after ${shownTime(earliest)}`);
  const title = finite("epoch", epoch) === 0 ? "Time (s)" : `Time (s) from GPS ${shownTime(epoch)}`;
  return { title, domain: [start - epoch, end - epoch], epoch };
}
