/** Loads the wasm module, and is the only way to its generated bindings. */

import { platform } from "#platform";
import * as bindings from "../../wasm/chirpwave.js";
import { invalid, knownOptions } from "../arguments.js";
import { ChirpwaveError, messageOf } from "../errors.js";

export type * as Wasm from "../../wasm/chirpwave.js";

export interface InitOptions {
  /** The wasm file's URL or path, its bytes, or the compiled module. By default, the package's own. */
  readonly wasm?: URL | string | BufferSource | WebAssembly.Module | undefined;
}

interface Loaded {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/** The smallest module that needs SIMD: one function, whose type returns a v128. */
const SIMD_PROBE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123);

let loading: Promise<void> | undefined;
let loaded: Loaded | undefined;

/** Loads the kernels. Await it once before any other call; further calls do nothing. */
export async function init(options: InitOptions = {}): Promise<void> {
  const { wasm: source } = knownOptions("init", options, ["wasm"]);
  loading ??= load(source ?? new URL("../../wasm/chirpwave_bg.wasm", import.meta.url));
  try {
    await loading;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

async function load(source: NonNullable<InitOptions["wasm"]>): Promise<void> {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
    throw new ChirpwaveError("WASM_UNAVAILABLE", {
      problem: "This runtime has no WebAssembly SIMD.",
      remedy: "Use Node 20 or later, or a current Chrome, Firefox or Safari.",
    });
  }
  const isLocation = typeof source === "string" || source instanceof URL;
  const isBytes = source instanceof ArrayBuffer || ArrayBuffer.isView(source);
  if (!isLocation && !isBytes && !(source instanceof WebAssembly.Module)) {
    throw invalid("wasm", source, "a URL or the bytes of chirpwave_bg.wasm");
  }
  try {
    const bytes = isLocation ? await platform.readModule(source) : source;
    const module = bytes instanceof WebAssembly.Module ? bytes : await WebAssembly.compile(bytes);
    const { memory } = await bindings.default({ module_or_path: module });
    loaded = { module, memory };
  } catch (cause) {
    const place = isLocation ? `from ${source}` : "from the bytes given";
    throw new ChirpwaveError("WASM_UNAVAILABLE", {
      problem: `The wasm module could not be loaded ${place} (${messageOf(cause)}).`,
      remedy: "Serve the package's wasm/chirpwave_bg.wasm and pass its URL to init({ wasm }).",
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
