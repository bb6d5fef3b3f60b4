"""The `tactus` command that pip installs: it hands over to the program beside this file."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    # A federation file's `python` is then the one that has this package, activated or not.
    os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()])
    # Python ignores these two, and the program would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    program = str(Path(__file__).with_name("tactus"))
    os.execv(program, [program, *sys.argv[1:]])
