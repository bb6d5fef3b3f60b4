"""The water tank in Python. It gives the signals and the trace of the C one:

    build/sdk/python/python examples/water-tank/water_tank.py --leak 0.05 --plot tank.svg
"""

from tactus import devs, hybrid
from tactus.hybrid import Crossing, SignalInput, SignalOutput, Values


class Tank(hybrid.Part):
    """With no `signals` method, its output is its state."""

    inflow = SignalInput()
    level = SignalOutput()
    initial_state = [0.0]

    def __init__(self, outflow: float, leak: float) -> None:
        self.outflow, self.leak = outflow, leak

    def derivatives(self, time: float, state: Values, inputs: Values) -> list[float]:
        [level], [inflow] = state, inputs
        return [inflow - self.outflow - self.leak * level]


class Controller(devs.Atomic):
    """An ordinary DEVS atomic, which answers each input at once."""

    full = devs.Input()
    empty = devs.Input()
    opening = devs.Output(float)

    def __init__(self) -> None:
        self.answer: float | None = None
        self.switches: list[float] = []

    def time_advance(self) -> float:
        return devs.NEVER if self.answer is None else 0

    def external(self, elapsed: float, inputs: devs.Inputs) -> None:
        self.answer = 1.0 if self.empty in inputs else 0.0

    def output(self) -> None:
        assert self.answer is not None
        self.opening.emit(self.answer)

    def internal(self) -> None:
        self.answer = None
        self.switches.append(self.now)


class WaterTank(devs.Coupled, kind="water-tank"):
    level = SignalOutput()
    valve = SignalOutput()

    def __init__(self, inflow: float = 0.3, outflow: float = 0.1, leak: float = 0) -> None:
        valve = self.add("valve", hybrid.Hold(1))
        source = self.add("source", hybrid.Gain(inflow))
        tank = self.add("tank", Tank(outflow, leak))
        full = self.add("full", hybrid.Threshold(1, Crossing.RISING))
        empty = self.add("empty", hybrid.Threshold(0, Crossing.FALLING))
        controller = self.add("controller", Controller())
        self.couple(valve.out, source.in_, self.valve)
        self.couple(source.out, tank.inflow)
        self.couple(tank.level, full.in_, empty.in_, self.level)
        self.couple(full.out, controller.full)
        self.couple(empty.out, controller.empty)
        self.couple(controller.opening, valve.in_)


def report(results: hybrid.Results) -> dict[str, object] | None:
    controller = results.model["controller"]
    return {"switches": controller.switches} if controller.runs_here else None


if __name__ == "__main__":
    hybrid.main(WaterTank, parameters={"inflow": 0.3, "outflow": 0.1, "leak": 0}, until=100,
                summary="Fills a tank to 1 m, lets it drain, and lists the times of the switches.",
                report=report)
