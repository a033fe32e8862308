/** A result on the terminal, and its files in the folder of `--out`. */

import { accessSync, constants, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import {
  type Analysis,
  describeResult,
  type FitResult,
  type SampleResult,
} from "../analysis/index.js";
import { ChirpwaveError, writeFiles } from "../index.js";
import { asFlags } from "../shell/files.js";
import { makeFolder } from "../shell/folders.js";
import { attended, note, table, warn } from "../shell/terminal.js";

/** The table or the JSON goes to standard output, and the warnings to standard error. */
export function printResult(result: FitResult | SampleResult, json: boolean): void {
  const { subject, table: rows, findings, checks } = describeResult(result);
  const lines = [...subject, "", table(rows, [3, 4, 5, 6]), "", ...checks, "", ...findings];
  const printed = { ...result, samples: undefined };
  if (json && result.simulated) note(subject.join(" "));
  const unsearched = findings.find((finding) => finding.startsWith("Neutron stars"));
  if (json && unsearched) note(unsearched);
  process.stdout.write(`${json ? JSON.stringify(printed, null, 2) : lines.join("\n")}\n`);
  warn(result.warnings.map((warning) => ({ ...warning, message: asFlags(warning.message) })));
}

function writeFailure(path: string, cause: unknown): ChirpwaveError {
  return new ChirpwaveError("WRITE_FAILED", {
    problem: `${path} cannot be written (${(cause as NodeJS.ErrnoException).code}).`,
    remedy: "Give --out a place that exists, has room and may be written to.",
    cause,
  });
}

/** A full disk or Ctrl-C leaves an earlier set of the files whole. */
export async function writeTogether(
  folder: string,
  files: ReadonlyMap<string, Uint8Array | string>,
): Promise<void> {
  try {
    await attended(({ signal }) => writeFiles(folder, files, { signal }));
  } catch (error) {
    const hasFailed = error instanceof ChirpwaveError && error.code === "WRITE_FAILED";
    throw hasFailed ? writeFailure(String(error.value), error.cause) : error;
  }
}

export const FIT_FILES = ["result.json", "report.html"];
export const SAMPLE_FILES = ["result.json", "samples.csv", "bilby_result.json", "report.html"];

export class OutputFolder {
  readonly #path: string;
  readonly #mayOverwrite: boolean;

  /** For the files of a result: `names`, and each detector's sound. */
  static open(
    path: string | undefined,
    mayOverwrite: boolean,
    analysis: Analysis,
    names: readonly string[],
  ): OutputFolder | undefined {
    const sounds = analysis.event.detectors.map(({ name }) => `${name}.wav`);
    return path === undefined
      ? undefined
      : OutputFolder.claim(path, mayOverwrite, [...names, ...sounds]);
  }

  /** Makes and checks the folder before the work starts, so that a bad one costs no time. */
  static claim(path: string, mayOverwrite: boolean, names: readonly string[]): OutputFolder {
    try {
      makeFolder(path);
      accessSync(path, constants.W_OK);
    } catch (cause) {
      throw writeFailure(path, cause);
    }
    const folder = new OutputFolder(path, mayOverwrite);
    folder.#requireFree(names);
    return folder;
  }

  private constructor(path: string, mayOverwrite: boolean) {
    this.#path = path;
    this.#mayOverwrite = mayOverwrite;
  }

  #requireFree(names: readonly string[]): void {
    const taken = names.filter((name) =>
      lstatSync(join(this.#path, name), { throwIfNoEntry: false }),
    );
    if (this.#mayOverwrite || taken.length === 0) return;
    throw new ChirpwaveError("WRITE_FAILED", {
      problem: `${this.#path} already has ${taken.join(", ")}.`,
      remedy: "Give --out another folder, or add --overwrite.",
    });
  }

  /** It checks again, since another run may have finished there meanwhile. */
  async write(
    files: ReadonlyMap<string, Uint8Array>,
    what = [...files.keys()].join(", "),
  ): Promise<void> {
    this.#requireFree([...files.keys()]);
    await writeTogether(this.#path, files);
    note(`Wrote ${what} in ${this.#path}.`);
  }

  /**
   * Files that another result left in the folder are kept, since they may have been costly to make.
   */
  async writeResult(files: ReadonlyMap<string, Uint8Array>): Promise<void> {
    await this.write(files);
    const stale = readdirSync(this.#path).filter(
      (name) => !files.has(name) && (SAMPLE_FILES.includes(name) || /^[A-Z]\d\.wav$/.test(name)),
    );
    if (stale.length > 0)
      note(
        `warning: ${this.#path} still has ${stale.join(", ")} from an earlier run, not from this one.`,
      );
  }
}
