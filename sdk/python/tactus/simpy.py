"""Runs a SimPy environment as a federate."""

import heapq
import math
from collections import deque
from collections.abc import Callable
from typing import Any

import simpy

from . import errors
from ._convert import Names
from .enums import Order
from .federate import Federate
from .messages import Message


class Adapter:
    """Keeps an environment's clock in step with the federation's.

    The federate must be constrained, and regulate if it sends. Processes send through it as usual,
    at `environment.now` plus its lookahead or later.
    """

    def __init__(self, federate: Federate, environment: simpy.Environment) -> None:
        self.federate = federate
        self.environment = environment
        self._arrived: deque[tuple[simpy.Store, Message]] = deque()
        self._advancing = False
        self._rounds = False  # whether the federation has a resolution

    def interactions(self, interaction_class: str) -> simpy.Store:
        """Subscribes to the class. Each interaction is put in the returned store, at its time."""
        store = simpy.Store(self.environment)
        self.federate.subscribe_interaction_class(interaction_class, handler=self._filler(store))
        return store

    def reflections(self, object_class: str, attributes: Names | None = None) -> simpy.Store:
        """The same for the updates of a class's objects."""
        store = simpy.Store(self.environment)
        self.federate.subscribe_object_class_attributes(object_class, attributes,
                                                        handler=self._filler(store))
        return store

    def run(self, until: float | simpy.Event | None = None) -> Any:
        """Takes the place of `environment.run`, and may be called again to go on.

        It also returns at the end of the federation's run, and when no event is left here and none
        can come. Given an event that has happened by then, it returns the event's value.
        """
        environment = self.environment
        goal = until if isinstance(until, simpy.Event) else None
        self._rounds = self.federate.query_resolution() is not None
        end = self._rounded(math.inf if until is None or goal is not None else until)
        if end < environment.now:
            raise errors.LogicalTimeAlreadyPassed(f"until is {end}, and now is {environment.now}")
        self.federate.wait_until_ready()
        if self._next_time() < self.federate.time:
            raise errors.LogicalTimeAlreadyPassed(
                f"the environment has an event at {environment.peek()}, but the federate is at "
                f"{self.federate.time}: make it with initial_time=federate.time")
        while goal is None or not goal.processed:
            if not self._advancing and self._next_time() <= self.federate.time < end:
                environment.step()
            elif (not self._advancing and self.federate.time >= end) or not self._advance(end):
                return None
        return goal.value

    def _filler(self, store: simpy.Store) -> Callable[[Message], None]:
        def arrive(message: Message) -> None:
            if message.sent_order is Order.TIMESTAMP and message.received_order is Order.RECEIVE:
                raise errors.TimeConstrainedIsNotEnabled(
                    f"{message} came out of order: the adapter needs a constrained federate")
            self._arrived.append((store, message))

        return arrive

    def _advance(self, end: float) -> bool:
        """Goes to the next event, here or from outside. False if there will be none."""
        try:
            if not self._advancing:
                # Steps keep exchanges with no delay in the same order in every run.
                self.federate.next_step_request(min(self._next_time(), end))
                self._advancing = True
            granted = self.federate.wait_for_grant()
        except errors.EndOfRun:
            self._advancing = False
            self._set_clock(self.federate.query_end_time() or 0)
            return False
        self._advancing = False
        if granted < math.inf:
            self._set_clock(granted)
            self._gather_events(granted)
        while self._arrived:
            store, message = self._arrived.popleft()
            store.put(message)
        return granted < math.inf

    def _rounded(self, time: float) -> float:
        return self.federate.round_time(time) if self._rounds and 0 < time < math.inf else time

    def _next_time(self) -> float:
        """Moves the next event to a time that can be granted. SimPy has no public way to."""
        queue = self.environment._queue
        while (rounded := self._rounded(time := self.environment.peek())) != time:
            heapq.heapreplace(queue, (rounded, *queue[0][1:]))
        return rounded

    def _gather_events(self, time: float) -> None:
        """Moves all events of the instant to it, so that they come before its messages."""
        queue, due = self.environment._queue, []
        while self._rounds and self._rounded(self.environment.peek()) == time:
            due.append(heapq.heappop(queue))
        for entry in due:
            heapq.heappush(queue, (time, *entry[1:]))

    def _set_clock(self, time: float) -> None:
        # SimPy's only public way is a timeout, and now + (time - now) may round to another time.
        self.environment._now = max(time, self.environment.now)
