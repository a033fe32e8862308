/** Input files by their content, so that a campaign notices a changed one, and survives a move. */

import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename } from "node:path";
import { filesIn, namedFile } from "../shell/files.js";
import type { Settings } from "../shell/settings.js";
import { unreadable } from "../shell/values.js";

/**
 * Strain files are too large to hash at every command, so only their size and this many bytes at
 * each end are hashed.
 */
const STRAIN_END = 2 ** 14;
const CURVE_END = 2 ** 24;

function digestOfFile(path: string, end: number): string {
  const { size } = statSync(path);
  const hash = createHash("sha256").update(`${size}`);
  const bytes = Buffer.alloc(Math.min(size, end));
  const descriptor = openSync(path, "r");
  try {
    for (const position of size > end ? [0, size - end] : [0])
      hash.update(bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, position)));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex").slice(0, 16);
}

export class Fingerprints {
  readonly #known = new Map<string, string>();

  /** The settings that decide a result, in a fixed order and without paths. Throws if a file is missing. */
  of({ workers, out, json, ...settings }: Partial<Settings>): Record<string, unknown> {
    const { inputs, psd, asd, prior, model } = settings;
    const entries = Object.entries({
      ...settings,
      inputs: inputs?.map((file) => this.#ofFile(file, STRAIN_END)),
      psd: psd?.map((file) => this.#ofFile(file, CURVE_END)).sort(),
      asd: asd?.map((file) => this.#ofFile(file, CURVE_END)).sort(),
      prior:
        prior && [...new Map(prior.map((range) => [range.split("=")[0], range])).values()].sort(),
      model: model?.toLowerCase(),
    });
    const isSet = (value: unknown): boolean =>
      value !== undefined && !(Array.isArray(value) && value.length === 0);
    return Object.fromEntries(
      entries.filter(([, value]) => isSet(value)).sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }

  #ofFile(typed: string, end: number): string {
    const known = this.#known.get(typed);
    if (known) return known;
    const { detector, path, choice } = namedFile(typed);
    try {
      const digests = (filesIn(path) ?? [path]).map((file) => digestOfFile(file, end));
      const text = `${detector ? `${detector}=` : ""}${basename(path)}${choice ? `#${choice}` : ""} ${digests.join("")}`;
      this.#known.set(typed, text);
      return text;
    } catch (cause) {
      throw unreadable(path, cause, "Check its path, which is relative to the file that names it.");
    }
  }
}
