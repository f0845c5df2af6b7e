"""Compiled kernels on disk: one checksummed file each, safe to share, damage or delete."""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from cohorta.errors import InputError
from cohorta.files import write_bytes

_CHECKSUM_BYTES = 32
T = TypeVar("T")


def cache_folder() -> Path:
    if chosen := os.environ.get("COHORTA_CACHE"):
        return Path(chosen)
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    return home / "cohorta"


def cached_loop(
    function: Callable[..., T],
    signature: str,
    options: Mapping[str, object],
    sources: Sequence[object],
) -> Callable[..., T]:
    store = KernelCache(function.__name__, function.__code__.co_firstlineno, signature, sources)
    function.__qualname__ = store.symbol
    dispatcher = numba.njit(no_cfunc_wrapper=True, **options)(function)
    store.serve(dispatcher, signature)
    dispatcher.disable_compile()
    return dispatcher


def cached_function(
    function: Callable[..., None],
    signature: str,
    options: Mapping[str, object],
    sources: Sequence[object],
) -> CFunc:
    store = KernelCache(signature, sources)
    function.__qualname__ = store.symbol
    compiled = CFunc(function, sigutils.normalize_signature(signature), {}, options)
    store.serve(compiled)
    return compiled


class KernelCache(NullCache):
    """Numba's cache interface for one kernel, keyed by its source, the versions and the CPU.

    Numba's own cache needs a source file, trusts a damaged entry and fails on a read-only folder.
    """

    def __init__(self, *identity: object) -> None:
        machine = cpu_target.target_context.codegen().magic_tuple()
        text = repr((identity, machine, numba.__version__, sys.version))
        self.key = hashlib.sha256(text.encode()).hexdigest()[:32]
        self.path = cache_folder() / f"{self.key}.kernel"
        # Kernels compiled by different processes must not share a symbol's name once loaded.
        self.symbol = f"kernel_{self.key}"

    def serve(self, compiler: Any, *signature: str) -> None:
        """Have Numba compile through this cache, in place of its own."""
        if not hasattr(compiler, "_cache"):
            raise AttributeError("its compilers have no _cache")
        compiler._cache = self
        with self.turn():
            compiler.compile(*signature)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Make parallel jobs wait for one compilation. The system frees a dead job's lock."""
        with ExitStack() as held:
            with suppress(OSError, ImportError):
                import fcntl

                self.path.parent.mkdir(parents=True, exist_ok=True)
                lock = held.enter_context(self.path.with_suffix(".lock").open("w"))
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            content = self.path.read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != self._checksum(payload):
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        payload = serialize.dumps(result._reduce())
        with suppress(InputError):  # an unwritable cache only costs the next run a compilation
            write_bytes(self.path, self._checksum(payload) + payload)

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.key.encode() + payload).digest()
