#!/usr/bin/env node
/** The command line. It uses only what users can import. */

import { Command } from "commander";
import { campaignCommand } from "../campaign/command.js";
import { ChirpwaveError } from "../index.js";
import { note } from "../shell/terminal.js";
import { VERSION } from "../shell/version.js";
import { appCommand } from "./app.js";
import { fitCommand } from "./fit.js";
import { infoCommand } from "./info.js";
import { sampleCommand } from "./sample.js";
import { snrCommand } from "./snr.js";
import { waveformCommand } from "./waveform.js";

const program = new Command("chirpwave")
  .description("Gravitational waveforms, detector data and parameter estimation.")
  .version(VERSION)
  .showSuggestionAfterError();

const commands = [
  // One a line.
  appCommand(),
  campaignCommand(),
  fitCommand(),
  infoCommand(),
  sampleCommand(),
  snrCommand(),
  waveformCommand(),
];
for (const command of commands) program.addCommand(command);

// The work goes on when its output cannot be shown, so that its files are still written whole. A
// reader that has gone away, as `head` does, is no fault.
process.stderr.on("error", () => undefined);
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || process.exitCode) return;
  note(`chirpwave: The output cannot be written (${error.message}).`);
  process.exitCode = 1;
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof ChirpwaveError)) throw error;
  const isCancelled = error.code === "ABORTED";
  note(`chirpwave: ${isCancelled ? "Cancelled." : error.message}`);
  process.exitCode = isCancelled ? 130 : 1;
}
