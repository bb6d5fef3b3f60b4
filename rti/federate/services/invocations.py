#!/usr/bin/env python3
"""Writes a function for each service and callback, which describes a call to it for the MOM
and for a trace.

That of the service tactus_NAME is tac_describe_NAME, and takes the status and the call's arguments.
That of a callback is tac_describe_callback_NAME. A type that this does not know fails the build,
but for the calls that are only traced, which leave such an argument out.

Usage: invocations.py DESCRIBE.h DESCRIBE.c DEPFILE FOLDER_OF_HEADERS
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

FEDERATION, DECLARATION, OBJECTS, OWNERSHIP, TIME, REGIONS, SUPPORT = range(7)
# The headers that have services. The helpers count as the services that they call.
HEADERS = ("federation", "save", "declaration", "objects", "ownership", "time_management",
           "regions", "transport", "advisories", "helpers", "directed", "switches")
# A tap would have a line for each event of the whole federation.
UNTRACED_HEADERS = ("tap",)
# The first pattern that a name has gives its group in the standard.
GROUPS = (
    (SUPPORT, r"^get_|^set_|^normalize_|_switch$"),
    (REGIONS, r"region"),
    (OWNERSHIP, r"ownership|divestiture|_owned_"),
    (FEDERATION, r"federat|synchroniz|connection|join|ready"),
    (DECLARATION, r"publish|subscribe|_registration_|turn_interactions"),
    (TIME, r"time|advance|grant|next_|flush|retract|asynchronous|lookahead|order_type|galt|lits"
           r"|step|resolution|end_run"),
    (OBJECTS, r""))
KINDS = {"bool": "BOOLEAN", "double": "REAL", "text": "TEXT", "tactus_time": "TIME",
         "tactus_bytes": "BYTES", "tactus_range": "RANGE", "tactus_retraction": "RETRACTION",
         "tactus_attribute_value": "ATTRIBUTE_VALUE", "tactus_parameter_value": "PARAMETER_VALUE",
         "tactus_attribute_region": "ATTRIBUTE_REGION", "tactus_status": "STATUS"}
KINDS |= {f"tactus_{name}": name.upper() for name in (
    "federate_handle", "object", "object_class", "attribute", "interaction_class", "parameter",
    "dimension")}
ACRONYMS = ("galt", "lits", "rti")
SERVICE = re.compile(r"TACTUS_API\s+tactus_status\s+tactus_(\w+)\(\s*tactus_federate \*federate\b"
                     r",?([^;]*)\);")
CALLBACK = re.compile(r"void \(\*(\w+)\)\(\s*tactus_federate \*federate,([^;]*)void \*context\);"
                      r"|tactus_attributes_callback \*(\w+);")
# For the callbacks of one type, which the library chooses among by their place in the struct.
CHOOSER = ("void tac_describe_attributes_callback(tactus_federate *federate, "
           "tactus_attributes_callback *const *field, const tactus_object_attributes *about)")


class Variable(NamedTuple):
    base: str
    stars: int
    constant: bool
    name: str


def variables_of(text: str, separator: str) -> list[Variable]:
    found = []
    for part in filter(str.strip, text.split(separator)):
        part = re.sub(r"const char \*", "text ", part)
        words = [word for word in re.findall(r"\w+", part) if word != "const"]
        found.append(Variable(words[0], part.count("*"), "const" in part, words[-1]))
    return found


class Types:
    def __init__(self, text: str) -> None:
        self.structs = dict(re.findall(r"typedef struct (\w+) \{([^}]*)\}", text))
        self.numbers = {"uint32_t", "uint64_t", "size_t", *re.findall(r"typedef enum (\w+)", text)}
        self.numbers |= {name for name, body in self.structs.items()
                         if re.fullmatch(r"\s*uint\d+_t id;\s*", body)}
        self.constants = {name: re.findall(r"(?:^|,)\s*(TACTUS_\w+)", body) for name, body
                          in re.findall(r"typedef enum (\w+) \{([^}]*)\}", text)
                          if name not in KINDS}
        self.strict = True

    def namers(self) -> Iterator[str]:
        """For each enumeration, a function that gives the name of a constant."""
        for name, constants in self.constants.items():
            choices = "".join(f'number == (uint64_t){each} ? "{each.removeprefix("TACTUS_")}"\n'
                              "        : " for each in constants)
            yield (f"\nstatic inline const char *name_{name}(uint64_t number)\n{{\n"
                   f"    (void)number;\n    return {choices}NULL;\n}}\n")

    def row(self, variable: Variable, address: str, count: str | None) -> Iterator[str]:
        base = variable.base
        if base in KINDS or base in self.numbers:
            size = "const char *" if base == "text" else base
            namer = f"name_{base}" if base in self.constants else "NULL"
            yield (f'{{"{variable.name}", TAC_ARGUMENT_{KINDS.get(base, "NUMBER")}, {address}, '
                   f'sizeof({size}), {int(count is not None)}, {count or 0}, {namer}}}, ')
        elif self.strict and base not in self.structs:
            raise SystemExit(f"invocations.py: say how to describe the type {base}")

    def rows(self, variables: list[Variable], returned: bool, of: str = "") -> Iterator[str]:
        """Options, and lists of structs that have no kind, are left out."""
        for i, each in enumerate(variables):
            name = of + each.name
            counter = next((later for later in variables[i + 1:i + 3]
                            if later.name.endswith("count") and later.base == "size_t"), None)
            is_output = each.stars > 1 or (each.stars == 1 and not each.constant)
            if is_output != returned or each.name.endswith(("count", "capacity")):
                continue
            if not each.stars:
                yield from self.row(each, f"&{name}", None)
            elif counter and not returned:
                yield from self.row(each, name, of + counter.name)
            elif counter:
                count = f"(status == TACTUS_OK && {counter.name} ? *{counter.name} : 0)"
                if each.stars > 1:
                    yield from self.row(each, f"status == TACTUS_OK && {name} ? *{name} : 0", count)
                else:
                    yield from self.row(each, name, f"{count} < capacity ? {count} : capacity")
            elif returned and each.stars == 1:
                yield from self.row(each, name, None)

    def callback_rows(self, variables: list[Variable]) -> Iterator[str]:
        for each in variables:
            if each.stars and each.base in self.structs and each.base not in self.numbers:
                if not any(other.name.endswith("count") for other in variables):
                    fields = variables_of(self.structs[each.base], ";")
                    yield from self.rows(fields, False, f"{each.name}->")
        yield from self.rows(variables, False)


def function(head: str, name: str, variables: list[Variable], body: tuple[str, str, str],
             is_service: bool) -> str:
    first, *others = name.split("_")
    service = first + "".join(word.upper() if word in ACRONYMS else word.title()
                              for word in others)
    group = next(group for group, pattern in GROUPS if re.search(pattern, name))
    status, supplied, returned = body
    # Two managers that watched each other would otherwise report their reports without end.
    only_traced = ("interaction->sender.id == 0" if name == "receive_interaction"
                   else int(not is_service))
    is_callback = int("tac_describe_callback_" in head)
    unused = "".join(f"    (void){each.name};\n" for each in variables)
    return (f"\n{head}\n{{\n{unused}    tac_report_invocation(federate,"
            f'\n        &(tac_invocation){{"{service}", {group}, {status},'
            f"\n        (tac_argument[]){{{supplied}{{0}}}},"
            f"\n        (tac_argument[]){{{returned}{{0}}}},"
            f'\n        "{name}", {is_callback}, {only_traced}}});\n}}\n')


def text_of(header: Path) -> str:
    return re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)


def main(header: Path, source: Path, depfile: Path, folder: Path) -> None:
    headers = sorted(folder.glob("*.h"))
    types = Types("".join(map(text_of, headers)))
    declared = ["#include <tactus/tactus.h>\n"]
    defined = ['#include "federate/services/invocations.h"\n#include <tactus/hook.h>\n',
               *types.namers()]

    def add(prefix: str, name: str, parameters: str, body: tuple[str, str, str]) -> None:
        head = f"void {prefix}{name}(tactus_federate *federate, {parameters.strip().strip(',')})"
        declared.append(f"__attribute__((cold)) {head};\n")
        defined.append(function(head, name, variables_of(parameters, ","), body, types.strict))

    for path in (path for path in headers if path.stem not in UNTRACED_HEADERS):
        types.strict = path.stem in HEADERS
        for name, parameters in SERVICE.findall(text_of(path)):
            variables = variables_of(parameters, ",")
            supplied, returned = ("".join(types.rows(variables, back)) for back in (False, True))
            add("tac_describe_", name, f"tactus_status status, {parameters}",
                ("status", supplied, returned))
    types.strict = True
    choices = ""
    for name, parameters, of_attributes in CALLBACK.findall(text_of(folder / "callbacks.h")):
        parameters = parameters or "const tactus_object_attributes *about"
        add("tac_describe_callback_", name or of_attributes,
            f"{parameters.strip().strip(',')}, void *context",
            ("TACTUS_OK", "".join(types.callback_rows(variables_of(parameters, ","))), ""))
        if of_attributes:
            choices += (f"    if (field == &federate->callbacks.{of_attributes})\n"
                        f"        tac_describe_callback_{of_attributes}(federate, about, 0);\n")
    declared.append(f"__attribute__((cold)) {CHOOSER};\n")
    defined.append(f"\n{CHOOSER}\n{{\n{choices}}}\n")
    header.write_text("".join(declared))
    source.write_text("".join(defined))
    escaped = (re.sub(r"([ #])", r"\\\1", str(path)) for path in headers)
    depfile.write_text(f"{header}: {' '.join(escaped)}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
