/** The kinds of fault. These strings are stable: programs may branch on them. */
export type ErrorCode =
  | "NOT_INITIALIZED"
  | "WASM_UNAVAILABLE"
  | "INVALID_ARGUMENT"
  | "MISSING_PARAMETER"
  | "CONFLICTING_PARAMETERS"
  | "UNSUPPORTED_PHYSICS"
  | "OUT_OF_DOMAIN"
  | "NOT_DIFFERENTIABLE"
  | "INVALID_PRIOR"
  | "INVALID_DATA"
  | "OUT_OF_RANGE"
  | "FILE_UNREADABLE"
  | "INVALID_FILE"
  | "AMBIGUOUS_FILE"
  | "WRITE_FAILED"
  | "NETWORK_FAILED"
  | "LIMIT_EXCEEDED"
  | "DISPOSED"
  | "WORKER_FAILED"
  | "ABORTED";

export interface ErrorDetails {
  /** What is wrong, as a sentence that names the offending value. */
  readonly problem: string;
  /** What to do about it, as a sentence. */
  readonly remedy: string;
  readonly value?: unknown;
  readonly cause?: unknown;
}

/** Every error that chirpwave throws. Its message is the problem followed by the remedy. */
export class ChirpwaveError extends Error {
  override readonly name = "ChirpwaveError";
  readonly code: ErrorCode;
  readonly problem: string;
  readonly remedy: string;
  /** The offending value, where there is one. */
  readonly value: unknown;

  constructor(code: ErrorCode, { problem, remedy, value, cause }: ErrorDetails) {
    super(`${problem} ${remedy}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
    this.remedy = remedy;
    this.value = value;
  }
}

/** The wasm module imports this to build the errors that it throws. */
export function errorFromWasm(
  code: ErrorCode,
  problem: string,
  remedy: string,
  value: number | undefined,
): ChirpwaveError {
  return new ChirpwaveError(code, { problem, remedy, value });
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
