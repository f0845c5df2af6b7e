"""Numba compilation, cached on disk, of hand-written loops and of generated source."""

import math
from collections.abc import Callable, Sequence
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba
from numba.core import sigutils
from numba.core.ccallback import CFunc

from cohorta.compiler import intrinsics
from cohorta.compiler.kernel_cache import KernelCache
from cohorta.models.codegen import ELEMENTARY, indented

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}

subroutine = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
"""Decorates a function that only kernels call."""


def kernel(signature: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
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

    def decorate(function: Any) -> Callable[..., Any]:
        @cache
        def compiled() -> Any:
            callees = [getattr(value, "py_func", None) for value in function.__globals__.values()]
            files = {f.__code__.co_filename for f in (function, *callees) if f is not None}
            store = KernelCache(function.__name__, signature, _sources(*files))
            function.__qualname__ = f"kernel_{store.key}"
            dispatcher = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
            dispatcher._cache = store
            with store.turn():
                dispatcher.compile(signature)
            dispatcher.disable_compile()
            return dispatcher

        return wraps(function)(lambda *arguments: compiled()(*arguments))

    return decorate


def generated_kernel(arguments: dict[str, str], body: Sequence[str]) -> int:
    """Compile generated lines as a C function, and give its address for `call_address`.

    `arguments` maps each name to `float64`, `int64` or `CPointer(float64)`.
    """
    source = "\n".join([f"def kernel({', '.join(arguments)}):", *indented([*body, "return"])])
    return int(_compiled_source(source, f"void({', '.join(arguments.values())})").address)


@cache
def _compiled_source(source: str, signature: str) -> Any:
    store = KernelCache(source, signature, _sources())
    namespace = {name: getattr(math, name) for name in ELEMENTARY}
    namespace.update(exp=intrinsics.exp, __name__=__name__)
    exec(source, namespace)
    # Kernels compiled by different processes must not share a symbol's name once loaded.
    namespace["kernel"].__qualname__ = f"kernel_{store.key}"
    function = CFunc(namespace["kernel"], sigutils.normalize_signature(signature), {}, _OPTIONS)
    function._cache = store
    with store.turn():
        function.compile()
    return function


def _sources(*files: str) -> list[bytes]:
    return sorted(Path(name).read_bytes() for name in {*files, __file__, intrinsics.__file__})
