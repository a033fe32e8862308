#!/usr/bin/env bash
# Installs the Python packages that the benchmarks and comparisons measure against, in bench/.venv.
set -euo pipefail
cd "$(dirname "$0")/../bench"
if ! cmp -s requirements.txt .venv/requirements.txt; then
  echo "peers: installing from PyPI (a few minutes the first time)" >&2
  python3 -m venv .venv
  .venv/bin/pip install --quiet --requirement requirements.txt >&2
  cp requirements.txt .venv/
fi
