"""Times calls as bench/measure.ts does, a round at a time when it asks."""

import json
import sys
import time
from collections.abc import Callable

ROUND_SECONDS = 0.1

Call = Callable[[int], object]


def answer(value: object) -> None:
    print("\nanswer:", json.dumps(value), flush=True)


def serve(calls: dict[str, Call], units: dict[str, int] | None = None, results: dict[str, list[float]] | None = None) -> None:
    """Answers each name on standard input with the seconds of one unit. A call does one, or `units` of them.

    `results` has what each peer computed for one source, so that ours can be checked against it.
    """
    answer({"names": list(calls), "results": results or {}})
    count = 0
    for line in sys.stdin:
        name = line.strip()
        start, first = time.perf_counter(), count
        while time.perf_counter() - start < ROUND_SECONDS:
            calls[name](count)
            count += 1
        answer((time.perf_counter() - start) / (count - first) / (units or {}).get(name, 1))


def wobble(count: int) -> float:
    """A factor near 1 that differs from call to call, so that nothing can be cached."""
    return 1 + 1e-5 * (count % 1000)
