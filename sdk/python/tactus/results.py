"""The named results of a run."""

import json
import math
import os
import re

from . import errors

_as_json = False
"""Whether a model's program that has --json is running."""


def report_result(name: str, value: float) -> None:
    """Appends the CSV line NAME,VALUE to the file that $TACTUS_RESULTS names, as under `tactus
    sweep`. Without that it prints "NAME: VALUE". Processes and threads may share the file."""
    if not isinstance(name, str) or not re.fullmatch(r"[^\x00-\x1f\x7f]+", name):
        raise errors.InvalidArgument(
            f"a result needs a name with no control character, not {name!r}")
    if not hasattr(value, "__float__") or not math.isfinite(value):
        raise errors.InvalidArgument(f"the result {name} is {value!r}, not a finite number")
    digits = repr(float(value)).removesuffix(".0")
    path = os.environ.get("TACTUS_RESULTS")
    if not path:
        print(json.dumps({"result": name, "value": float(value)}) if _as_json
              else f"{name}: {digits}", flush=True)
        return
    cell = '"' + name.replace('"', '""') + '"' if re.search(r'[,"]|^ | $', name) else name
    try:
        # The line goes out in one write, so that those of several processes do not mix.
        with open(path, "ab") as file:
            file.write(f"{cell},{digits}\n".encode())
    except OSError as error:
        raise errors.CouldNotOpenFile(
            f"cannot write the result {name} to {path}: {error.strerror}") from None
