/** The time of the merger, counted from one trigger time. */

import { quantilesOf, varies } from "../../posterior/samples.js";
import type { Evidence } from "./evidence.js";
import { finderOf } from "./names.js";
import { combined } from "./rounding.js";
import type { Named } from "./table.js";

/** A time of merger above this many seconds is a GPS time. */
export const LEAST_GPS = 1e6;

const medianOf = (column: Float64Array): number => quantilesOf(column, [0.5])[0];

/** The trigger time that the file states, in its format's place for it or as a column. */
export function triggerOf(file: Evidence, stated: number | undefined): number | undefined {
  const find = finderOf(file.columns);
  const name = find("trigger_time");
  const column = file.columns.get(name ?? "");
  const trigger = stated ?? (column && !varies(column) ? column[0] : undefined);
  const [time, offset] = [file.estimate("t_c"), file.estimate(find("delta_tc"))];
  if (!time || !offset || time.at(0) < LEAST_GPS) return trigger;
  const origin = trigger ?? Number((time.at(0) - offset.at(0)).toFixed(6));
  file.require({
    what: "the time from the trigger to the merger",
    estimates: [offset, combined([time], (gps) => gps - origin)],
    tolerance: { absolute: 1e-5 },
  });
  return origin;
}

/**
 * Makes `t_c` count from one trigger time, which it returns. `stated` is the file's trigger time.
 */
export function retime(
  columns: Named,
  stated: number | undefined,
  wanted: number | undefined,
): number | undefined {
  const find = finderOf(columns);
  // Only its size shows that a column "time" is LALInference's time of merger.
  const gps = [find("time")].find(
    (name) => name && medianOf(columns.get(name) as Float64Array) > LEAST_GPS,
  );
  const name = find("t_c", "delta_tc") ?? gps;
  const times = columns.get(name ?? "");
  if (name === undefined || !times) return wanted ?? stated;
  const median = medianOf(times);
  const origin = median > LEAST_GPS ? 0 : stated;
  // An offset from another trigger time than the one that is returned would mislead.
  for (const stale of [name, find("delta_tc")]) if (stale !== "t_c") columns.delete(stale ?? "");
  const trigger =
    origin === undefined ? undefined : (wanted ?? stated ?? Math.round(10 * median) / 10);
  const shift = (origin ?? 0) - (trigger ?? 0);
  columns.set(
    "t_c",
    times.map((time) => time + shift),
  );
  return trigger;
}
