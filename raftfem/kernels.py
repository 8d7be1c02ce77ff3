"""Compiling numba kernels.

Kernels release the GIL and run on the plain threads of `cores.py`. Unlike numba's own thread pools, that is safe when
the caller has threads or forks, and it compiles several times faster.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.core import event

from raftfem.kernel_cache import KernelCache
from raftfem.text import Text

_COMPILING = Text(
    "Compiling the solver for this machine; later runs reuse it.", "正在为本机编译求解器，以后运行无需再编译。"
)

F = TypeVar("F", bound=Callable[..., Any])

uint: Any = numba.uint64
"""An unsigned index spares numba its test for a negative one, which keeps loops from being vectorised."""


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow."""

    said = False

    def on_start(self, happened: Any) -> None:
        if not self.said and happened.data["dispatcher"].py_func.__module__.startswith("raftfem."):
            self.said = True
            logging.getLogger("raftfem").warning(_COMPILING)

    def on_end(self, happened: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: F) -> F:
    """Compile on first use, and keep on disk until its file or any module of raftfem that this imports changes."""
    dispatcher = _compiled(function, nogil=True)
    with suppress(OSError):
        dispatcher._cache = KernelCache(function)
    return dispatcher  # type: ignore[no-any-return]


def is_to_compile(function: Any) -> bool:
    """Whether a kernel is neither loaded nor on disk, and could be kept there."""
    return not function.signatures and isinstance(function._cache, KernelCache) and function._cache.is_empty()


def inner(function: F) -> F:
    """Part of a kernel. Python cannot call it, which spares compiling a way in."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)  # type: ignore[no-any-return]


def _compiled(function: Callable[..., Any], **options: bool) -> Any:
    """Counting references slows both compiling and running, so only a function that makes arrays does it."""
    makes_arrays = any(name.startswith(("empty", "zeros")) for name in function.__code__.co_names)
    options |= {"no_cfunc_wrapper": True, "_nrt": makes_arrays}
    return numba.njit(error_model="numpy", fastmath={"contract", "reassoc", "nsz"}, **options)(function)
