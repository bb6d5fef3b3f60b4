#!/usr/bin/env python3
"""Writes the exported entry of each function that takes a federate and returns a status.

An entry takes the federate's lock, if it has one, around the function in the sources, whose symbol
becomes NAME.unlocked. So no service can forget the lock, and the library's own calls skip it.
While a manager asks for that, or the federate is traced, an entry also reports the call, with
DESCRIBE.h. A trace reads the arguments first, since the call may end what they name.
While the federate is being profiled, an entry tells the probe of the call and of its return.

Usage: entries.py RENAMES.h ENTRIES.c DEPFILE FOLDER_OF_HEADERS DESCRIBE.h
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

{reported}
__attribute__((noinline)) static tactus_status locked_{name}({parameters})
{{
    tactus_status status_of_call;
    tac_enter(federate);
    do {{
        TAC_PROBE(federate, TAC_PROBE_CALL, NULL);
        status_of_call = {inner}({arguments});
        if (!federate->threads->lack)
            TAC_PROBE(federate, TAC_PROBE_RETURN, NULL);
    }} while (!tac_end_call(federate, &status_of_call));
    return status_of_call;
}}

__attribute__((cold, noinline)) static tactus_status probed_{name}({parameters})
{{
    TAC_PROBE(federate, TAC_PROBE_CALL, NULL);
    tactus_status status_of_call = {inner}({arguments});
    TAC_PROBE(federate, TAC_PROBE_RETURN, NULL);
    return status_of_call;
}}

tactus_status entry_{name}({parameters})
{{
    if (federate && federate->threads)
        return locked_{name}({arguments});
    if (federate && federate->probe)
        return probed_{name}({arguments});
{branch}    return {name}({arguments});
}}
"""

REPORTED = """
__attribute__((noinline)) static tactus_status reported_{name}({parameters})
{{
    char *text_of_call = NULL;
    if (federate->trace) {{
        {describer}(federate, TAC_BEFORE_CALL{rest});
        text_of_call = federate->trace->call;
    }}
    tactus_status status_of_call = {name}({arguments});
    if (federate->reporting && !(federate->threads && federate->threads->lack)) {{
        if (federate->trace)
            federate->trace->call = text_of_call;
        size_t said = federate->outbox.size;
        {describer}(federate, status_of_call{rest});
        if (federate->outbox.size != said && !federate->lost)
            tac_commit(federate);
    }}
    free(text_of_call);
    return status_of_call;
}}
"""

BRANCH = """    if (federate && federate->reporting)
        return reported_{name}({arguments});
"""


def entry_of(name: str, parameters: str, described: str) -> str:
    arguments = ", ".join(re.findall(r"(\w+)(?:\[\w*\])?\s*(?:,|$)", parameters))
    words = {"name": name, "parameters": parameters, "arguments": arguments,
             "rest": arguments.removeprefix("federate"),
             "describer": name.replace("tactus_", "tac_describe_", 1)}
    if f" {words['describer']}(" not in described:
        return ENTRY.format(inner=name, reported="", branch="", **words)
    return ENTRY.format(inner=f"reported_{name}", reported=REPORTED.format(**words),
                        branch=BRANCH.format(**words), **words)


def main(renames: Path, entries: Path, depfile: Path, folder: Path, describe: Path) -> None:
    described = describe.read_text()
    headers = sorted(folder.glob("*.h"))
    renamed = [described]
    defined = ['#include "federate/core/io.h"\n#include "federate/io/threads/lock.h"\n'
               '#include "federate/services/invocations.h"\n']
    for header in headers:
        text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)
        for name, parameters in DECLARATION.findall(text):
            if name in UNWRAPPED:
                continue
            renamed.append(f'__typeof__({name}) {name} __asm__("{name}.unlocked");\n')
            defined.append(entry_of(name, parameters, described))
    renames.write_text("".join(renamed))
    entries.write_text("".join(defined))
    escaped = (re.sub(r"([ #])", r"\\\1", str(path)) for path in headers)
    depfile.write_text(f"{renames}: {' '.join(escaped)}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
