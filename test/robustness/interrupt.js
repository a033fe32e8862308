/**
 * Loaded into a command with --import. It presses Ctrl-C at the worst moment: just after the first
 * file has been opened aside. A posterior's checkpoints do not count, so it waits for the result.
 */

import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";

const [{ open }, { openSync }, { write }] = [fs.promises, fs, process.stdout];
let [isArmed, isSent] = [!process.argv.includes("sample"), false];

function interrupt(flags) {
  if (flags !== "wx" || !isArmed || isSent) return;
  isSent = true;
  fs.writeSync(2, "SIGINT sent\n");
  process.kill(process.pid, "SIGINT");
}

process.stdout.write = (...args) => {
  isArmed = true;
  return write.apply(process.stdout, args);
};
fs.promises.open = async (path, flags, mode) => {
  const handle = await open(path, flags, mode);
  interrupt(flags);
  await sleep(50);
  return handle;
};
fs.openSync = (path, flags, mode) => {
  const descriptor = openSync(path, flags, mode);
  interrupt(flags);
  return descriptor;
};
syncBuiltinESMExports();
