/**
 * Loaded into a campaign's processes with --import. While the file $GATE exists, the process that
 * is about to publish a file whose path holds its text notes its pid in $GATE.pid, and waits.
 */

import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { GATE } = process.env;
const rename = fs.renameSync;

function isHeld(path) {
  try {
    return path.includes(fs.readFileSync(GATE, "utf8"));
  } catch {
    return false;
  }
}

fs.renameSync = (from, to) => {
  if (isHeld(to)) {
    fs.writeFileSync(`${GATE}.new`, String(process.pid));
    rename(`${GATE}.new`, `${GATE}.pid`);
  }
  while (isHeld(to)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  rename(from, to);
};
syncBuiltinESMExports();
