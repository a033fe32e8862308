/** What commands print: tables on standard output, notes and progress on standard error. */

import { ChirpwaveError, type Progress, type TaskOptions, type Warning } from "../index.js";

/** Text from a file or a name cannot break the line or drive the terminal. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

export function note(text: string): void {
  process.stderr.write(`${oneLine(text)}\n`);
}

export function warn(warnings: readonly Warning[]): void {
  for (const { message } of warnings) note(`warning: ${message}`);
}

/** Columns that line up. Those whose index is in `numeric` are aligned to the right. */
export function table(rows: readonly (readonly string[])[], numeric: readonly number[]): string {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const cell = (text: string, column: number): string =>
    numeric.includes(column) ? text.padStart(width(column)) : text.padEnd(width(column));
  return rows.map((row) => `  ${row.map(cell).join("  ")}`.trimEnd()).join("\n");
}

export function checkGoing(signal: AbortSignal | undefined): void {
  if (signal?.aborted)
    throw new ChirpwaveError("ABORTED", {
      problem: "The run was stopped.",
      remedy: "Run again to go on.",
    });
}

/** Runs a long call with progress on standard error, and cancels it on Ctrl-C. */
export async function attended<T>(call: (options: TaskOptions) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const { isTTY } = process.stderr;
  let last = { stage: "", time: 0 };
  const onProgress = ({ stage, fraction }: Progress): void => {
    const percent = `${Math.floor(100 * fraction)}%`.padStart(4);
    if (isTTY) process.stderr.write(`\r\x1b[K${percent} ${stage}`);
    else if (stage !== last.stage || performance.now() - last.time > 5000) {
      note(`${percent} ${stage}`);
      last = { stage, time: performance.now() };
    }
  };
  process.once("SIGINT", cancel).once("SIGTERM", cancel);
  try {
    return await call({ signal: controller.signal, onProgress });
  } finally {
    process.off("SIGINT", cancel).off("SIGTERM", cancel);
    if (isTTY) process.stderr.write("\r\x1b[K");
  }
}
