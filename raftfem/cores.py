"""Sharing work among the cores. Only work that reads no shape may be shared; `threads.py` says why."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

_BRIEF_TURN = 2e-4
"""Seconds. A thread that writes files needs the interpreter after every write, and by default waits 5 ms for it."""
_WORTH_A_THREAD = 20_000

T = TypeVar("T")


def thread_count() -> int:
    """`RAFTFEM_THREADS`, or else the cores that this process may use, up to 8."""
    asked = os.environ.get("RAFTFEM_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def in_threads(function: Callable[..., Any], jobs: Iterable[tuple[Any, ...]]) -> list[Any]:
    """`function(*job)` for each job, in order."""
    jobs = list(jobs)
    workers = min(thread_count(), len(jobs))
    if workers <= 1:
        return [function(*job) for job in jobs]
    with ThreadPoolExecutor(workers) as pool:
        return list(pool.map(lambda job: function(*job), jobs))


def for_each(function: Callable[..., T], size: int, *items: Iterable[Any]) -> list[T]:
    """As `map`, for work on arrays of `size` numbers: on every core if that is enough to pay for the threads."""
    jobs = zip(*items, strict=True)
    return in_threads(function, jobs) if size > _WORTH_A_THREAD else [function(*job) for job in jobs]


def in_ranges(function: Callable[..., Any], count: int, *arguments: Any) -> list[Any]:
    """`function(start, stop, *arguments)` over parts of `range(count)`, a part to a thread."""
    parts = thread_count() if count > _WORTH_A_THREAD else 1
    return in_threads(function, [(count * i // parts, count * (i + 1) // parts, *arguments) for i in range(parts)])


@contextmanager
def meanwhile(function: Callable[..., object], *arguments: Any) -> Iterator[None]:
    """Calls `function` beside the block, or before it on one core. It has ended when the block is left, by any way."""
    if thread_count() == 1:
        function(*arguments)
        yield
        return
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, _BRIEF_TURN))
    try:
        with ThreadPoolExecutor(1) as pool:
            call = pool.submit(function, *arguments)
            call.add_done_callback(lambda _: sys.setswitchinterval(usual))
            yield
            call.result()
    finally:
        sys.setswitchinterval(usual)
