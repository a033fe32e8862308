/** Events by name. */

import { invalid, knownOptions } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { DOWNLOAD_OPTIONS, type DownloadOptions } from "../cache.js";
import { listed, printable, quoted } from "../faults.js";
import { listRows, type Row } from "./api.js";

export interface GwoscEvent {
  readonly name: string;
  /** The name with its version, such as "GW150914-v3". */
  readonly id: string;
  readonly version: number;
  readonly gps: number;
  readonly catalog: string;
  /** Those that observed it, if the service says. */
  readonly detectors: readonly string[];
}

export function eventsOf(rows: readonly Row[]): GwoscEvent[] {
  const events = rows.flatMap(({ name, shortName, version, gps, catalog, detectors }) => {
    if (typeof name !== "string" || typeof gps !== "number") return [];
    const id = typeof shortName === "string" ? shortName : `${name}-v${version}`;
    const codes = (Array.isArray(detectors) ? detectors : [])
      .map(String)
      .filter((code) => /^[A-Z]\d$/.test(code));
    return [
      {
        name,
        id,
        version: Number(version) || 0,
        gps,
        catalog: String(catalog ?? ""),
        detectors: codes,
      },
    ];
  });
  return events.sort((a, b) => b.version - a.version);
}

/** The latest version of the event with this name, or the version named, as in "GW150914-v2". */
export async function findEvent(name: string, options: DownloadOptions = {}): Promise<GwoscEvent> {
  knownOptions("findEvent", options, DOWNLOAD_OPTIONS);
  if (typeof name !== "string" || !/^[\w.+-]{1,80}$/.test(name.trim())) {
    throw invalid("The event's name", name, "a name such as GW150914");
  }
  const [, stem = "", version] =
    /^(.*?)(?:-v(\d+))?$/i.exec(name.trim().replace(/^gw/i, "GW")) ?? [];
  const search = async (part: string): Promise<GwoscEvent[]> =>
    eventsOf(await listRows("/event-versions", { "name-contains": part }, options));
  let events = await search(stem);
  // GW190521_030229 is listed under its older name, GW190521.
  if (events.length === 0 && /_\d{6}$/.test(stem)) events = await search(stem.slice(0, -7));
  const isNamed = ({ name, id }: GwoscEvent): boolean =>
    [name, id.replace(/-v\d+$/, "")].some((one) => one.toLowerCase() === stem.toLowerCase());
  // A date alone will do for the only event of its day.
  const ofDay = events.filter((event) => event.name.startsWith(`${stem}_`));
  const isOnlyOne = new Set(ofDay.map((event) => event.name)).size === 1;
  const versions = events.some(isNamed) || !isOnlyOne ? events.filter(isNamed) : ofDay;
  const event = versions.find((one) => version === undefined || one.version === Number(version));
  if (event) return event;
  const near = versions.length > 0 ? versions.map(({ id }) => id) : events.map((one) => one.name);
  const choices = listed([...new Set(near)].sort().map((choice) => printable(choice, 40)));
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `GWOSC has no event named ${quoted(name)}.`,
    remedy: choices ? `Give one of ${choices}.` : "Check the name in GWOSC's list of events.",
    value: name,
  });
}
