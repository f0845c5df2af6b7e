"""Numba compilation, cached on disk, of hand-written loops and of generated source."""

import math
import os
import warnings
from collections.abc import Callable, Sequence
from functools import cache, wraps
from pathlib import Path
from typing import ParamSpec, Protocol, TypeVar

import numba

from cohorta.compiler import intrinsics
from cohorta.models.codegen import ELEMENTARY, indented

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}

subroutine = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
"""Decorates a function that only kernels call."""

# The cache rests on Numba's private names, which any of its releases may change.
_CHANGED = (ImportError, AttributeError, TypeError)
_WARNED: list[Exception] = []

P = ParamSpec("P")
T = TypeVar("T")


class Compiled(Protocol):
    address: int


def kernel(signature: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Decorate a loop for Numba to compile at its first call, or to load from Cohorta's cache.

    Parameters
    ----------
    signature : str
        In Numba's notation.

    Returns
    -------
    callable
        The decorator.

    Examples
    --------
    >>> import cohorta
    >>> import numpy as np
    >>> squares = cohorta.kernel("f8(f8[::1])")(lambda x: (x * x).sum())
    >>> squares(np.array([3.0, 4.0]))
    25.0
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @cache
        def compiled() -> Callable[P, T]:
            callees = [getattr(value, "py_func", None) for value in function.__globals__.values()]
            files = {f.__code__.co_filename for f in (function, *callees) if f is not None}
            # Without a file to watch, as in a notebook, a stored kernel could be another's.
            if not all(map(os.path.isfile, files)) or function.__closure__:
                return numba.njit(signature, **_OPTIONS)(function)
            try:
                from cohorta.compiler.kernel_cache import cached_loop

                return cached_loop(function, signature, _OPTIONS, _sources(*files))
            except _CHANGED as error:
                _warn_of(error)
                return numba.njit(signature, **_OPTIONS)(function)

        return wraps(function)(lambda *arguments, **named: compiled()(*arguments, **named))

    return decorate


def generated_kernel(arguments: dict[str, str], body: Sequence[str]) -> int:
    """Compile generated lines as a C function, and give its address for `call_address`.

    `arguments` maps each name to `float64`, `int64` or `CPointer(float64)`.
    """
    source = "\n".join([f"def kernel({', '.join(arguments)}):", *indented([*body, "return"])])
    return int(_compiled_source(source, f"void({', '.join(arguments.values())})").address)


@cache
def _compiled_source(source: str, signature: str) -> Compiled:
    namespace = {name: getattr(math, name) for name in ELEMENTARY}
    namespace.update(exp=intrinsics.exp, __name__=__name__)
    exec(source, namespace)
    try:
        from cohorta.compiler.kernel_cache import cached_function

        return cached_function(namespace["kernel"], signature, _OPTIONS, [source, *_sources()])
    except _CHANGED as error:
        _warn_of(error)
        return numba.cfunc(signature, **_OPTIONS)(namespace["kernel"])


def _warn_of(error: Exception) -> None:
    if not _WARNED:
        _WARNED.append(error)
        warnings.warn(
            f"Numba {numba.__version__} does not fit Cohorta's cache of kernels ({error}), so each "
            "run compiles afresh. The results are the same.",
            stacklevel=2,
        )


def _sources(*files: str) -> list[bytes]:
    paths = map(Path, {*files, __file__, intrinsics.__file__})
    return sorted(path.read_bytes() for path in paths)
