/** `--out DIR`: the files that a fit leaves. */

import { randomUUID } from "node:crypto";
import { access, constants, mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { ChirpwaveError } from "../index.js";
import { type Report, reportPage } from "./report.js";
import { note } from "./terminal.js";
import { viewOf } from "./views.js";

const RESULT_FORMAT = { format: "chirpwave-fit", version: 1 } as const;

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

/** The result as JSON, the report, and each detector's whitened sound. */
export async function saveFit(
  folder: string,
  fit: Omit<Report, "views" | "sounds">,
): Promise<void> {
  const { result, analysis } = fit;
  const views = analysis.options.detectors.map((own) => viewOf(own, analysis, result.parameters));
  const sounds = await Promise.all(views.map(({ sound }) => sound.toBytes("wav")));
  const files = new Map<string, string | Uint8Array>([
    ["result.json", `${JSON.stringify({ ...RESULT_FORMAT, ...result }, null, 2)}\n`],
    ["report.html", reportPage({ ...fit, views, sounds })],
    ...views.map(({ name }, index) => [`${name}.wav`, sounds[index] as Uint8Array] as const),
  ]);
  await writeTogether(folder, files);
  note(`Wrote ${[...files.keys()].join(", ")} in ${folder}.`);
}
