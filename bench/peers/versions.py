"""Gives the peers' versions."""

from importlib.metadata import version

from timing import answer

answer([f"{name} {version(name)}" for name in ("lalsuite", "ripplegw", "jimgw", "jax", "bilby", "cogwheel-pe")])
