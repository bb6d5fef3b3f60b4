"""A DEVS model: jobs arrive at a machine, which takes 3 units of time for each. federation.yaml
splits it in two federates, and `python workshop.py --trace -` runs it whole."""

from collections import deque

from tactus import devs


class Machine(devs.Atomic):
    job = devs.Input(devs.Job)
    done = devs.Output(devs.Job)

    def __init__(self, job_time: float) -> None:
        self.job_time = job_time
        self.waiting: deque[devs.Job] = deque()
        self.left = job_time  # of the job in hand

    def time_advance(self) -> float:
        return self.left if self.waiting else devs.NEVER

    def output(self) -> None:
        print(f"time {self.now:g}: job {self.waiting[0].id} is done")
        self.done.emit(self.waiting[0])

    def internal(self) -> None:
        self.waiting.popleft()
        self.left = self.job_time

    def external(self, elapsed: float, inputs: devs.Inputs) -> None:
        if self.waiting:
            self.left -= elapsed
        self.waiting += inputs[self.job]


class Workshop(devs.Coupled):
    def __init__(self) -> None:
        arrivals = self.add("arrivals", devs.Generator(interval=2, count=4))
        machine = self.add("machine", Machine(job_time=3))
        self.couple(arrivals.out, machine.job)


if __name__ == "__main__":
    devs.main(Workshop())
