"""Statistics for a model to keep as attributes, with which they are saved. Each leaves out what
happens before the time `warm_up`. They give the numbers that those of the C library give."""

import bisect
import math

from .. import errors


class _Measure:
    def __init__(self, warm_up: float) -> None:
        if not 0 <= warm_up < math.inf:
            raise errors.InvalidArgument(
                f"the warm-up time is finite, and zero or more, not {warm_up!r}")
        self.warm_up = warm_up

    def _check(self, time: float, value: float) -> None:
        if not (math.isfinite(time) and math.isfinite(value)):
            raise errors.InvalidArgument(f"a {type(self).__name__} takes finite times and values, "
                                         f"not {time!r} and {value!r}")


class Tally(_Measure):
    """Of separate observations, such as waiting times. What too few cannot give is NaN."""

    def __init__(self, *, warm_up: float = 0) -> None:
        super().__init__(warm_up)
        self.count = 0
        self.least = self.most = math.nan
        self._mean = self._squares = 0.0

    def add(self, time: float, value: float) -> None:
        """Takes an observation that was made at `time`."""
        self._check(time, value)
        if time < self.warm_up:
            return
        self.least = min(self.least, value) if self.count else value
        self.most = max(self.most, value) if self.count else value
        self.count += 1
        distance = value - self._mean
        self._mean += distance / self.count
        self._squares += distance * (value - self._mean)

    @property
    def mean(self) -> float:
        return self._mean if self.count else math.nan

    @property
    def deviation(self) -> float:
        """The sample's standard deviation."""
        return math.sqrt(self._squares / (self.count - 1)) if self.count > 1 else math.nan


class TimeWeighted(_Measure):
    """Of a value that holds until it is set again, such as the length of a queue. It is `value`
    from time zero."""

    def __init__(self, value: float = 0, *, warm_up: float = 0) -> None:
        super().__init__(warm_up)
        self._check(0, value)
        self.value = value
        self._changed = self._duration = self._mean = self._squares = 0.0

    def _held_until(self, time: float) -> tuple[float, float, float]:
        if not self._changed <= time < math.inf:
            raise errors.InvalidArgument(f"a TimeWeighted that was set at {self._changed!r} needs "
                                         f"a finite time from then on, not {time!r}")
        held = time - max(self._changed, self.warm_up)
        if held <= 0:
            return self._duration, self._mean, self._squares
        distance, duration = self.value - self._mean, self._duration + held
        share = held / duration
        return (duration, self._mean + distance * share,
                self._squares + self._duration * share * distance * distance)

    def set(self, time: float, value: float) -> None:
        """Gives it a value from `time` on."""
        self._check(time, value)
        self._duration, self._mean, self._squares = self._held_until(time)
        self._changed, self.value = time, value

    def mean(self, until: float) -> float:
        """The mean from the warm-up time to `until`; NaN if that is no time."""
        duration, mean, _ = self._held_until(until)
        return mean if duration else math.nan

    def deviation(self, until: float) -> float:
        """The standard deviation over the same time."""
        duration, _, squares = self._held_until(until)
        return math.sqrt(squares / duration) if duration else math.nan


class Histogram(_Measure):
    """Counts observations in bins of equal width. `counts[i]` has those from `edges[i]` up to, but
    not including, `edges[i + 1]`. `below` and `above` count the rest."""

    def __init__(self, low: float, high: float, bins: int, *, warm_up: float = 0) -> None:
        super().__init__(warm_up)
        if not 0 < high - low < math.inf or not hasattr(bins, "__index__") or bins < 1:
            raise errors.InvalidArgument("a Histogram needs finite low < high and a whole number "
                                         f"of bins above zero, not {low!r}, {high!r} and {bins!r}")
        self.edges = [low + (high - low) * i / bins for i in range(bins)] + [float(high)]
        self.counts = [0] * bins
        self.below = self.above = 0

    def add(self, time: float, value: float) -> None:
        """Takes an observation that was made at `time`."""
        self._check(time, value)
        if time < self.warm_up:
            return
        if value < self.edges[0]:
            self.below += 1
        elif value >= self.edges[-1]:
            self.above += 1
        else:
            self.counts[bisect.bisect_right(self.edges, value) - 1] += 1
