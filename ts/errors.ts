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
  | "INTERNAL_ERROR"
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

/** What the library itself needs to know of an error, beside its code. It never reads a message. */
export interface Origin {
  /** The setting that is at fault. */
  readonly subject?: string | undefined;
  /** What a reader found: a file that is cut off or corrupt, or one that another reader takes. */
  readonly file?: "damaged" | "otherKind" | undefined;
  /** The row of a batch that is at fault, and the problem as it reads without the row's number. */
  readonly row?: { readonly index: number; readonly problem: string } | undefined;
}

const origins = new WeakMap<ChirpwaveError, Origin>();

export const originOf = (error: ChirpwaveError): Origin => origins.get(error) ?? {};

export function errorWithOrigin(
  code: ErrorCode,
  details: ErrorDetails,
  origin: Origin = {},
): ChirpwaveError {
  const { row } = origin;
  const problem = row ? `In row ${row.index}, ${row.problem}` : details.problem;
  const error = new ChirpwaveError(code, { ...details, problem });
  origins.set(error, origin);
  return error;
}

/** The wasm module imports this to build the errors that it throws. */
export function errorFromWasm(
  code: ErrorCode,
  problem: string,
  remedy: string,
  value: number | undefined,
  subject: string | undefined,
  index: number | undefined,
): ChirpwaveError {
  const row = index === undefined ? undefined : { index, problem };
  return errorWithOrigin(code, { problem, remedy, value }, { subject, row });
}

let replaceInstance = (): void => undefined;

/** Says how to start the wasm module afresh, after a failure that it cannot unwind from. */
export function onWasmFailure(replace: () => void): void {
  replaceInstance = replace;
}

const endings = new WeakSet<object>();

function endInstance(code: ErrorCode, details: ErrorDetails): never {
  const error = new ChirpwaveError(code, details);
  endings.add(error);
  replaceInstance();
  throw error;
}

/** Whether pointers from before this error belong to an instance that is gone. */
export function endedInstance(error: unknown): boolean {
  return endings.has(error as object);
}

const FREE_MEMORY =
  "Use less data at a time, and dispose of plans and likelihoods that are no longer needed.";

/** The wasm module's allocator calls this. */
export function throwOutOfMemory(bytes: number): never {
  endInstance("LIMIT_EXCEEDED", {
    problem: `WebAssembly memory has no room for ${bytes} more bytes.`,
    remedy: FREE_MEMORY,
    value: bytes,
  });
}

/** The wasm module's panic hook calls this. */
export function throwPanic(message: string): never {
  endInstance("INTERNAL_ERROR", {
    problem: `A kernel failed (${message.replaceAll("\n", " ")}).`,
    remedy: "This is a fault of chirpwave: please report it, with the arguments of the call.",
  });
}

/** For a long call that was under way when another made the wasm module start afresh. */
export function lostWorkError(): ChirpwaveError {
  return new ChirpwaveError("LIMIT_EXCEEDED", {
    problem: "This call's work was lost, since WebAssembly memory ran out in another call.",
    remedy: `Repeat it. ${FREE_MEMORY}`,
  });
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
