"""The M/M/1 queue of queue.c, with every model written in Python. It gives the same trace:

    build/sdk/python/python examples/queue/single_server.py --trace -
    build/tactus run examples/queue/python.yaml
"""

from collections import deque

from tactus import devs
from tactus.devs import NEVER, Input, Inputs, Job, Output


class Generator(devs.Atomic):
    out = Output(Job)

    def __init__(self, interval: float, count: int) -> None:
        self.interval, self.count = interval, count
        self.made = 0

    def start(self) -> None:
        self.wait = self.exponential(self.interval)

    def time_advance(self) -> float:
        return self.wait

    def output(self) -> None:
        self.out.emit(Job(self.made + 1, self.now))

    def internal(self) -> None:
        self.made += 1
        self.wait = self.exponential(self.interval) if self.made < self.count else NEVER


class Buffer(devs.Atomic):
    in_ = Input(Job)
    done = Input()
    out = Output(Job)

    def __init__(self) -> None:
        self.line: deque[Job] = deque()
        self.busy = False

    def time_advance(self) -> float:
        return 0 if self.line and not self.busy else NEVER

    def output(self) -> None:
        self.out.emit(self.line[0])

    def internal(self) -> None:
        self.line.popleft()
        self.busy = True

    def external(self, elapsed: float, inputs: Inputs) -> None:
        self.line += inputs[self.in_]
        if self.done in inputs:
            self.busy = False


class Processor(devs.Atomic):
    in_ = Input(Job)
    out = Output(Job)

    def __init__(self, service: float) -> None:
        self.service = service
        self.left = NEVER

    def time_advance(self) -> float:
        return self.left

    def output(self) -> None:
        self.out.emit(self.job)

    def internal(self) -> None:
        self.left = NEVER

    def external(self, elapsed: float, inputs: Inputs) -> None:
        [self.job] = inputs[self.in_]
        self.left = self.exponential(self.service)


class Transducer(devs.Atomic):
    arrived = Input(Job)
    solved = Input(Job)

    def __init__(self) -> None:
        self.times: list[float] = []

    def external(self, elapsed: float, inputs: Inputs) -> None:
        self.times += [self.now - job.created for job in inputs[self.solved]]


class Server(devs.Coupled):
    in_ = Input(Job)
    out = Output(Job)

    def __init__(self, service: float) -> None:
        buffer = self.add("buffer", Buffer())
        processor = self.add("processor", Processor(service))
        self.couple(self.in_, buffer.in_)
        self.couple(buffer.out, processor.in_)
        self.couple(processor.out, buffer.done, self.out)


class Queue(devs.Coupled):
    def __init__(self, interval: float = 100, service: float = 75, jobs: int = 1000) -> None:
        generator = self.add("generator", Generator(interval, jobs))
        server = self.add("server", Server(service))
        self.transducer = self.add("transducer", Transducer())
        self.couple(generator.out, server.in_, self.transducer.arrived)
        self.couple(server.out, self.transducer.solved)


def report(queue: Queue) -> dict[str, float] | None:
    times = queue.transducer.times
    if not times:
        return None  # another federate has the transducer
    return {"solved": len(times), "mean_time_in_system": sum(times) / len(times)}


if __name__ == "__main__":
    devs.main(Queue, parameters={"interval": 100.0, "service": 75.0, "jobs": 1000}, report=report,
              summary="Sends jobs through a queue with one server, and times them.")
