/** Strain as text: GWOSC's files, and tables with or without a column of times. */

import { withinLimit } from "../../arguments.js";
import { detectorIn, isTimeHeading, unitScale } from "../columns.js";
import { corrupt, cutOff, invalidFile } from "../faults.js";
import { MOST_GPS, MOST_SAMPLES } from "../limits.js";
import { NumberList } from "../numbers.js";
import type { Input } from "../source.js";
import { requireFewLines } from "../text/lines.js";
import { Table } from "../text/table.js";
import { declared } from "../text/write.js";
import type { Channel, StrainFile } from "./channel.js";
import { rolesOf } from "./columns.js";
import { TimeAxis } from "./time-axis.js";

/** A table up to this many numbers is kept from the first pass; a longer one is read again. */
const MOST_KEPT = 2 ** 21;

type Timing = Pick<Channel, "startTime" | "deltaT">;

/** What the comments of GWOSC's files, or of our own, say. */
function statedIn(
  preamble: readonly string[],
): Timing & { detector: string; duration?: number | undefined } {
  const text = preamble.join("\n");
  const numberBy = (pattern: RegExp): number | undefined => {
    const digits = pattern.exec(text)?.[1];
    return digits === undefined ? undefined : Number(digits.replace(",", "."));
  };
  const declaredNumber = (key: string): number | undefined => {
    const value = Number(declared(preamble, key) ?? NaN);
    return Number.isNaN(value) ? undefined : value;
  };
  const rate = numberBy(/\b(\d{1,9})[\s,;"]{1,9}samples\W+per\W+second/i);
  const title = preamble.find((line) => /gravitational\W+wave\W+strain/i.test(line)) ?? "";
  return {
    detector: declared(preamble, "name") ?? detectorIn(title),
    startTime: declaredNumber("startTime") ?? numberBy(/starting\W{1,9}GPS\W{1,9}(\d+(?:\.\d+)?)/i),
    deltaT: declaredNumber("deltaT") ?? (rate ? 1 / rate : undefined),
    duration: numberBy(/starting\W{1,9}GPS\W{1,9}[\d.]+\W{1,9}duration\W{1,9}(\d+(?:\.\d+)?)/i),
  };
}

/** Part of one column of a table that should have `length` rows. */
async function readAgain(
  { table, label, length }: { table: Table; label: string; length: number },
  column: number,
  [first, count]: readonly [number, number],
): Promise<Float64Array> {
  const list = new NumberList(count);
  let [row, lastLine] = [0, 0];
  await table.forEachRow((cells, line) => {
    if (row >= first && row < first + count) list.push(table.number(cells, column, line));
    if (++row > length) throw corrupt(label, `line ${line} is past its ${length} samples`);
    lastLine = line;
  });
  if (row < length)
    throw cutOff(label, `it ends at line ${lastLine}, with ${row} of its ${length} samples`);
  return list.values;
}

interface Survey {
  readonly length: number;
  readonly axis?: TimeAxis;
  readonly kept?: readonly NumberList[] | undefined;
}

async function survey(
  table: Table,
  time: number | undefined,
  columns: readonly number[],
  label: string,
): Promise<Survey> {
  const axis = new TimeAxis();
  const scale = unitScale(table.layout.headings[time ?? -1] ?? "");
  let kept: NumberList[] | undefined = columns.map(() => new NumberList());
  let length = 0;
  await table.forEachRow((cells, line) => {
    if (time !== undefined) axis.add(scale * table.number(cells, time, line), line);
    kept?.forEach((list, at) => void list.push(table.number(cells, columns[at] as number, line)));
    if (++length * columns.length > MOST_KEPT) kept = undefined;
    if (length > MOST_SAMPLES)
      withinLimit(`The length of ${label}`, length, MOST_SAMPLES, "Split it.");
  });
  return time === undefined ? { length, kept } : { length, kept, axis };
}

/** A stated start and step are exact, so they are used if the printed times agree with them. */
function timingOf(stated: Timing, { axis, length }: Survey, label: string): Timing {
  if (!axis || (length === 1 && stated.deltaT)) return stated;
  const { startTime, deltaT, tolerance } = axis.grid(label, "line");
  if (stated.startTime === undefined && startTime > MOST_GPS)
    throw invalidFile(
      `The times in ${label} start at ${startTime}, which is too large for GPS seconds.`,
      'Give their unit in the heading, as in "time (ms)" or "time (ns)".',
    );
  const agrees = (value: number | undefined, found: number, error: number): number =>
    value !== undefined && Math.abs(value - found) <= error ? value : found;
  return {
    startTime: agrees(stated.startTime, startTime, tolerance),
    deltaT: agrees(stated.deltaT, deltaT, (2 * tolerance) / (length - 1)),
  };
}

export async function textStrain(input: Input): Promise<StrainFile> {
  const { label } = input;
  const table = await Table.open(input, 1);
  const { numeric, headings, preamble } = table.layout;
  const stated = statedIn(preamble);
  const { time, strains } = rolesOf(
    numeric.map((column) => headings[column] ?? ""),
    label,
  );
  const columns = strains.map(({ position }) => numeric[position] as number);
  const statedLength = Math.round((stated.duration ?? NaN) / (stated.deltaT ?? NaN));
  const isGwosc = time === undefined && statedLength > 0;
  if (!isGwosc) await requireFewLines(input, MOST_SAMPLES + table.layout.firstRow);
  const found: Survey = isGwosc
    ? { length: statedLength }
    : await survey(table, numeric[time ?? -1], columns, label);
  const { length, kept } = found;
  const { startTime, deltaT } = timingOf(stated, found, label);
  const channels = strains.map(({ channel, detector }, at) => ({
    channel: isGwosc ? "" : channel,
    detector: stated.detector || detector,
    startTime,
    deltaT,
    length,
    read: async (first: number, count: number) =>
      kept?.[at]?.values.slice(first, first + count) ??
      readAgain({ table, label, length }, columns[at] as number, [first, count]),
  }));
  const namesTime = headings.some(isTimeHeading) || stated.deltaT !== undefined;
  return { format: isGwosc ? "GWOSC text" : "text table", channels, namesTime };
}
