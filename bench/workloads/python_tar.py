"""The tar workload of tactus-bench, with every federate in Python.

    build/sdk/python/python bench/workloads/python_tar.py --federates 4 --messages 2

The lookahead is 1. At each step a federate sends its 64-byte interactions, stamped 20 ahead, and
advances by 20. All the others receive them, and check the count at each grant.
"""

import argparse
import json
import multiprocessing
import sys
import time
from multiprocessing.connection import Connection
from typing import Any

import tactus

STEP, WARM_UP_SECONDS = 20.0, 0.2
PAYLOAD = bytes(60)  # and a count of four bytes
FOM = """<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010"><interactions>
<interactionClass><name>HLAinteractionRoot</name>
<interactionClass><name>Stamped</name><order>TimeStamp</order>
<parameter><name>data</name><dataType>HLAopaqueData</dataType></parameter>
</interactionClass></interactionClass></interactions></objectModel>"""


def run_federate(number: int, options: Any, pipe: Connection) -> None:
    """The first federate keeps the clock, and ends the run."""
    received = step = first = 0
    fom = tactus.Fom()
    fom.load_text(FOM)

    def count(interaction: tactus.Interaction) -> None:
        nonlocal received
        received += interaction["data"] == PAYLOAD

    with tactus.join(f"f{number}", address=pipe.recv(), federation="tar", fom=fom, lookahead=1,
                     roster=[f"f{i}" for i in range(options.federates)]) as federate:
        federate.publish_interaction_class("Stamped")
        federate.subscribe_interaction_class("Stamped", handler=count)
        federate.wait_until_ready()
        timing, since = number == 0, time.perf_counter()
        while True:
            step += 1
            for _ in range(options.messages):
                federate.send_interaction("Stamped", {"data": PAYLOAD}, step * STEP)
            federate.advance_to(step * STEP)
            if received != step * options.messages * (options.federates - 1):
                sys.exit(f"f{number} has {received} interactions after {step} steps")
            if timing:
                elapsed = time.perf_counter() - since
                if not first and elapsed > WARM_UP_SECONDS:
                    first, since = step, time.perf_counter()
                elif first and elapsed > options.seconds:
                    pipe.send((step - first) / elapsed)
                    federate.end_run_at((step + 2) * STEP)
                    timing = False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--federates", type=int, default=4)
    parser.add_argument("--messages", type=int, default=2, help="from each federate at each step")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--json", action="store_true")
    options = parser.parse_args()
    if options.federates < 1 or options.messages < 0:
        parser.error("it takes one or more federates, and zero or more messages")
    pipes = [multiprocessing.Pipe() for _ in range(options.federates)]
    processes = [multiprocessing.Process(target=run_federate, args=(i, options, far), daemon=True)
                 for i, (_, far) in enumerate(pipes)]
    for process in processes:  # before the executive has a thread
        process.start()
    with tactus.Executive("127.0.0.1:0") as executive:
        for near, _ in pipes:
            near.send(executive.address)
        for process in processes:
            process.join()
    ok = all(process.exitcode == 0 for process in processes)
    rate = pipes[0][0].recv() if ok else 0
    print(json.dumps({"ok": ok, "rate": rate}) if options.json else f"{rate:.0f} steps a second")
    return 0 if ok else 1


if __name__ == "__main__":
    sys.exit(main())
