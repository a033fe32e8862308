/** Events by name. */

import { invalid, knownOptions } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { wasm } from "../../runtime/wasm.js";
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
  /** The address of this version in the API, if the service says. It need not end in `id`. */
  readonly detailUrl?: string | undefined;
}

export function eventsOf(rows: readonly Row[]): GwoscEvent[] {
  const events = rows.flatMap(
    ({ name, shortName, version, gps, catalog, detectors, detail_url }) => {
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
          ...(typeof detail_url === "string" && { detailUrl: detail_url }),
        },
      ];
    },
  );
  return events.sort((a, b) => b.version - a.version);
}

const VERSION = /-v(\d+)$/i;
/** A name such as GW150914_095045, which is the UTC of the merger. */
const DATE_AND_TIME = /^(?:GW)?(\d{6})_(\d{6})$/;
/** The lists round GPS times to this many seconds. */
const GPS_ROUNDING = 0.1;

export const namesVersion = (name: string): boolean => VERSION.test(name.trim());

/** The route of a version. It has the event's `name`, where `id` may have another. */
export function routeOf({ name, id, detailUrl }: GwoscEvent): string {
  const [suffix] = VERSION.exec(id) ?? [];
  const [, stated = ""] = /\/event-versions\/([\w.+-]+)\/?(?:\?|$)/.exec(detailUrl ?? "") ?? [];
  const built = suffix && name ? name + suffix : id;
  return `/event-versions/${encodeURIComponent(suffix && stated.endsWith(suffix) ? stated : built)}`;
}

const search = async (part: string, options: DownloadOptions): Promise<GwoscEvent[]> =>
  eventsOf(await listRows("/event-versions", { "name-contains": part }, options));

/** The other versions of an event, the latest first. */
export async function otherVersions(
  event: GwoscEvent,
  options: DownloadOptions,
): Promise<GwoscEvent[]> {
  const events = await search(event.name, options);
  return events.filter(({ name, id }) => name === event.name && id !== event.id);
}

/** As YYMMDD_hhmmss. */
function utcLabel(gps: number): string {
  const { unix } = wasm().gpsToUnix(Math.floor(gps));
  const digits = new Date(1000 * unix).toISOString().replace(/\D/g, "");
  return `${digits.slice(2, 8)}_${digits.slice(8, 14)}`;
}

/** Every version of the one event that `stem` names. Its versions can have different short names. */
function versionsNamed(stem: string, events: readonly GwoscEvent[]): GwoscEvent[] {
  const isStem = (name: string): boolean => name.toLowerCase() === stem.toLowerCase();
  const isAtTime = ({ gps }: GwoscEvent): boolean =>
    [gps - GPS_ROUNDING, gps + GPS_ROUNDING].some((time) => stem.endsWith(utcLabel(time)));
  // The first of these rules that some event meets decides.
  const rules: ((event: GwoscEvent) => boolean)[] = [
    ({ name }) => isStem(name),
    ({ id }) => isStem(id.replace(VERSION, "")),
    ({ name }) => name.startsWith(`${stem}_`),
    (event) => DATE_AND_TIME.test(stem) && event.gps > 0 && event.gps < 6e10 && isAtTime(event),
  ];
  const rule = rules.find((candidate) => events.some(candidate));
  const names = new Set(rule && events.filter(rule).map(({ name }) => name));
  return names.size === 1 ? events.filter(({ name }) => names.has(name)) : [];
}

/** The latest version of the event with this name, or the version named, as in "GW150914-v2". */
export async function findEvent(name: string, options: DownloadOptions = {}): Promise<GwoscEvent> {
  knownOptions("findEvent", options, DOWNLOAD_OPTIONS);
  if (typeof name !== "string" || !/^[\w.+-]{1,80}$/.test(name.trim())) {
    throw invalid("The event's name", name, "a name such as GW150914");
  }
  const stem = name.trim().replace(/^gw/i, "GW").replace(VERSION, "");
  const [, version] = VERSION.exec(name.trim()) ?? [];
  // GW190521_030229 is listed as GW190521, and a marginal event may be listed without its GW.
  const [, date] = DATE_AND_TIME.exec(stem) ?? [];
  let [events, versions]: [GwoscEvent[], GwoscEvent[]] = [[], []];
  for (const part of date ? new Set([stem, stem.replace(/_\d+$/, ""), date]) : [stem]) {
    events = await search(part, options);
    versions = versionsNamed(stem, events);
    const event = versions.find((one) => version === undefined || one.version === Number(version));
    if (event) return event;
  }
  const near = versions.length > 0 ? versions.map(({ id }) => id) : events.map((one) => one.name);
  const choices = listed([...new Set(near)].sort().map((choice) => printable(choice, 40)));
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `GWOSC has no event named ${quoted(name)}.`,
    remedy: choices ? `Give one of ${choices}.` : "Check the name in GWOSC's list of events.",
    value: name,
  });
}
