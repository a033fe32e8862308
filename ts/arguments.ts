/** Checks of what callers pass in. Each returns the value, typed, or throws INVALID_ARGUMENT. */

import { ChirpwaveError } from "./errors.js";

/** A value as it should appear in a message: short, on one line, and with its type plain. */
export function shown(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise that was not awaited";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** The error for an argument that is not what it should be, such as "a positive number". */
export function invalid(name: string, value: unknown, expected: string): ChirpwaveError {
  return new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `${name} is ${shown(value)}.`,
    remedy: `Give ${expected}.`,
    value,
  });
}

export function finite(name: string, value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw invalid(name, value, "a finite number");
}

export function positive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw invalid(name, value, "a positive, finite number");
}

/** A frequency in the range that a grid may hold. */
export function frequencyOf(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 1e-12 && value <= 1e12) return value;
  throw invalid(name, value, "a positive frequency in Hz, from 1e-12 to 1e12");
}

export function integer(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) {
    return value;
  }
  throw invalid(name, value, `a whole number from ${least} to ${most}`);
}

export function flag(name: string, value: unknown, fallback = false): boolean {
  if (value === undefined) return fallback;
  if (typeof value === "boolean") return value;
  throw invalid(name, value, "true or false");
}

export function text(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw invalid(name, value, "a string");
}

export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw invalid(name, value, `one of ${choices.join(", ")}`);
  return choice;
}

/** A seed as the 64-bit integer that wasm takes. */
export function seedOf(seed: unknown): bigint {
  return BigInt(integer("seed", seed, 0, Number.MAX_SAFE_INTEGER));
}

export function record<T extends object>(name: string, value: T): T {
  const isObject = typeof value === "object" && value !== null;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (isObject && !isList && !(value instanceof Promise)) return value;
  throw invalid(name, value, "an object of named values");
}

/** Refuses an option that is not among `known`: a misspelled one would silently do nothing. */
export function knownOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
): T {
  for (const key of Object.keys(record(`The options argument of ${owner}`, options))) {
    if (!known.some((name) => name === key)) {
      throw new ChirpwaveError("INVALID_ARGUMENT", {
        problem: `${owner} has no option ${shown(key)}.`,
        remedy: `Its options are ${known.join(", ")}.`,
        value: key,
      });
    }
  }
  checkTask(options);
  return options;
}

/** The two options that every long call has. */
function checkTask({ signal, onProgress }: { signal?: unknown; onProgress?: unknown }): void {
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalid("onProgress", onProgress, "a function");
  if (
    signal !== undefined &&
    typeof (signal as AbortSignal | null)?.addEventListener !== "function"
  )
    throw invalid("signal", signal, "an AbortSignal");
}

/** Of any array that a call takes. Many calls have a lower limit of their own. */
const MOST_VALUES = 2 ** 27;

/** Of a list of anything but numbers. */
const MOST_ITEMS = 2 ** 16;

/** A copy of a list, in which a hole is undefined and so meets the checks of the items. */
export function items<T>(
  name: string,
  list: readonly T[],
  expected: string,
  most = MOST_ITEMS,
): T[] {
  if (!Array.isArray(list)) throw invalid(name, list, expected);
  withinLimit(`The length of ${name}`, list.length, most, "Give fewer.");
  return Array.from(list);
}

/** Any array of numbers as a Float64Array. One that already is comes back itself, not copied. */
export function floats(name: string, values: unknown): Float64Array {
  if (values instanceof Float64Array && values.length <= MOST_VALUES) return values;
  const isTyped = ArrayBuffer.isView(values) && !(values instanceof DataView);
  if (!isTyped && !Array.isArray(values)) throw invalid(name, values, "an array of numbers");
  const list = values as ArrayLike<unknown>;
  withinLimit(`The length of ${name}`, list.length, MOST_VALUES, "Work on it in parts.");
  const converted = new Float64Array(list.length);
  for (let index = 0; index < list.length; index++) {
    const value = list[index];
    if (typeof value !== "number") throw invalid(`${name}[${index}]`, value, "a number");
    converted[index] = value;
  }
  return converted;
}

/** Refuses a size past a documented limit, before anything is allocated. */
export function withinLimit(what: string, size: number, limit: number, remedy: string): number {
  if (size <= limit) return size;
  throw new ChirpwaveError("LIMIT_EXCEEDED", {
    problem: `${what} is ${size}, past the limit of ${limit}.`,
    remedy,
    value: size,
  });
}

/** A result of finite arguments, which may still have been too large or too small to compute with. */
export function inRange<T extends number | Float64Array>(result: T): T {
  if (typeof result === "number" ? Number.isFinite(result) : allFinite(result)) return result;
  throw new ChirpwaveError("OUT_OF_DOMAIN", {
    problem: "The result is beyond the range of floating-point numbers.",
    remedy: "Check the size and the units of the arguments.",
  });
}

function allFinite(values: Float64Array): boolean {
  for (let index = 0; index < values.length; index++)
    if (!Number.isFinite(values[index])) return false;
  return true;
}

export function finiteValues(name: string, values: Float64Array): Float64Array {
  if (allFinite(values)) return values;
  const index = values.findIndex((value) => !Number.isFinite(value));
  throw invalid(`${name}[${index}]`, values[index], "a finite number");
}

/** Named arrays of numbers as Float64Arrays, which must have one length, of at most `limit`. */
export function equallyLong<K extends string>(
  arrays: Record<K, unknown>,
  limit: number,
): Record<K, Float64Array> {
  const entries = Object.entries(arrays).map(([name, list]) => [name, floats(name, list)] as const);
  const [first = "", { length } = []] = entries[0] ?? [];
  withinLimit(`The length of ${first}`, length, limit, "Give fewer samples.");
  for (const [name, values] of entries) {
    if (values.length === length) continue;
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `${name} has ${values.length} samples, but ${first} has ${length}.`,
      remedy: "Give arrays of one length.",
      value: values.length,
    });
  }
  return Object.fromEntries(entries) as Record<K, Float64Array>;
}

/** The error for arguments that are each well formed, but make no sense as they are. */
export function mistake(problem: string, remedy: string): ChirpwaveError {
  return new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy });
}
