"""The bank in Python: its customers and tellers come and go while it runs. The door is a C model.

    build/sdk/python/python examples/bank/bank.py --verify examples/bank/bank.yaml
"""

from dataclasses import dataclass, replace

from tactus import devs
from tactus.devs import NEVER, Input, Inputs, Output

MEAN_INTERVAL, MEAN_SERVICE = 1.0, 2.25  # in minutes
MOST_TELLERS = 8
PATIENCE = 2  # one more teller opens when more than this many wait for each


@dataclass(frozen=True)
class Visit:
    """What the manager, a teller and a customer tell each other. It travels as bank.h's struct."""

    ticket: int
    desk: int
    wait: float = 0


class Customer(devs.Atomic):
    call = Input(Visit, c_type="visit")
    done = Input()
    leave = Output(Visit, c_type="visit")
    phase = "waiting"

    def time_advance(self) -> float:
        return 0 if self.phase == "leaving" else NEVER

    def external(self, elapsed: float, inputs: Inputs) -> None:
        for visit in inputs[self.call]:
            self.mark_call("note_wait")
            self.phase, self.visit = "served", replace(visit, wait=elapsed)
        if self.done in inputs:
            self.phase = "leaving"

    def output(self) -> None:
        self.leave.emit(self.visit)

    def internal(self) -> None:
        self.phase = "gone"


class Teller(devs.Atomic):
    call = Input(Visit, c_type="visit")
    done = Output()
    phase, service = "idle", NEVER

    def time_advance(self) -> float:
        return self.service

    def external(self, elapsed: float, inputs: Inputs) -> None:
        self.phase, self.service = "busy", self.exponential(MEAN_SERVICE)

    def output(self) -> None:
        self.done.emit()

    def internal(self) -> None:
        self.mark_call("write_receipt")
        self.phase, self.service = "idle", NEVER


class Manager(devs.Atomic):
    """The executive. Its transitions decide who is in the bank and who is served where, and
    `restructure` brings the network in line with that."""

    arrival = Input()
    leave = Input(Visit, c_type="visit")
    call = Output(Visit, c_type="visit")

    def __init__(self) -> None:
        self.desks = {1: 0}  # the ticket that each open one serves, or zero
        self.left: dict[int, int] = {}  # by desk: the tickets whose models are yet to be removed
        self.arrived = self.admitted = self.called = self.served = 0
        self.calling: Visit | None = None
        self.coupled: Visit | None = None
        self.total_wait, self.longest_line, self.openings = 0.0, 0, 0

    @property
    def phase(self) -> str:
        return "calling" if self.calling else "serving" if self.served < self.arrived else "empty"

    def time_advance(self) -> float:
        return 0 if self.calling else NEVER

    def external(self, elapsed: float, inputs: Inputs) -> None:
        self.arrived += len(inputs[self.arrival])
        for visit in inputs[self.leave]:
            self.desks[visit.desk], self.left[visit.desk] = 0, visit.ticket
            self.served += 1
            self.total_wait += visit.wait
        self.plan()

    def output(self) -> None:
        assert self.calling
        self.call.emit(self.calling)

    def internal(self) -> None:
        self.calling = None
        self.plan()

    def plan(self) -> None:
        """Gives a free teller the next in line, or else closes it."""
        line = self.arrived - self.called
        if line > PATIENCE * len(self.desks) and len(self.desks) < MOST_TELLERS:
            self.desks[min(set(range(1, MOST_TELLERS + 1)) - self.desks.keys())] = 0
            self.openings += 1
        for desk in sorted(desk for desk, ticket in self.desks.items() if not ticket):
            if line and not self.calling:
                self.desks[desk] = self.called = self.called + 1
                self.calling = Visit(self.called, desk)
            elif not self.calling and len(self.desks) > 1:
                del self.desks[desk]
        self.longest_line = max(self.longest_line, self.arrived - self.called)

    def restructure(self, network: devs.Coupled) -> None:
        while self.admitted < self.arrived:
            self.admitted += 1
            network.couple(network.add(f"customer[{self.admitted}]", Customer()).leave, self.leave)
        for desk in range(1, MOST_TELLERS + 1):
            teller = f"teller[{desk}]"
            if desk in self.left:
                network.remove(f"customer[{self.left.pop(desk)}]")
            if desk in self.desks and teller not in network.components:
                network.add(teller, Teller())
            if desk not in self.desks and teller in network.components:
                network.remove(teller)
        if self.calling != self.coupled:
            self.move_call(network)

    def move_call(self, network: devs.Coupled) -> None:
        """Only the two whom a call is for get to hear it."""
        if old := self.coupled:
            network.uncouple(self.call, f"teller[{old.desk}].call", f"customer[{old.ticket}].call")
        if new := self.calling:
            teller, customer = network[f"teller[{new.desk}]"], network[f"customer[{new.ticket}]"]
            network.couple(self.call, teller.call, customer.call)
            network.couple(teller.done, customer.done)
        self.coupled = self.calling


class Bank(devs.Coupled):
    def __init__(self, customers: int = 10000) -> None:
        door = self.add("door", devs.Generator(devs.Exponential(MEAN_INTERVAL), customers))
        self.manager = self.add("manager", Manager())
        self.couple(door.out, self.manager.arrival)


def report(bank: Bank) -> dict[str, float]:
    manager = bank.manager
    return {"served": manager.served, "mean_wait": manager.total_wait / max(manager.served, 1),
            "longest_line": manager.longest_line, "openings": manager.openings}


if __name__ == "__main__":
    devs.main(Bank(), summary="A bank that opens and closes tellers with the line.", report=report)
