"""Writes test/fixtures/migrating.json: the peers' values of the rows of docs/migrating.md.

phentax needs Python 3.12, and riroriro's own requirements for its build no longer install:

    python3.12 -m venv /tmp/peers
    /tmp/peers/bin/pip install ripplegw==0.4.1 jimgw==0.5.2 phentax==1.0.1 setuptools
    /tmp/peers/bin/pip install --no-deps --no-build-isolation riroriro==1.0.2
    /tmp/peers/bin/python test/peers/migrating

It takes some minutes, most of them in compiling phentax. Run it after a change to the page's definitions.
"""

import json
import os

# Before ripple is imported, which builds its tables at once.
os.environ["JAX_ENABLE_X64"] = "1"

import of_jim
import of_phentax
import of_ripple
import of_riroriro
from page import ROOT, Rows, stored

PACKAGES = {"ripple": of_ripple, "Jim": of_jim, "phentax": of_phentax, "riroriro": of_riroriro}


def lines_of(rows: Rows) -> str:
    """A row a line."""
    lines = [
        f"{json.dumps(key)}:{json.dumps([stored(value) for value in values], separators=(',', ':'), allow_nan=False)}"
        for key, values in rows.items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}"


packages = [f'"{name}":{lines_of(module.rows())}' for name, module in PACKAGES.items()]
(ROOT / "test/fixtures/migrating.json").write_text("{\n" + ",\n".join(packages) + "\n}\n")
