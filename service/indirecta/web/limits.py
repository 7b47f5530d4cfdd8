"""How much, and how often, one caller may send."""

import math
import time
from collections import OrderedDict
from dataclasses import dataclass

from fastapi import HTTPException

from indirecta.domain.messages import Message

MB = 1_000_000
MOST_CALLERS = 50_000


@dataclass(frozen=True)
class Limits:
    upload_mb: int = 200
    requests_per_minute: int = 12_000  # for each token
    public_requests_per_minute: int = 1_200  # for each address without one


class RateLimiter:
    """A token bucket for each caller, which holds a minute's requests."""

    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._buckets: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def spend(self, caller: str) -> None:
        now, most = time.monotonic(), self._per_minute
        left, then = self._buckets.pop(caller, (most, now))
        left = min(most, left + (now - then) * most / 60)
        self._buckets[caller] = left - 1 if left >= 1 else left, now
        if len(self._buckets) > MOST_CALLERS:
            self._buckets.popitem(last=False)
        if left < 1:
            wait = str(math.ceil((1 - left) * 60 / most))
            cause = Message("The limit is {count:,} requests a minute.", count=most)
            raise HTTPException(429, cause, {"Retry-After": wait})
