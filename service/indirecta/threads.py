"""Work on several cores. NumPy and Arrow let other threads run while they calculate."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

THREADS = min(os.cpu_count() or 1, 4)

T = TypeVar("T")


def in_threads(jobs: Iterable[Callable[[], T]]) -> Iterator[T]:
    """The results in order. A few are worked out on other cores while the caller deals with one."""
    pool, waiting = ThreadPoolExecutor(THREADS), deque[Future[T]]()
    try:
        for job in jobs:
            waiting.append(pool.submit(job))
            if len(waiting) > THREADS:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
