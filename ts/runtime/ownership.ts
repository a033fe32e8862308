/** Holding wasm memory. The generated bindings free it in a finaliser if nobody else does. */

import { ChirpwaveError } from "../errors.js";
import { instance, type Wasm, wasm } from "./wasm.js";

export interface Freeable {
  free(): void;
}

// Safari and early Node 20 lack the symbol; this is the key that compiled `using` falls back on.
(Symbol as { dispose?: symbol }).dispose ??= Symbol.for("Symbol.dispose");

export function disposedError(what: string): ChirpwaveError {
  return new ChirpwaveError("DISPOSED", {
    problem: `This ${what} has been disposed.`,
    remedy: "Make a new one.",
  });
}

/** What `make` gives, made at the first call and again whenever the wasm instance was replaced. */
export function perInstance<T>(make: () => T): () => T {
  let made: { value: T; home: object } | undefined;
  return () => {
    if (made?.home !== instance()) made = { value: make(), home: instance() };
    return made.value;
  };
}

/**
 * The wasm objects of one plan or likelihood, which are freed together. They are made again if
 * memory ran out and the instance was replaced.
 */
export class Owned<T extends Freeable> {
  #handle: T | undefined;
  #home: object;
  #make: (() => T) | undefined;
  readonly #what: string;

  constructor(what: string, make: () => T) {
    this.#what = what;
    this.#make = make;
    this.#handle = make();
    this.#home = instance();
  }

  get handle(): T {
    if (!this.#handle || !this.#make) throw disposedError(this.#what);
    if (this.#home !== instance()) [this.#handle, this.#home] = [this.#make(), instance()];
    return this.#handle;
  }

  dispose(): void {
    this.#handle?.free();
    this.#handle = this.#make = undefined;
  }
}

/** Uses a wasm object, then frees it. */
export function borrowing<T extends Freeable, R>(handle: T, use: (handle: T) => R): R {
  try {
    return use(handle);
  } finally {
    handle.free();
  }
}

/** Equally long rows of numbers in wasm memory, which JavaScript reads and writes in place. */
export class SharedRows implements Freeable {
  readonly floats: Wasm.Floats;
  readonly #count: number;
  readonly #length: number;
  readonly #stride: number;
  #views: Float64Array[] = [];

  constructor(count: number, length: number, stride = length) {
    this.floats = new (wasm().Floats)(count * stride);
    this.#count = count;
    this.#length = length;
    this.#stride = stride;
  }

  /** A view that holds until the next call into wasm, which may grow the memory and detach it. */
  row(index: number): Float64Array {
    if (!this.#views[0]?.length) {
      const address = this.floats.address();
      const view = (_: unknown, row: number): Float64Array =>
        new Float64Array(instance().memory.buffer, address + 8 * row * this.#stride, this.#length);
      this.#views = Array.from({ length: this.#count }, view);
    }
    return this.#views[index] as Float64Array;
  }

  free(): void {
    this.floats.free();
  }
}
