/** An event's name as input: its time and its strain come from GWOSC. */

import { ChirpwaveError, Data, Detector, type DownloadOptions, type Warning } from "../index.js";
import { Archive } from "../io/gwosc/archive.js";
import { EventStrain, hasGapAt, requestFor } from "../io/gwosc/event-strain.js";
import { isDetector } from "./attribution.js";
import type { EventData } from "./event-data.js";

/** The detectors that have data at the event, for a segment of `duration` seconds. */
export async function fetchEvent(
  typed: string,
  duration: number,
  options: DownloadOptions,
): Promise<EventData> {
  const request = { ...(await requestFor(typed, options)), duration };
  const { event } = request;
  const listed = event.detectors.filter(isDetector);
  const [detectors, warnings]: [Detector[], Warning[]] = [[], []];
  let remedy: string | undefined;
  for (const name of listed.length > 0 ? listed : ["H1", "L1", "V1"]) {
    const finder = new EventStrain(new Archive(name, options), request, options);
    const fetched = await finder.fetch();
    if (fetched && !hasGapAt(fetched.strain, event.gps)) {
      const data = Data.adopt(fetched.strain.td, fetched.strain);
      detectors.push(Detector.preset(name, { data }));
      const isNew = ({ message }: Warning): boolean =>
        warnings.every((earlier) => earlier.message !== message);
      warnings.push(...fetched.warnings.filter(isNew));
      continue;
    }
    const other = await finder.alternative();
    const advice = other ? ` ${other} has files of it.` : "";
    if (other) remedy ??= `Name ${other}, which has some, or give files.`;
    const message = `GWOSC has no strain of ${name} at ${event.name}, so it is left out.${advice}`;
    if (listed.length > 0) warnings.push({ code: "DETECTOR_LEFT_OUT", message });
  }
  if (detectors.length > 0) return { detectors, gps: event.gps, name: event.id, warnings };
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `GWOSC has no strain for ${event.id}.`,
    remedy: remedy ?? "Name another version of the event, or give files.",
  });
}
