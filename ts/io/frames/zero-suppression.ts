/**
 * Zero suppression (LIGO-T970130, appendix B). Samples are differenced as integers, whatever their
 * type, and packed from the lowest bit of each word up: first 16 bits for the size of a block, then
 * for each block its width in bits less one, and its differences raised by 2^(width - 1) - 1.
 */

const WORDS_IN_A_CHUNK = 4096;

class Bits {
  readonly #chunks: Iterator<Uint8Array>;
  /** Turns the index of a byte in a little-endian word into its index in the file's word. */
  readonly #flip: number;
  readonly #exhausted: () => Error;
  #chunk: Uint8Array = new Uint8Array();
  #index = 0;
  #held = 0;
  #count = 0;

  /** Every chunk holds whole words. */
  constructor(chunks: Iterable<Uint8Array>, flip: number, exhausted: () => Error) {
    this.#chunks = chunks[Symbol.iterator]();
    this.#flip = flip;
    this.#exhausted = exhausted;
  }

  /** Up to 32 bits, as an unsigned number. */
  take(count: number): number {
    if (count > 16) return this.take(16) + this.take(count - 16) * 2 ** 16;
    while (this.#count < count) {
      if (this.#index >= this.#chunk.length) {
        this.#chunk = this.#chunks.next().value ?? new Uint8Array();
        this.#index = 0;
      }
      const byte = this.#chunk[this.#index++ ^ this.#flip];
      if (byte === undefined) throw this.#exhausted();
      this.#held |= byte << this.#count;
      this.#count += 8;
    }
    const bits = this.#held & ((1 << count) - 1);
    this.#held >>>= count;
    this.#count -= count;
    return bits;
  }
}

/** The first `count` words, of `width` bytes each, as little-endian bytes. */
export function* expandZeroSuppressed(
  packed: Iterable<Uint8Array>,
  littleEndian: boolean,
  width: number,
  count: number,
  fault: () => Error,
): Generator<Uint8Array> {
  const bits = new Bits(packed, littleEndian ? 0 : width - 1, fault);
  const blockSize = bits.take(16);
  if (blockSize === 0) throw fault();
  // The running sum in two halves of 32 bits, and what a block's differences are raised by.
  let [low, high, size, lowBias, highBias] = [0, 0, 0, 0, 0];
  for (let done = 0; done < count; ) {
    const chunk = new DataView(new ArrayBuffer(width * Math.min(WORDS_IN_A_CHUNK, count - done)));
    for (let at = 0; at < chunk.byteLength; at += width, done++) {
      if (done % blockSize === 0) {
        const stated = bits.take(Math.log2(8 * width));
        // A width of one bit stands for a block of zeros, which takes no room.
        size = stated === 0 ? 0 : stated + 1;
        [lowBias, highBias] = [2 ** Math.min(stated, 32) - 1, 2 ** Math.max(stated - 32, 0) - 1];
      }
      const sum = low + bits.take(Math.min(size, 32)) - lowBias;
      high =
        (high + bits.take(Math.max(size - 32, 0)) - highBias + Math.floor(sum / 2 ** 32)) >>> 0;
      low = sum >>> 0;
      if (width === 2) chunk.setUint16(at, low, true);
      else chunk.setUint32(at, low, true);
      if (width === 8) chunk.setUint32(at + 4, high, true);
    }
    yield new Uint8Array(chunk.buffer);
  }
}
