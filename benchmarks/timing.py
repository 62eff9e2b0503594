"""Timing contestants in turn, and the memory that a call allocates."""

import math
import time
import tracemalloc

import numpy as np


def seconds(call):
    """How long one call takes, and what it returns."""
    start = time.perf_counter()
    value = call()
    return time.perf_counter() - start, value


def take_turns(calls, rounds, at_least=0.05, warm=(), patience=math.inf):
    """Warm up all calls but those named in `warm`, then time each once a round.

    A quick call is repeated for `at_least` seconds. After two rounds, no other starts once
    `patience` seconds have passed. Returns each one's seconds per call in every round, and each
    one's value.
    """
    values = {name: call() for name, call in calls.items() if name not in warm}
    times, start = {name: [] for name in calls}, time.perf_counter()
    for done in range(rounds):
        if done >= 2 and time.perf_counter() - start > patience:
            break
        for name, call in calls.items():
            spent, count = 0.0, 0
            while count == 0 or spent < at_least:
                once, values[name] = seconds(call)
                spent, count = spent + once, count + 1
            times[name].append(spent / count)
    return {name: np.array(own) for name, own in times.items()}, values


def peak_bytes(call):
    """The most that Python, NumPy and numba had allocated at once during the call."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
