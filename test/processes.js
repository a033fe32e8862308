/** Running Node, and the command line, as a user would. */

import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../", import.meta.url));

/** Resolves with the exit code and the output, whether or not it fails. */
export function node(args, options = {}) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      args,
      { cwd: ROOT, timeout: 170_000, maxBuffer: 1e8, ...options },
      (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export const script = (source, options) => node(["--input-type=module", "--eval", source], options);

export const chirpwave = (...args) => node([join(ROOT, "dist/cli/main.js"), ...args.map(String)]);

/** A folder that is removed when the test file ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "chirpwave-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
