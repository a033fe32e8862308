/** Strain in NumPy's files: Jim's archive, or arrays with or without one of times. */

import { type Column, isTimeHeading, readColumn, unitScale } from "../columns.js";
import { invalidFile, quoted } from "../faults.js";
import { type NpyArray, numpyColumns, openNpz } from "../npy.js";
import type { Input } from "../source.js";
import { type Channel, RATE_NAMES, START_NAMES, STEP_NAMES, type StrainFile } from "./channel.js";
import { rolesOf } from "./columns.js";
import { TimeAxis } from "./time-axis.js";

type Arrays = ReadonlyMap<string, () => Promise<NpyArray>>;

/** The scalars that Jim saves beside `td`, or that people save beside their own arrays. */
async function statedIn(
  arrays: Arrays,
  label: string,
): Promise<Pick<Channel, "startTime" | "deltaT" | "detector">> {
  const scalar = async (key: string): Promise<number | undefined> => {
    const array = await arrays.get(key)?.();
    if (!array || array.size === 1) return (await array?.numbers())?.[0];
    throw invalidFile(`${quoted(key)} in ${label} has ${array.size} values.`, "Save one number.");
  };
  const firstOf = async (keys: readonly string[]): Promise<number | undefined> => {
    for (const key of keys) if ((await arrays.get(key)?.())?.size === 1) return scalar(key);
    return undefined;
  };
  const rate = await firstOf(RATE_NAMES);
  return {
    detector: (await (await arrays.get("name")?.())?.text()) ?? "",
    startTime: (await scalar("start_time")) ?? (await firstOf(START_NAMES)),
    deltaT: (await scalar("dt")) ?? (await firstOf(STEP_NAMES)) ?? (rate && 1 / rate),
  };
}

async function timingOf(
  times: Column,
  label: string,
): Promise<{ startTime: number; deltaT: number }> {
  const axis = new TimeAxis();
  const scale = unitScale(times.name);
  let row = 0;
  await times.visit(0, times.length, (time) => axis.add(scale * time, row++));
  const { startTime, deltaT } = axis.grid(label, "row");
  return { startTime, deltaT };
}

export async function numpyStrain(input: Input): Promise<StrainFile> {
  const { label, container } = input;
  const arrays: Arrays = container === "npz" ? await openNpz(input) : new Map();
  const stated = await statedIn(arrays, label);
  const td = await arrays.get("td")?.();
  const columns = td ? td.columns("td") : await numpyColumns(input);
  const format = td ? "Jim .npz" : `NumPy .${container}`;
  if (columns.length === 0) return { format, channels: [] };
  const { time, strains } = rolesOf(
    columns.map(({ name }) => name),
    label,
  );
  const times = columns[time ?? -1];
  const timing = times ? await timingOf(times, label) : {};
  const channels = strains.flatMap(({ position, channel, detector }) => {
    const column = columns[position] as Column;
    if (times && times.length !== column.length) return [];
    const read = (first: number, count: number) => readColumn(column, first, count);
    const { length } = column;
    return [{ ...stated, ...timing, channel, detector: stated.detector || detector, length, read }];
  });
  return { format, channels, namesTime: !times || isTimeHeading(times.name) };
}
