/// <reference lib="esnext.disposable" preserve="true" />

/** Loads the wasm module, and is the only way to its generated bindings. */

import { platform } from "#platform";
import * as bindings from "../../wasm/chirpwave.js";
import { invalid, knownOptions } from "../arguments.js";
import { ChirpwaveError, messageOf, onWasmFailure } from "../errors.js";

export type * as Wasm from "../../wasm/chirpwave.js";

/** A `WebAssembly.Module`, which Node's types do not declare. */
type CompiledModule = typeof globalThis extends {
  WebAssembly: { Module: { prototype: infer Module } };
}
  ? Module
  : never;

export interface InitOptions {
  /** The wasm file's URL or path, its bytes, or the compiled module. By default, the package's own. */
  readonly wasm?: URL | string | ArrayBuffer | ArrayBufferView | CompiledModule | undefined;
}

interface Loaded {
  readonly module: CompiledModule;
  readonly memory: { readonly buffer: ArrayBuffer };
}

/** The smallest module that needs SIMD: one function, whose type returns a v128. */
const SIMD_PROBE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123);

let loading: Promise<void> | undefined;
let loaded: Loaded | undefined;

/** Loads the kernels. Await it once before any other call; further calls do nothing. */
export async function init(options: InitOptions = {}): Promise<void> {
  const { wasm: source } = knownOptions("init", options, ["wasm"]);
  loading ??= load(source ?? platform.moduleUrl());
  try {
    await loading;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

function compile(bytes: BufferSource): WebAssembly.Module | Promise<WebAssembly.Module> {
  return platform.canBlock ? new WebAssembly.Module(bytes) : WebAssembly.compile(bytes);
}

async function load(source: NonNullable<InitOptions["wasm"]>): Promise<void> {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
    throw new ChirpwaveError("WASM_UNAVAILABLE", {
      problem: "This runtime has no WebAssembly SIMD.",
      remedy:
        "Use Node 20 or later, or a current Chrome, Firefox or Safari, in no mode that turns WebAssembly off.",
    });
  }
  const isLocation = typeof source === "string" || source instanceof URL;
  const isBytes = source instanceof ArrayBuffer || ArrayBuffer.isView(source);
  if (!isLocation && !isBytes && !(source instanceof WebAssembly.Module)) {
    throw invalid("wasm", source, "a URL or the bytes of chirpwave_bg.wasm");
  }
  try {
    const bytes = isLocation ? await platform.readModule(source) : source;
    const module =
      bytes instanceof WebAssembly.Module ? bytes : await compile(bytes as BufferSource);
    const { memory } = platform.canBlock
      ? bindings.initSync({ module })
      : await bindings.default({ module_or_path: module });
    loaded = { module, memory };
  } catch (cause) {
    const place = isLocation ? `from ${source}` : "from the bytes given";
    throw new ChirpwaveError("WASM_UNAVAILABLE", {
      problem: `The wasm module could not be loaded ${place} (${messageOf(cause)}).`,
      remedy:
        "Serve the package's dist/browser/chirpwave_bg.wasm and pass its URL to init({ wasm }).",
      cause,
    });
  }
}

export function isLoaded(): boolean {
  return loaded !== undefined;
}

/** The compiled module, which workers share, and this thread's memory. */
export function instance(): Loaded {
  if (loaded) return loaded;
  throw new ChirpwaveError("NOT_INITIALIZED", {
    problem: "chirpwave's kernels are not loaded yet.",
    remedy: "Call `await init()` first.",
  });
}

/** The bindings of crates/wasm. */
export function wasm(): typeof bindings {
  instance();
  return bindings;
}

// `instance()` then returns another object, by which holders know that their handles are stale.
onWasmFailure(() => {
  const { module, memory } = instance();
  // Growing detaches the views of the old memory, which would otherwise keep all of it alive.
  (memory as WebAssembly.Memory).grow(0);
  bindings.__wbg_reset_state();
  loaded = { module, memory: bindings.initSync({ module }).memory };
});
