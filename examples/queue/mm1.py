"""An M/M/1 queue to experiment on. In the long run a job spends 1 / (service_rate - arrival_rate)
in the system:

    build/sdk/python/python examples/queue/mm1.py --arrival-rate 0.8 --seed 1
"""

from collections import deque

import tactus
from tactus import devs


class Server(devs.Atomic):
    in_ = devs.Input(devs.Job)

    def __init__(self, rate: float, warm_up: float) -> None:
        self.rate = rate
        self.jobs: deque[devs.Job] = deque()
        self.done_at = devs.NEVER
        self.time_in_system = devs.Tally(warm_up=warm_up)
        self.jobs_in_system = devs.TimeWeighted(warm_up=warm_up)

    def next_time(self) -> float:
        return self.done_at

    def internal(self) -> None:
        self.time_in_system.add(self.now, self.now - self.jobs.popleft().created)
        self.done_at = devs.NEVER
        self.serve()

    def external(self, elapsed: float, inputs: devs.Inputs) -> None:
        self.jobs += inputs[self.in_]
        self.serve()

    def serve(self) -> None:
        self.jobs_in_system.set(self.now, len(self.jobs))
        if self.jobs and self.done_at == devs.NEVER:
            self.done_at = self.now + self.exponential(1 / self.rate)

    def stop(self) -> None:
        tactus.report_result("time_in_system", self.time_in_system.mean)
        tactus.report_result("jobs_in_system", self.jobs_in_system.mean(self.now))


class Queue(devs.Coupled):
    def __init__(self, arrival_rate: float, service_rate: float, warm_up: float) -> None:
        if min(arrival_rate, service_rate) <= 0:
            raise SystemExit("both rates must be above zero")
        arrivals = self.add("arrivals", devs.Generator(devs.Exponential(1 / arrival_rate)))
        server = self.add("server", Server(service_rate, warm_up))
        self.couple(arrivals.out, server.in_)


if __name__ == "__main__":
    devs.main(Queue, parameters={"arrival_rate": 0.5, "service_rate": 1.0, "warm_up": 1000.0},
              until=20_000, summary="Times the jobs of an M/M/1 queue, after a warm-up.")
