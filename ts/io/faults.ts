/** The errors of reading and writing. A `label` is how a message names the file. */

import { ChirpwaveError, errorWithOrigin, messageOf } from "../errors.js";
import { MOST_BYTES } from "./limits.js";

/** Text from a file or a server, made safe for one line of a terminal. */
export function printable(text: string, most = 200): string {
  const line = text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, " ");
  return line.length > most ? `${line.slice(0, most - 3)}...` : line;
}

export const quoted = (text: string): string => `"${printable(text, 80)}"`;

/** A release of a catalogue may have more than a dozen analyses of one event. */
export const MOST_LABELS_LISTED = 24;

/** Names for a message, by default the first dozen of them. */
export function listed(names: readonly string[], most = 12): string {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}

export function invalidFile(problem: string, remedy: string, cause?: unknown): ChirpwaveError {
  return new ChirpwaveError("INVALID_FILE", { problem, remedy, cause });
}

export function ambiguousFile(problem: string, remedy: string): ChirpwaveError {
  return new ChirpwaveError("AMBIGUOUS_FILE", { problem, remedy });
}

export function damaged(
  problem: string,
  cause?: unknown,
  remedy = "Download or copy it again.",
): ChirpwaveError {
  return errorWithOrigin("INVALID_FILE", { problem, remedy, cause }, { file: "damaged" });
}

/** For a sound file that was given to the wrong reader. */
export function ofOtherKind(problem: string, remedy: string): ChirpwaveError {
  return errorWithOrigin("INVALID_FILE", { problem, remedy }, { file: "otherKind" });
}

export function cutOff(label: string, detail: string): ChirpwaveError {
  return damaged(`${label} is cut off: ${detail}.`);
}

export function corrupt(label: string, detail: string, cause?: unknown): ChirpwaveError {
  return damaged(`${label} is corrupt: ${detail}.`, cause);
}

export function corruptLine(label: string, line: number, fault: string): ChirpwaveError {
  const problem = `${label} is corrupt: line ${line} ${fault}.`;
  return damaged(problem, undefined, "Correct that line, or get the file again.");
}

export function tooLarge(subject: string, most = MOST_BYTES): ChirpwaveError {
  return new ChirpwaveError("LIMIT_EXCEEDED", {
    problem: `${subject} is larger than the limit of ${most} bytes.`,
    remedy: "Split it into shorter files.",
  });
}

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

/** Why the platform refused, in a few words. */
export function reasonOf(thrown: unknown): string {
  const code = thrown instanceof Error && "code" in thrown ? String(thrown.code) : "";
  return SYSTEM_REASONS[code] ?? printable(messageOf(thrown));
}

export function unreadable(label: string, cause: unknown): ChirpwaveError {
  if (cause instanceof ChirpwaveError) return cause;
  return new ChirpwaveError("FILE_UNREADABLE", {
    problem: `${label} cannot be read: ${reasonOf(cause)}.`,
    remedy: "Check the path.",
    value: label,
    cause,
  });
}

export function writeFailed(path: string | URL, cause: unknown): ChirpwaveError {
  return new ChirpwaveError("WRITE_FAILED", {
    problem: `${printable(String(path), 300)} cannot be written: ${reasonOf(cause)}.`,
    remedy: "Choose a folder that exists, has room and may be written to.",
    value: path,
    cause,
  });
}
