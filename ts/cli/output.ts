/** A result on the terminal, and its files in the folder of `--out`. */

import { randomUUID } from "node:crypto";
import { access, constants, mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { describeResult, type FitResult } from "../analysis/index.js";
import { ChirpwaveError } from "../index.js";
import { note, table, warn } from "./terminal.js";

/** The table or the JSON goes to standard output, and the warnings to standard error. */
export function printResult(result: FitResult, json: boolean): void {
  const { subject, table: rows, findings } = describeResult(result);
  const lines = [...subject, "", table(rows, [3, 4, 5, 6]), "", ...findings];
  if (json && result.simulated) note(subject.join(" "));
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : lines.join("\n")}\n`);
  warn(result.warnings);
}

function writeFailure(path: string, cause: unknown): ChirpwaveError {
  return new ChirpwaveError("WRITE_FAILED", {
    problem: `${path} cannot be written (${(cause as NodeJS.ErrnoException).code}).`,
    remedy: "Give --out a folder that may be written to and has room.",
    cause,
  });
}

/** Makes the folder before the work starts, so that a bad one costs no time. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (cause) {
    throw writeFailure(folder, cause);
  }
}

/** Writes every file beside its place first, so that a full disk leaves an earlier set whole. */
export async function writeTogether(
  folder: string,
  files: ReadonlyMap<string, string | Uint8Array>,
): Promise<void> {
  const mark = randomUUID();
  const partial = (name: string): string => join(folder, `.${name}.${mark}.partial`);
  try {
    for (const [name, content] of files) {
      const handle = await open(partial(name), "wx");
      try {
        await handle.writeFile(content);
        await handle.sync();
      } finally {
        await handle.close();
      }
    }
    for (const name of files.keys()) await rename(partial(name), join(folder, name));
  } catch (cause) {
    for (const name of files.keys())
      await rm(partial(name), { force: true }).catch(() => undefined);
    throw writeFailure(folder, cause);
  }
}
