"""Every exported function is called with null and zero, by a C program made from the headers.

The other suites check each status and message. This one cannot overlook a function.
"""

import os
import re
import subprocess

from support import BUILD, FOM, SOURCE

HEADERS = [path for folder in ("rti", "fedex", "sdk")
           for path in sorted(SOURCE.glob(f"{folder}/include/tactus/*.h")) if path.name != "hook.h"]
DECLARATION = re.compile(r"^TACTUS_API\s+([^;]+?)\s*\b(tactus_\w+)\(([^()]*)\);", re.MULTILINE)
FUNCTIONS = {name: (result, parameters) for path in HEADERS
             for result, name, parameters in DECLARATION.findall(path.read_text())}

NULL_HAS_A_MEANING = [
    "evoke_for", "evoke_once", "pause_federation", "resume_federation", "set_federation_speed",
    "commit_region_modifications", "release_multiple_object_instance_names",
    "resign_federation_execution", "set_automatic_resign_directive", "set_callbacks",
    "set_interrupt_check", "wait_for_grant", "wait_until_ready"]

PRELUDE = r"""
#include <stdio.h>
#include <stdlib.h>

static tactus_federate *joined(void)
{
    tactus_federate *self = tactus_federate_new();
    const char *modules[] = {getenv("FOM"), NULL};
    tactus_setup setup = {.size = sizeof setup, .fom_modules = modules};
    if (tactus_join(self, &setup, TACTUS_FOREVER) != TACTUS_OK)
        exit(1);
    return self;
}
"""


def call(name, first="{0}"):
    """A block that prints the name, makes the call, and prints the status if there is one."""
    result, parameters = FUNCTIONS[name]
    declared = [re.sub(r"(\w+)\[\w*\]", r"*\1", each)
                for each in parameters.split(",") if each.strip() not in ("void", "...")]
    variables = "".join(f"{each} = {'{0}' if i else first};" for i, each in enumerate(declared))
    text = f"""{name}({", ".join(re.findall(r"[a-z_0-9]+", each)[-1] for each in declared)})"""
    if result == "tactus_status":
        text = f"fputs(tactus_status_name({text}), stdout)"
    return f'{{{variables} printf("\\n{name} "); fflush(stdout); {text}; }}'


def statuses(calls, folder, executive):
    includes = "".join(f"#include <tactus/{path.name}>\n" for path in HEADERS)
    (folder / "calls.c").write_text(f"{includes}{PRELUDE}int main(void) {{ {' '.join(calls)} }}")
    environment = {**os.environ, "PKG_CONFIG_PATH": str(BUILD / "packaging"), "FOM": str(FOM),
                   "TACTUS_ADDRESS": executive.address}
    done = subprocess.run("cc calls.c -o calls $(pkg-config --cflags --libs tactus-sdk) && ./calls",
                          shell=True, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-80:] + done.stderr
    return dict(line.split(" ") for line in done.stdout.splitlines() if line)


def test_the_headers_declare_just_what_is_exported():
    listed = re.findall(r" (tactus_\w+)$", (SOURCE / "packaging/symbols.txt").read_text(), re.M)
    assert set(FUNCTIONS) == set(listed)


def test_no_function_succeeds_or_crashes_on_nothing_but_null(tmp_path, executive):
    given = statuses(map(call, FUNCTIONS), tmp_path, executive)
    assert given.keys() == FUNCTIONS.keys()
    assert [name for name, status in given.items() if status == "OK"] == []


def test_a_joined_federate_survives_null_in_all_other_arguments(tmp_path, executive):
    names = [name for name, (_, parameters) in FUNCTIONS.items()
             if re.match(r"\s*(const )?tactus_federate \*\w+,", parameters)
             and name != "tactus_destroy_federation"]  # null names the caller's own
    calls = [f"{{tactus_federate *it = joined(); {call(name, 'it')} tactus_federate_free(it);}}"
             for name in names]
    given = statuses(calls, tmp_path, executive)
    assert "tactus_send_interaction" in given
    assert "ConnectionLost" not in given.values()
    assert {name for name, status in given.items() if status == "OK"} <= {
        f"tactus_{name}" for name in NULL_HAS_A_MEANING}
