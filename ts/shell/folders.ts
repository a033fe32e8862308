/** Making folders. */

import { mkdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";

/** With its parents. Node's own recursive mode never ends where none can be made, as in /proc. */
export function makeFolder(path: string): void {
  const whole = resolve(path);
  const parent = dirname(resolve(path));
  const isFolder = (): boolean =>
    statSync(whole, { throwIfNoEntry: false })?.isDirectory() ?? false;
  if (isFolder()) return;
  if (parent !== whole) makeFolder(parent);
  try {
    mkdirSync(whole);
  } catch (error) {
    if (!isFolder()) throw error;
  }
}
