/** A TOML file of settings, read into the form of flags. */

import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { parse, TomlError } from "smol-toml";
import { ChirpwaveError, decodeText } from "../index.js";
import { isEventName } from "./files.js";
import { note } from "./terminal.js";
import { type Flags, mistake, plainName, splitDetector, unreadable } from "./values.js";

export type Table = Readonly<Record<string, unknown>>;

export const CONFIG_KEYS = [
  "inputs",
  "psd",
  "asd",
  "prior",
  "model",
  "gps",
  "start-time",
  "f-min",
  "f-max",
  "duration",
  "f-ref",
  "gate",
  "no-gate",
  "effective-samples",
  "max-calls",
  "workers",
  "seed",
  "out",
];

const MOST_TOML_BYTES = 2 ** 20;
const WANTED = "Give the path of the TOML file of settings.";
const CORRECTION = "Correct that line. Text needs quotes.";

/**
 * A file that is not Unicode is read as Windows-1252 with a warning, since its code page cannot be
 * known.
 */
export function textOfFile(path: string, bytes: Uint8Array): string {
  if (!isUtf8(bytes) && !bytes.includes(0))
    note(
      `warning: ${path} is not UTF-8, and is read as Windows-1252. If names look wrong, save it as UTF-8.`,
    );
  return decodeText(bytes);
}

export async function readToml(path: string): Promise<Table> {
  const bytes = await buffer(createReadStream(path, { end: MOST_TOML_BYTES })).catch(
    (cause: unknown) => {
      throw unreadable(path, cause, WANTED);
    },
  );
  if (bytes.length > MOST_TOML_BYTES)
    throw new ChirpwaveError("LIMIT_EXCEEDED", {
      problem: `${path} is larger than the limit of ${MOST_TOML_BYTES} bytes.`,
      remedy: WANTED,
    });
  // Old line ends and no-break spaces, as a copy from a page leaves them, are no TOML but mean no harm.
  const text = textOfFile(path, bytes)
    .replace(/\r\n?/g, "\n")
    .replace(/"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\u00a0/g, (found) =>
      found === "\u00a0" ? " " : found,
    );
  if (!text.trim())
    throw new ChirpwaveError("INVALID_FILE", {
      problem: `${path} is empty.`,
      remedy: "Write the settings in it.",
    });
  try {
    return parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const problem = `${path}, line ${cause.line}: ${cause.message.split("\n")[0]}.`;
    throw new ChirpwaveError("INVALID_FILE", {
      problem,
      remedy: /\.toml$/i.test(path) ? CORRECTION : `${WANTED} If this is it: ${CORRECTION}`,
      cause,
    });
  }
}

/** The table with each key spelled as in `known`. */
export function withKnownKeys(owner: string, table: unknown, known: readonly string[]): Table {
  if (typeof table !== "object" || table === null || Array.isArray(table))
    throw mistake(
      `${owner} is ${JSON.stringify(table)}.`,
      `Make it a table, such as { ${known[0]} = ... }.`,
    );
  const found: Record<string, unknown> = {};
  for (const [typed, value] of Object.entries(table)) {
    const key = known.find((candidate) => plainName(candidate) === plainName(typed));
    if (!key) {
      const remedy = `Its settings are ${known.join(", ")}. Whatever follows a [heading] belongs to it.`;
      throw mistake(`${owner} has no setting ${JSON.stringify(typed)}.`, remedy);
    }
    if (key in found) throw mistake(`${owner} has ${key} twice.`, "Keep one.");
    found[key] = value;
  }
  return found;
}

/** Spans as they are typed, from such text, or from a table with one pair of times or several for each detector. */
function gatesOf(value: unknown): string[] {
  if (value === true) return [];
  if (Array.isArray(value) || typeof value !== "object" || value === null)
    return [value].flat().map(String);
  return Object.entries(value).flatMap(([name, spans]) => {
    const isPair = Array.isArray(spans) && spans.every((time) => typeof time === "number");
    return (isPair ? [spans] : [spans].flat()).map((span) => `${name}=${[span].flat().join(":")}`);
  });
}

/** A config file's settings in the form of flags. Its paths are relative to itself. */
export function flagsOfConfig(config: Table, path: string): Flags {
  const located = (text: string): string => {
    const { detector, path: filePath } = splitDetector(text);
    return `${detector ? `${detector}=` : ""}${resolve(dirname(path), filePath)}`;
  };
  const listed = (value: unknown): string[] => {
    if (Array.isArray(value) || typeof value !== "object" || value === null)
      return [value].flat().map(String);
    return Object.entries(value).map(([name, range]) => `${name}=${[range].flat().join(":")}`);
  };
  const entries = Object.entries(withKnownKeys(path, config, CONFIG_KEYS)).map(([flag, value]) => {
    if (flag === "inputs")
      return [
        flag,
        listed(value).map((input) => (isEventName(input, dirname(path)) ? input : located(input))),
      ];
    if (["psd", "asd"].includes(flag)) return [flag, listed(value).map(located)];
    if (flag === "gate") return value === false ? ["noGate", true] : [flag, gatesOf(value)];
    if (flag === "no-gate") {
      if (typeof value === "boolean") return ["noGate", value || config.gate === false];
      throw mistake(`no-gate is ${JSON.stringify(value)}.`, "Give true or false, without quotes.");
    }
    if (flag === "out") return [flag, resolve(dirname(path), String(value))];
    return [
      flag.replace(/-(.)/, (_, letter: string) => letter.toUpperCase()),
      flag === "prior" ? listed(value) : value,
    ];
  });
  return Object.fromEntries(entries);
}
