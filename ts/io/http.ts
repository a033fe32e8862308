/** Downloads that outlast a busy server and a dropped connection. */

import { ChirpwaveError, messageOf } from "../errors.js";
import { chunksOfStream } from "../runtime/files.js";
import { type TaskOptions, throwIfAborted } from "../types.js";
import { printable, tooLarge } from "./faults.js";
import { MOST_BYTES } from "./limits.js";

export interface Patience extends TaskOptions {
  /** How many times to try. */
  readonly attempts?: number | undefined;
  /** Seconds of silence after which an attempt is given up. */
  readonly timeout?: number | undefined;
}

const TRANSIENT_STATUSES = [408, 413, 429, 500, 501, 502, 503, 504];
const [ATTEMPTS, TIMEOUT, DEFAULT_WAIT, LONGEST_WAIT] = [10, 30, 1, 120];
/** Nobody is there, which waiting does not cure. */
const UNREACHABLE =
  /ECONNREFUSED|ConnectionRefused|ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|CERT|Invalid URL|bad port|refused/i;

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

/** The body of one request. Every failure of the network comes out as a `Setback`. */
async function* bodyOf(url: string, task: Patience, stage: string): AsyncGenerator<Uint8Array> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const silence = new Setback(`no answer for ${task.timeout ?? TIMEOUT} s`, DEFAULT_WAIT);
  const watch = () => setTimeout(() => controller.abort(silence), 1000 * (task.timeout ?? TIMEOUT));
  let timer = watch();
  task.signal?.addEventListener("abort", abort);
  try {
    const response = await fetch(url, { signal: controller.signal });
    if (!response.ok) throw refusal(response);
    const size = Number(response.headers.get("content-length"));
    if (size > MOST_BYTES) throw tooLarge(printable(url));
    let received = 0;
    for await (const chunk of response.body ? chunksOfStream(response.body) : []) {
      clearTimeout(timer);
      received += chunk.length;
      if (received > MOST_BYTES) throw tooLarge(printable(url));
      if (stage) task.onProgress?.({ stage, fraction: size ? Math.min(1, received / size) : 0 });
      yield chunk;
      timer = watch();
    }
  } catch (error) {
    throw error instanceof ChirpwaveError
      ? error
      : setbackOf(controller.signal.reason === silence ? silence : error);
  } finally {
    clearTimeout(timer);
    task.signal?.removeEventListener("abort", abort);
    abort();
  }
}

/**
 * Gives the body at `url` to `receive`, again from its start after each setback, which `receive`
 * may throw too. Progress is reported under `stage`, unless that is "".
 */
export async function download<T>(
  url: string,
  task: Patience,
  stage: string,
  receive: (body: AsyncIterable<Uint8Array>) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    throwIfAborted(task.signal);
    try {
      return await receive(bodyOf(url, task, stage));
    } catch (error) {
      throwIfAborted(task.signal);
      if (!(error instanceof Setback)) throw error;
      if (error.wait === undefined || attempt >= (task.attempts ?? ATTEMPTS)) {
        const tries = attempt > 1 ? ` in ${attempt} attempts` : "";
        throw new ChirpwaveError("NETWORK_FAILED", {
          problem: `${printable(url, 300)} could not be fetched${tries}: ${printable(error.message)}.`,
          remedy: "Check the address and the connection, or download the file by hand.",
          value: error.status,
        });
      }
      task.onProgress?.({
        stage: `trying again after ${printable(error.message, 60)}`,
        fraction: 0,
      });
      await pause(error.wait, task.signal);
    }
  }
}

export const downloadStage = (url: string): string =>
  `downloading ${printable(url.split(/[?#]/)[0]?.split("/").at(-1) ?? "", 80)}`;
