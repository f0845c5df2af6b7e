"""Room on Python's stack for deep expressions, taken only while they are being worked on."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

# SymPy spends a dozen frames on each level of the deepest expression that a file may hold.
_FRAMES = 6000

_lock = Lock()
_limits: list[int] = []  # as each call in progress, in any thread, found it


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise the recursion limit, and give the caller's own back afterwards."""
    with _lock:
        _limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits[0], _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits.pop())
