#!/usr/bin/env bash
# Formatting, lints and types, of tests and tools too.
set -euo pipefail
cd "$(dirname "$0")/.."
bash build.sh
cargo fmt --all --check
cargo clippy --locked --workspace --all-targets -- -D warnings
node_modules/.bin/biome ci --error-on-warnings
node_modules/.bin/tsc --noEmit
node_modules/.bin/tsc --noEmit -p bench
