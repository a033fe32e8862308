/** How far a download has come, and whether a reply to a `Range` request continues the same file. */

import { concatenate } from "../runtime/files.js";

/** These tell one state of a file from the next. */
const VALIDATORS = ["etag", "last-modified"];
/** Where a server gives no validator, so many bytes are fetched again and compared. */
const OVERLAP = 64;

function lengthOf(headers: Headers): number | undefined {
  const stated = headers.get("content-length") ?? "";
  return /^\d+$/.test(stated) ? Number(stated) : undefined;
}

const isEncoded = (headers: Headers): boolean =>
  (headers.get("content-encoding") ?? "identity") !== "identity";

/** Replies are compared here, since a page may not send `If-Range` without the server's leave. */
export class PartialFile {
  received = 0;
  /** In bytes, once the server has said. */
  size: number | undefined;
  /** Those of the reply that began the file. */
  #headers = new Headers();
  /** The last bytes that were received. */
  #tail: Uint8Array = new Uint8Array();
  /** The bytes with which the present reply has yet to show that it is of the same file. */
  #expected: Uint8Array = new Uint8Array();

  get fraction(): number {
    return this.size ? Math.min(1, this.received / this.size) : 0;
  }

  /** A range counts the bytes of a compressed reply, and only the unpacked ones are seen. */
  get isResumable(): boolean {
    return this.received > 0 && !isEncoded(this.#headers);
  }

  /** The headers that ask for the rest. */
  rangeHeaders(): Record<string, string> {
    if (this.received === 0) return {};
    const hasValidator = VALIDATORS.some((name) => this.#headers.has(name));
    this.#expected = hasValidator ? new Uint8Array() : this.#tail;
    return { range: `bytes=${this.received - this.#expected.length}-` };
  }

  /** Whether the body of this reply belongs after what has been received. */
  accept({ status, headers }: Response): boolean {
    if (this.received === 0) {
      this.#headers = headers;
      this.size = isEncoded(headers) ? undefined : lengthOf(headers);
      return true;
    }
    const isSame = VALIDATORS.every((name) => headers.get(name) === this.#headers.get(name));
    if (status !== 206 || !isSame || isEncoded(headers)) return false;
    const from = this.received - this.#expected.length;
    const range = headers.get("content-range");
    // A page sees the range of another origin's reply only if the server lets it.
    if (range === null) return from + (lengthOf(headers) ?? Number.NaN) === this.size;
    const [, first, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(range) ?? [];
    if (Number(first) !== from || Number(total) !== (this.size ?? Number(total))) return false;
    this.size = Number(total);
    return true;
  }

  /** The new bytes of a chunk, or undefined if it differs from those that it repeats. */
  append(chunk: Uint8Array): Uint8Array | undefined {
    const repeated = chunk.subarray(0, this.#expected.length);
    if (repeated.some((byte, index) => byte !== this.#expected[index])) return undefined;
    this.#expected = this.#expected.subarray(repeated.length);
    const added = chunk.subarray(repeated.length);
    this.#tail = concatenate([this.#tail, added.subarray(-OVERLAP)]).subarray(-OVERLAP);
    this.received += added.length;
    return added;
  }
}
