"""Times a call as bench/measure.ts does."""

import statistics
import time
from collections.abc import Callable

ROUNDS = 7
ROUND_SECONDS = 0.2


def timed(call: Callable[[int], object]) -> float:
    """The seconds of one call: the median of several rounds, after one that warms up."""
    count = 0
    rounds = []
    for _ in range(ROUNDS + 1):
        start, first = time.perf_counter(), count
        while time.perf_counter() - start < ROUND_SECONDS:
            call(count)
            count += 1
        rounds.append((time.perf_counter() - start) / (count - first))
    return statistics.median(rounds[1:])


def wobble(count: int) -> float:
    """A factor near 1 that differs from call to call, so that nothing can be cached."""
    return 1 + 1e-5 * (count % 1000)
