/** The one way in which a file is replaced: it is written in full under another name, and then renamed. */

import { randomUUID } from "node:crypto";
import { renameSync } from "node:fs";
import { open, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Chunks, StagedFile, StagingOptions } from "./files.js";

/** The names of staged files, which a process that is killed leaves behind. */
export const STAGED_NAME = /^\.chirpwave-[\w-]+\.partial$/;

/** Writes the chunks to a new file in `folder`. If that fails, nothing is left there. */
export async function stageFile(
  folder: string,
  chunks: Chunks,
  { mode, durable = true }: StagingOptions = {},
): Promise<StagedFile> {
  const path = join(folder, `.chirpwave-${randomUUID()}.partial`);
  const discard = (): Promise<void> => rm(path, { force: true }).catch(() => undefined);
  const handle = await open(path, "wx");
  try {
    try {
      if (mode !== undefined) await handle.chmod(mode);
      for await (const chunk of chunks) await handle.writeFile(chunk);
      if (durable) await handle.sync();
    } finally {
      await handle.close();
    }
  } catch (error) {
    await discard();
    throw error;
  }
  // Without waiting in between, the files of a set take their places as nearly at once as can be.
  return { path, moveTo: async (target) => renameSync(path, target), discard };
}
