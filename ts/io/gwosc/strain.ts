/** A span of strain from GWOSC: from the observing run's files, and where they lack it from an event's. */

import { finite, invalid, withinLimit } from "../../arguments.js";
import { shownSpan } from "../../grid.js";
import type { Span } from "../../types.js";
import { printable } from "../faults.js";
import { MOST_SAMPLES } from "../limits.js";
import type { Strain } from "../strain/read.js";
import { impatient, isNetworkFailure, listRows } from "./api.js";
import {
  Archive,
  byDuration,
  covering,
  type FetchedStrain,
  fallbackWarning,
  type GwoscOptions,
  LONG_FILE,
} from "./archive.js";
import { eventsOf } from "./events.js";

const countMissing = ({ td }: Strain): number =>
  td.reduce((count, value) => count + Number(Number.isNaN(value)), 0);

/** The span from an event's files, if they have fewer than `missing` samples that are NaN. */
async function fromEvents(
  archive: Archive,
  span: Span,
  missing: number,
  options: GwoscOptions,
): Promise<FetchedStrain | undefined> {
  const query = {
    "min-gps-time": Math.floor(span.end) - LONG_FILE / 2,
    "max-gps-time": Math.ceil(span.start) + LONG_FILE / 2,
  };
  const tried = new Set<string>();
  for (const event of eventsOf(await listRows("/event-versions", query, options))) {
    // The versions of one event share their gaps, so one download of it is enough.
    if (tried.has(event.name)) continue;
    const found = byDuration(await archive.ofEvent(event))
      .map((files) => covering(files, span))
      .find(({ end }) => end >= span.end);
    if (!found) continue;
    tried.add(event.name);
    const strain = await archive.read(found.files, span);
    if (countMissing(strain) >= missing) continue;
    const lack = missing === Infinity ? "do not cover" : "have gaps in";
    const message = `The observing runs' files of ${archive.detector} ${lack} ${shownSpan(span)}, so the strain is that of ${printable(event.id, 40)}.`;
    return { strain, warnings: [fallbackWarning(message)] };
  }
  return undefined;
}

export async function fetchStrain(
  detector: string,
  start: number,
  end: number,
  options: GwoscOptions,
): Promise<FetchedStrain> {
  const archive = new Archive(detector, options);
  const span = { start: finite("gpsStart", start), end: finite("gpsEnd", end) };
  if (end <= start) throw invalid("gpsEnd", end, `a time after gpsStart, ${start}`);
  const samples = Math.ceil((end - start) * (options.samplingFrequency ?? 4096));
  withinLimit("The number of samples", samples, MOST_SAMPLES, "Fetch a shorter span.");
  const ofRuns = covering(await archive.ofRuns(span), span);
  if (ofRuns.end < end) {
    // Data around an event is published before the run's, and is all there is for some.
    const ofEvent = await fromEvents(archive, span, Infinity, options);
    if (ofEvent) return ofEvent;
    throw archive.missing(`from ${shownSpan({ start: ofRuns.end, end })}`);
  }
  const strain = await archive.read(ofRuns.files, span);
  const ofRun = { strain, warnings: [] };
  const missing = countMissing(strain);
  if (missing === 0) return ofRun;
  // A run leaves out the times at which a detector was not in observing mode, as H1 at GW170608.
  try {
    return (await fromEvents(archive, span, missing, impatient(options))) ?? ofRun;
  } catch (error) {
    // The run's strain is what was asked for, and its gaps show.
    if (isNetworkFailure(error)) return ofRun;
    throw error;
  }
}
