"""How a peer talks to the benchmark: named arguments as JSON on standard input, and a result as JSON on output."""

import json
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, TypeVar

T = TypeVar("T")
Result = dict[str, Any]


def serve(job: Callable[..., Result]) -> None:
    """Runs the job once. Arrays and tensors in its result become lists."""
    # Some peers print their progress.
    with redirect_stdout(sys.stderr):
        result = job(**json.load(sys.stdin))
    print(json.dumps(result, default=lambda array: array.tolist()))


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    value = work()
    return value, time.perf_counter() - start
