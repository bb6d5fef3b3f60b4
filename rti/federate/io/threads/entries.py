#!/usr/bin/env python3
"""Writes the exported entry of each function that takes a federate and returns a status.

An entry takes the federate's lock, if it has one, around the function in the sources, whose symbol
becomes NAME.unlocked. So no service can forget the lock, and the library's own calls skip it.

Usage: entries.py RENAMES.h ENTRIES.c DEPFILE FOLDER_OF_HEADERS
"""

import re
import sys
from pathlib import Path

DECLARATION = re.compile(
    r"TACTUS_API\s+tactus_status\s+(\w+)\(\s*(tactus_federate \*federate\b[^;]*)\);")
# These two are the lock.
UNWRAPPED = ("tactus_lock_federate", "tactus_unlock_federate")

ENTRY = """
__asm__(".hidden {name}.unlocked");
static tactus_status locked_{name}({parameters}) __asm__("{name}.locked");
TACTUS_API tactus_status entry_{name}({parameters}) __asm__("{name}");

__attribute__((noinline)) static tactus_status locked_{name}({parameters})
{{
    tactus_status status_of_call;
    tac_enter(federate);
    do
        status_of_call = {name}({arguments});
    while (!tac_end_call(federate, &status_of_call));
    return status_of_call;
}}

tactus_status entry_{name}({parameters})
{{
    if (federate && federate->threads)
        return locked_{name}({arguments});
    return {name}({arguments});
}}
"""


def main(renames: Path, entries: Path, depfile: Path, folder: Path) -> None:
    headers = sorted(folder.glob("*.h"))
    renamed = ["#include <tactus/tactus.h>\n"]
    defined = ['#include "federate/io/threads/lock.h"\n']
    for header in headers:
        text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)
        for name, parameters in DECLARATION.findall(text):
            if name in UNWRAPPED:
                continue
            arguments = ", ".join(re.findall(r"(\w+)(?:\[\w*\])?\s*(?:,|$)", parameters))
            renamed.append(f'__typeof__({name}) {name} __asm__("{name}.unlocked");\n')
            defined.append(ENTRY.format(name=name, parameters=parameters, arguments=arguments))
    renames.write_text("".join(renamed))
    entries.write_text("".join(defined))
    escaped = (re.sub(r"([ #])", r"\\\1", str(path)) for path in headers)
    depfile.write_text(f"{renames}: {' '.join(escaped)}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
