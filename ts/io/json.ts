/** JSON, also as Python writes it. */

import { messageOf } from "../errors.js";
import { collect } from "../runtime/files.js";
import { damaged, printable, tooLarge } from "./faults.js";
import { headOf, type Input } from "./source.js";
import { decodeText } from "./text/decode.js";

/** Half of the longest string that V8 holds. */
const MOST_JSON_BYTES = 2 ** 28;
/** Also below a stray line, so that the fault is told as one of JSON and not of a table. */
const JSON_START = /^\s*(\{|\[\s*([[{"\]\d-]|$))|\n\s*\{\s*"/;

export type JsonObject = Readonly<Record<string, unknown>>;

/** What is not an object has no fields. */
export const fieldsOf = (value: unknown): JsonObject =>
  typeof value === "object" && value ? (value as JsonObject) : {};

export async function isJson(input: Input): Promise<boolean> {
  if (input.container !== "text") return false;
  return JSON_START.test(decodeText((await headOf(input.stream(), 256)).subarray(0, 256)));
}

async function parse(input: Input): Promise<unknown> {
  if ((await input.seekable()).size > MOST_JSON_BYTES) throw tooLarge(input.label, MOST_JSON_BYTES);
  // Python writes NaN and Infinity, which JSON does not have.
  const text = decodeText(await collect(input.stream())).replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN/g,
    (found) => (found.startsWith('"') ? found : "null"),
  );
  try {
    return JSON.parse(text);
  } catch (cause) {
    const problem = `${input.label} is cut off, or is not JSON (${printable(messageOf(cause))}).`;
    throw damaged(problem, cause);
  }
}

const parsed = new WeakMap<Input, Promise<unknown>>();

/** The content, which is parsed once however many readers look at it. */
export function jsonOf(input: Input): Promise<unknown> {
  if (!parsed.has(input)) parsed.set(input, parse(input));
  return parsed.get(input) as Promise<unknown>;
}
