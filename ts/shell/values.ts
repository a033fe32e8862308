/** Single values as they are typed, in a flag, a TOML file or a table. */

import { ChirpwaveError } from "../index.js";

export type Flags = Readonly<Record<string, unknown>>;

export function mistake(problem: string, remedy: string): ChirpwaveError {
  return new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy });
}

const WHY_UNREADABLE: Readonly<Record<string, string>> = {
  ENOENT: "does not exist",
  EISDIR: "is a folder",
};

export function unreadable(path: string, cause: unknown, remedy: string): ChirpwaveError {
  const { code = "" } = cause as NodeJS.ErrnoException;
  const problem = `${path} ${WHY_UNREADABLE[code] ?? `cannot be read (${code})`}.`;
  return new ChirpwaveError("FILE_UNREADABLE", { problem, remedy, cause });
}

/** Names are compared without their case, hyphens, underscores and spaces. */
export const plainName = (name: string): string => name.replace(/[-_\s]/g, "").toLowerCase();

/** For a flag that may be given many times. */
export const collected = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** A decimal number. `Number` alone would take "" for 0 and "0x10" for 16. */
export function numberOf(name: string, value: unknown): number {
  const isDecimal =
    typeof value === "string" && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value);
  const number = isDecimal ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  throw mistake(
    `${name} is ${JSON.stringify(String(value))}.`,
    "Give a number, with a point for decimals.",
  );
}

export function positiveOf(name: string, value: unknown): number {
  const number = numberOf(name, value);
  if (number > 0) return number;
  throw mistake(`${name} is ${number}.`, "Give a positive number.");
}

export function wholeOf(
  name: string,
  value: unknown,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number {
  const number = numberOf(name, value);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw mistake(`${name} is ${number}.`, `Give a whole number from ${least} to ${most}.`);
}

/** "H1=FILE" as its two parts. A name with an equals sign further on is a plain file. */
export function splitDetector(text: string): { detector: string | undefined; path: string } {
  const [, detector, path] = /^([A-Za-z]{1,2}\d|CE)=(.*)$/s.exec(text) ?? [];
  return { detector: detector?.toUpperCase(), path: path ?? text };
}
