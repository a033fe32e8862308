"""Prints the peers' versions."""

import json
from importlib.metadata import version

print(json.dumps({f"{name} {version(name)}": 0 for name in ("lalsuite", "ripplegw", "jimgw", "jax", "bilby", "cogwheel-pe")}))
