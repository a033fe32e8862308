/** Tells a table with a row for each event from the samples of one event. */

import type { ChirpwaveError } from "../../errors.js";
import { invalidFile, quoted } from "../faults.js";
import { isKnownName, ourNameOf, plainName } from "./names.js";
import type { PosteriorTable } from "./table.js";
import { LEAST_GPS } from "./times.js";

const SIGNIFICANCE = /^(i?far|p_?astro|false_alarm_rate)$/;
const ERROR_BAR = /_(plus|minus|lower|upper|low|high|lo|hi|err|error|median|std)$/;
/** As GW150914, GW190521_074359-v2, S190425z or 151012_095443 begin. */
const EVENT_NAME = /^(GW|LVT|S)\d{6}|^\d{6}_\d{6}/i;
/** In seconds. No posterior of a merger's time is as wide as a month. */
const WIDEST_TIMES = 30 * 86_400;

/** A phrase or a file's name may begin with an event, and yet is not one. */
export const namesEvent = (cell: string): boolean =>
  EVENT_NAME.test(cell) && !/\s\S|\.[a-z]/i.test(cell);

/** Why these are the columns of a catalogue, as the end of a sentence, or undefined. */
export function catalogueByNames(names: readonly string[]): string | undefined {
  const significance = names.find((name) => SIGNIFICANCE.test(plainName(name)));
  if (significance) return `its column ${quoted(significance)} ranks events`;
  const bar = names.find((name) => {
    const plain = plainName(name);
    return ERROR_BAR.test(plain) && isKnownName(name.slice(0, plain.lastIndexOf("_")));
  });
  return bar && `its column ${quoted(bar)} summarises a posterior`;
}

/** The same from the cells of some rows, which name different events. */
export function catalogueByCells(rows: readonly (readonly string[])[]): string | undefined {
  for (const column of rows[0]?.keys() ?? []) {
    const cells = rows.map((row) => row[column] ?? "").filter(namesEvent);
    const events = new Map(cells.map((cell) => [/\d{6}(_\d{6})?/.exec(cell)?.[0], cell]));
    const [one, other] = events.values();
    if (one && other) return `it lists ${quoted(one)} and ${quoted(other)}`;
  }
  return undefined;
}

/** The same from the times of merger. */
export function catalogueByTimes({ columns }: PosteriorTable): string | undefined {
  for (const [name, times] of columns) {
    if (ourNameOf(name) !== "t_c" && !/^(gps_?)?(time)?$/.test(plainName(name))) continue;
    const first = times.reduce((least, time) => Math.min(least, time), Infinity);
    if (first > LEAST_GPS && times.some((time) => time - first > WIDEST_TIMES))
      return `its times in ${quoted(name)} lie more than a month apart`;
  }
  return undefined;
}

export function tableOfEvents(label: string, reason: string): ChirpwaveError {
  return invalidFile(
    `${label} is a table of events, not the samples of one: ${reason}.`,
    "Give the file of that one event's posterior samples.",
  );
}
