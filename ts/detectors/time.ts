/** GPS time, UTC and sidereal time. The last leap second known is that of 2016. */

import { invalid } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::([0-5]\d|60)(\.\d+)?)?)?(Z|[+-]\d\d:\d\d)?$/;

/** A GPS time within some thousands of years of now. */
export function gpsOf(name: string, value: unknown): number {
  if (typeof value === "number" && Math.abs(value) < 6e10) return value;
  throw invalid(name, value, "a GPS time in seconds, such as 1126259462.4");
}

/** A GPS time as ISO 8601, to the microsecond and without trailing zeros. A leap second reads :60. */
export function gpsToUtc(gps: number): string {
  const whole = Math.floor(gpsOf("gps", gps) + 5e-7);
  const { unix, isLeapSecond } = wasm().gpsToUnix(whole);
  const text = new Date(unix * 1000).toISOString().slice(0, -5);
  const fraction = Math.max(0, gps - whole)
    .toFixed(6)
    .slice(1)
    .replace(/\.?0+$/, "");
  return `${isLeapSecond ? `${text.slice(0, -2)}60` : text}${fraction}Z`;
}

/** The GPS time of a Date or of ISO 8601 text. Text without a zone is taken as UTC. */
export function utcToGps(utc: string | Date): number {
  const expected = "a Date, or a time such as 2015-09-14T09:50:45.4Z";
  if (utc instanceof Date && !Number.isNaN(utc.getTime()))
    return wasm().unixToGps(utc.getTime() / 1000);
  const parts = typeof utc === "string" ? ISO_TIME.exec(utc.trim()) : null;
  if (!parts) throw invalid("utc", utc, expected);
  const [, day = "", minute = "00:00", second = "0", fraction = "0", zone = "Z"] = parts;
  const unix = Date.parse(`${day}T${minute}${zone}`) / 1000;
  const isRealDay = !Number.isNaN(unix) && new Date(day).toISOString().startsWith(day);
  const gps = wasm().unixToGps(unix) + Number(second);
  if (!isRealDay || (second === "60" && !wasm().gpsToUnix(gps).isLeapSecond))
    throw invalid("utc", utc, expected);
  return gps + Number(fraction);
}

/** Greenwich mean sidereal time, in radians from 0 to 2 pi. */
export function siderealTime(gps: number): number {
  return wasm().siderealTime(gpsOf("gps", gps));
}
