#!/usr/bin/env node
/** The command line. It uses only what users can import. */

import { readFileSync } from "node:fs";
import { Command } from "commander";
import { ChirpwaveError } from "../index.js";
import { fitCommand } from "./fit.js";
import { infoCommand } from "./info.js";
import { snrCommand } from "./snr.js";
import { oneLine } from "./terminal.js";
import { waveformCommand } from "./waveform.js";

const manifest = new URL("../../package.json", import.meta.url);
const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };

const program = new Command("chirpwave")
  .description("Gravitational waveforms, detector data and parameter estimation.")
  .version(version)
  .showSuggestionAfterError();

const commands = [
  // One a line.
  fitCommand(),
  infoCommand(),
  snrCommand(),
  waveformCommand(),
];
for (const command of commands) program.addCommand(command);

// A reader that has gone away, as `head` does, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && stream === process.stdout) {
      process.stderr.write(`chirpwave: The output cannot be written (${error.message}).\n`);
    }
    process.exit(error.code === "EPIPE" ? 0 : 1);
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof ChirpwaveError)) throw error;
  const isCancelled = error.code === "ABORTED";
  process.stderr.write(`chirpwave: ${isCancelled ? "Cancelled." : oneLine(error.message)}\n`);
  process.exitCode = isCancelled ? 130 : 1;
}
