"""How much search is allowed, and how much of it is spent."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from carprs.model.options import Options


class Budget:
    """A limit on time, cycles, both or neither, and a clock that runs only when told to."""

    def __init__(self, options: Options) -> None:
        self.time_limit = options.time_limit
        self.cycle_limit = options.cycles
        self.cycles = 0
        self.extensions = 0
        self._spent = 0.0
        self._since: float | None = None

    @contextmanager
    def running(self) -> Iterator[None]:
        self._since = time.monotonic()
        try:
            yield
        finally:
            self._spent, self._since = self.elapsed, None

    def extended_by(self, more: Options) -> Options:
        """The limits that `more` sets, counted on from the present ones."""
        seconds = max(self.elapsed, self.time_limit or 0)
        cycles = max(self.cycles, self.cycle_limit or 0)
        return Options(
            time_limit=None if more.time_limit is None else seconds + more.time_limit,
            cycles=None if more.cycles is None else cycles + more.cycles,
        )

    def change_to(self, limits: Options) -> None:
        """New limits for the whole search, what is spent included."""
        self.time_limit, self.cycle_limit = limits.time_limit, limits.cycles
        self.extensions += 1

    def charge(self, seconds: float) -> None:
        self._spent += seconds

    @property
    def elapsed(self) -> float:
        since = self._since
        return self._spent + (0 if since is None else time.monotonic() - since)

    @property
    def seconds_left(self) -> float | None:
        return None if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    @property
    def exhausted(self) -> Literal["cycles", "time_limit"] | None:
        """The limit that has been reached, if any."""
        if self.cycle_limit is not None and self.cycles >= self.cycle_limit:
            return "cycles"
        return "time_limit" if self.seconds_left == 0 else None
