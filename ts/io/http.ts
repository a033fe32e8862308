/** Downloads that outlast a busy server and a dropped connection. */

import { files } from "#files";
import { ChirpwaveError, messageOf } from "../errors.js";
import { chunksOfStream } from "../runtime/files.js";
import { type TaskOptions, throwIfAborted } from "../types.js";
import { printable, tooLarge } from "./faults.js";
import { MOST_BYTES } from "./limits.js";
import { PartialFile } from "./partial-file.js";

export interface Patience extends TaskOptions {
  /** How many requests in a row may fail without adding to the file. */
  readonly attempts?: number | undefined;
  /** Seconds of silence after which an attempt is given up. */
  readonly timeout?: number | undefined;
}

const TRANSIENT_STATUSES = [408, 413, 429, 500, 501, 502, 503, 504];
const ATTEMPTS = 10;
/** The default timeout, in seconds. */
const TIMEOUT = 30;
/** The seconds before another attempt, where the server does not say. */
const DEFAULT_WAIT = 1;
/** The longest wait that a server may ask for, in seconds. */
const LONGEST_WAIT = 120;
/** In bytes. Progress gives the size of a file that is larger than an event's 32 s. */
const LEAST_SIZE_SHOWN = 2e6;
/**
 * Error codes that mean that the host cannot be reached, so that another attempt would not help.
 */
const UNREACHABLE =
  /ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|CERT|UNABLE_TO_VERIFY|Invalid.URL|bad port|refused/i;

/** A failed attempt. `wait` is the seconds to let pass before another, if one is worth making. */
export class Setback extends Error {
  readonly wait: number | undefined;
  readonly status: number | undefined;

  constructor(reason: string, wait?: number, status?: number) {
    super(reason);
    this.wait = wait;
    this.status = status;
  }
}

/** The rest of a file cannot be had, so it is fetched from its start. */
class Restart extends Setback {}

function refusal({ status, headers }: Response): Setback {
  const stated = headers.get("retry-after") ?? "";
  const seconds = /^\d+$/.test(stated) ? Number(stated) : (Date.parse(stated) - Date.now()) / 1000;
  const wait = Number.isNaN(seconds) ? DEFAULT_WAIT : Math.max(0, seconds);
  if (!TRANSIENT_STATUSES.includes(status))
    return new Setback(`HTTP status ${status}`, undefined, status);
  if (wait <= LONGEST_WAIT) return new Setback(`HTTP status ${status}`, wait, status);
  return new Setback(`HTTP status ${status}, with a request to wait ${Math.round(wait)} s`);
}

function setbackOf(thrown: unknown): Setback {
  if (thrown instanceof Setback) return thrown;
  const cause = thrown instanceof Error && thrown.cause instanceof Error ? thrown.cause : thrown;
  const code = cause instanceof Error && "code" in cause ? String(cause.code) : "";
  const reason = messageOf(cause) || code;
  return new Setback(reason, UNREACHABLE.test(`${code} ${reason}`) ? undefined : DEFAULT_WAIT);
}

function pause(seconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", finish);
      resolve();
    };
    const timer = setTimeout(finish, 1000 * seconds);
    signal?.addEventListener("abort", finish);
  });
}

/** The start of a reply, and then its body. Every failure of the network comes out as a `Setback`. */
async function* replyTo(
  url: string,
  headers: Readonly<Record<string, string>>,
  task: Patience,
): AsyncGenerator<Response | Uint8Array> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const silence = new Setback(`no answer for ${task.timeout ?? TIMEOUT} s`, DEFAULT_WAIT);
  const watch = () => setTimeout(() => controller.abort(silence), 1000 * (task.timeout ?? TIMEOUT));
  let timer = watch();
  task.signal?.addEventListener("abort", abort);
  try {
    const response = await files.fetch(url, { headers, signal: controller.signal });
    yield response;
    for await (const chunk of response.body ? chunksOfStream(response.body) : []) {
      clearTimeout(timer);
      yield chunk;
      timer = watch();
    }
  } catch (error) {
    throw setbackOf(controller.signal.reason === silence ? silence : error);
  } finally {
    clearTimeout(timer);
    task.signal?.removeEventListener("abort", abort);
    abort();
  }
}

/** The requests for one address, and the count of those that failed. */
class Transfer {
  readonly #url: string;
  readonly #task: Patience;
  readonly #stage: string;
  #failures = 0;
  #mayResume = true;

  constructor(url: string, task: Patience, stage: string) {
    this.#url = url;
    this.#task = task;
    this.#stage = stage;
  }

  /** The whole body, from as many replies as it takes. A `Setback` means that it must start again. */
  async *body(): AsyncGenerator<Uint8Array> {
    const file = new PartialFile();
    for (;;) {
      const before = file.received;
      try {
        return yield* this.#remainder(file);
      } catch (error) {
        if (!(error instanceof Setback && this.#mayResume && file.isResumable)) throw error;
        if (file.received === file.size) return;
        // A request that added to the file does not use up the attempts, however long the file is.
        const hasAdvanced = file.received > before;
        if (hasAdvanced) this.#failures = 0;
        await this.waitAfter(hasAdvanced ? new Setback(error.message, 0) : error, file);
      }
    }
  }

  async *#remainder(file: PartialFile): AsyncGenerator<Uint8Array> {
    throwIfAborted(this.#task.signal);
    for await (const part of replyTo(this.#url, file.rangeHeaders(), this.#task)) {
      if ("status" in part) {
        const isRangeRefused = file.received > 0 && part.status === 416;
        if (!part.ok && !isRangeRefused) throw refusal(part);
        if (!file.accept(part)) throw this.#restart();
        if ((file.size ?? 0) > MOST_BYTES) throw tooLarge(printable(this.#url));
        continue;
      }
      const added = file.append(part);
      if (!added) throw this.#restart();
      if (file.received > MOST_BYTES) throw tooLarge(printable(this.#url));
      this.#report(file);
      yield added;
    }
    if (file.received < (file.size ?? 0))
      throw new Setback("a reply that ends early", DEFAULT_WAIT);
  }

  #restart(): Setback {
    this.#mayResume = false;
    return new Restart("a reply that does not continue the file", 0);
  }

  #report({ size = 0, fraction }: PartialFile): void {
    const amount = size > LEAST_SIZE_SHOWN ? ` (${Math.round(size / 1e6)} MB)` : "";
    if (this.#stage) this.#task.onProgress?.({ stage: this.#stage + amount, fraction });
  }

  /** Returns when it is time for another attempt, or throws if none is to be made. */
  async waitAfter(setback: Setback, file?: PartialFile): Promise<void> {
    const { signal, attempts = ATTEMPTS, onProgress } = this.#task;
    throwIfAborted(signal);
    // The drop that led to a restart has been counted.
    if (setback instanceof Restart) return;
    this.#failures++;
    if (setback.wait === undefined || this.#failures >= attempts) {
      const tries = this.#failures > 1 ? ` in ${this.#failures} attempts` : "";
      throw new ChirpwaveError("NETWORK_FAILED", {
        problem: `${printable(this.#url, 300)} could not be fetched${tries}: ${printable(setback.message)}.`,
        remedy: "Check the address and the connection, or download the file by hand.",
        value: setback.status,
      });
    }
    const stage = `trying again after ${printable(setback.message, 60)}`;
    onProgress?.({ stage, fraction: file?.fraction ?? 0 });
    await pause(setback.wait, signal);
  }
}

/**
 * Gives the body at `url` to `receive`. After a drop the body goes on from where it was, if the
 * server allows that. Otherwise `receive` is called again, as it is after a setback that it throws
 * itself. Progress is reported under `stage`, unless that is "".
 */
export async function download<T>(
  url: string,
  task: Patience,
  stage: string,
  receive: (body: AsyncIterable<Uint8Array>) => Promise<T>,
): Promise<T> {
  const transfer = new Transfer(url, task, stage);
  for (;;) {
    throwIfAborted(task.signal);
    try {
      return await receive(transfer.body());
    } catch (error) {
      throwIfAborted(task.signal);
      if (!(error instanceof Setback)) throw error;
      await transfer.waitAfter(error);
    }
  }
}

export const downloadStage = (url: string): string =>
  `downloading ${printable(url.split(/[?#]/)[0]?.split("/").at(-1) ?? "", 80)}`;
