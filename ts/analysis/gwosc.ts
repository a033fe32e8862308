/** An event's name as input: its time and its strain come from GWOSC. */

import {
  ChirpwaveError,
  Data,
  Detector,
  type DownloadOptions,
  findEvent,
  type GwoscEvent,
  type Warning,
} from "../index.js";
import { isDetector } from "./attribution.js";
import type { EventData } from "./event.js";

/** The length of an event's short file. */
const SHORT_FILE = 32;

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
  options: DownloadOptions,
): Promise<Data | undefined> {
  const second = Math.floor(event.gps);
  const fetchLong = () =>
    Data.fromGwosc(name, second - Math.ceil(duration) - SHORT_FILE, second + 4, options);
  const long = duration > SHORT_FILE ? await unlessAbsent(fetchLong()) : undefined;
  return long ?? unlessAbsent(Data.fromEvent(event, name, options));
}

/** The detectors that have data at the event, for a segment of `duration` seconds. */
export async function fetchEvent(
  typed: string,
  duration: number,
  options: DownloadOptions,
): Promise<EventData> {
  const event = await findEvent(typed, options);
  const listed = event.detectors.filter(isDetector);
  const [detectors, warnings]: [Detector[], Warning[]] = [[], []];
  for (const name of listed.length > 0 ? listed : ["H1", "L1", "V1"]) {
    const data = await strainOf(event, name, duration, options);
    const isBlank = data?.gaps.some(({ start, end }) => start <= event.gps && event.gps < end);
    if (data && !isBlank) detectors.push(Detector.preset(name, { data }));
    else if (listed.length > 0) {
      const message = `GWOSC has no strain of ${name} at ${event.name}, so it is left out.`;
      warnings.push({ code: "DETECTOR_LEFT_OUT", message });
    }
  }
  if (detectors.length > 0) return { detectors, gps: event.gps, name: event.id, warnings };
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `GWOSC has no strain for ${event.id}.`,
    remedy: "Name another version of the event, or give files.",
  });
}
