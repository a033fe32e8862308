/** An event's name as input: its time and its strain come from GWOSC. */

import { existsSync } from "node:fs";
import {
  ChirpwaveError,
  Data,
  Detector,
  findEvent,
  type GwoscEvent,
  type TaskOptions,
} from "../index.js";
import { isDetector } from "./files.js";
import { note } from "./terminal.js";

/** The length of an event's short file. */
const SHORT_FILE = 32;

/** GW150914, GW190521_074359-v2, 151012.2 and the like, unless a file is called so. */
export function isEventName(input: string): boolean {
  return (
    /^([a-z]*\d{6}(_\d{6}|\.\d|[a-z]{1,2})?|blind_injection)(-v\d+)?$/i.test(input) &&
    !existsSync(input)
  );
}

async function unlessAbsent(fetching: Promise<Data>): Promise<Data | undefined> {
  try {
    return await fetching;
  } catch (error) {
    if (error instanceof ChirpwaveError && error.code === "OUT_OF_RANGE") return undefined;
    throw error;
  }
}

async function strainOf(
  event: GwoscEvent,
  name: string,
  duration: number,
  task: TaskOptions,
): Promise<Data | undefined> {
  const second = Math.floor(event.gps);
  const fetchLong = () =>
    Data.fromGwosc(name, second - Math.ceil(duration) - SHORT_FILE, second + 4, task);
  const long = duration > SHORT_FILE ? await unlessAbsent(fetchLong()) : undefined;
  return long ?? unlessAbsent(Data.fromEvent(event, name, task));
}

/** The detectors that have data at the event, for a segment of `duration` seconds. */
export async function readEvent(
  typed: string,
  duration: number,
  task: TaskOptions,
): Promise<{ event: GwoscEvent; detectors: Detector[] }> {
  const event = await findEvent(typed, task);
  const listed = event.detectors.filter(isDetector);
  const detectors: Detector[] = [];
  for (const name of listed.length > 0 ? listed : ["H1", "L1", "V1"]) {
    const data = await strainOf(event, name, duration, task);
    const isBlank = data?.gaps.some(({ start, end }) => start <= event.gps && event.gps < end);
    if (data && !isBlank) detectors.push(Detector.preset(name, { data }));
    else if (listed.length > 0)
      note(`warning: GWOSC has no strain of ${name} at ${event.name}, so it is left out.`);
  }
  if (detectors.length > 0) return { event, detectors };
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `GWOSC has no strain for ${event.id}.`,
    remedy: "Name another version of the event, or give files.",
  });
}
