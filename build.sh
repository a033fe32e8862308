#!/usr/bin/env bash
# Sets up and builds the package from a clone, with only Node 20 and rustup. Skips what is up to date.
set -euo pipefail
cd "$(dirname "$0")"

say() { echo "build: $*" >&2; }

# stale STAMP PATH...: whether the stamp is missing, or older than anything under the paths.
stale() {
  local stamp=$1
  shift
  [ ! -e "$stamp" ] || [ -n "$(find "$@" -newer "$stamp" -print -quit)" ]
}

PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
if ! command -v cargo >/dev/null; then
  say "Rust is not installed. Get it from https://rustup.rs and run this again."
  exit 1
fi

if stale node_modules/.package-lock.json package-lock.json; then
  say "installing the npm packages"
  # As the `prepare` script, this inherits the settings of the npm that installs or packs the clone.
  npm ci --include=dev --ignore-scripts --global=false --dry-run=false >&2
fi

target=wasm32-unknown-unknown
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
  say "downloading Rust's $target target"
  rustup target add $target
fi

if stale wasm/chirpwave_bg.wasm crates tools .cargo Cargo.toml Cargo.lock build.sh; then
  built=${CARGO_TARGET_DIR:-target}
  say "compiling the kernels and the binding generator (about 3 minutes the first time)"
  # RUSTFLAGS would replace the flags of .cargo/config.toml, and so turn SIMD off.
  env -u RUSTFLAGS cargo build --locked --release --target $target --package chirpwave-wasm
  cargo run --locked --profile tool --package chirpwave-bindgen -- \
    "$built/$target/release/chirpwave_wasm.wasm" "$built/bindings"
  say "optimising the wasm module"
  node_modules/.bin/wasm-opt -O1 --strip-debug "$built/bindings/chirpwave_bg.wasm" -o "$built/optimised.wasm"
  mkdir -p wasm
  cp "$built/bindings/chirpwave.js" wasm/
  # The loader's own declarations would make every user's project need the DOM's types.
  {
    sed '/^export type InitInput/,$d' "$built/bindings/chirpwave.d.ts"
    echo 'type Exports = { memory: { buffer: ArrayBuffer } };'
    echo 'export function initSync(source: { module: object }): Exports;'
    echo 'export default function load(source: { module_or_path: object }): Promise<Exports>;'
  } >wasm/chirpwave.d.ts
  cp "$built/optimised.wasm" wasm/chirpwave_bg.wasm
fi

if stale wasm/vocabulary.js wasm/chirpwave_bg.wasm scripts/vocabulary.js; then
  node scripts/vocabulary.js
fi

if stale dist/.built ts wasm tsconfig.json package.json scripts/bundle.js; then
  say "compiling the TypeScript"
  rm -rf dist
  node_modules/.bin/tsc >&2
  node scripts/bundle.js >&2
  chmod +x dist/cli/main.js
  touch dist/.built
fi
