#!/usr/bin/env python3
"""Writes the numbers of the schema's callbacks, and the table of its calls' handlers.

A call that has no TOOL_CALL thus fails to link.

Usage: handlers.py protocol.proto HANDLERS.h HANDLERS.c
"""

import re
import sys
from pathlib import Path


def rows(schema: str, message: str) -> list[tuple[str, str]]:
    body = schema.split(f"message {message} {{")[1].split("}")[0]
    return re.findall(r"(\w+) = (\d+);", body)


def main() -> None:
    proto, header, source = map(Path, sys.argv[1:])
    schema = proto.read_text(encoding="utf-8")
    calls = rows(schema, "CallRequest")
    header.write_text("\n".join([
        "typedef tactus_status tool_call_handler(tool_ambassador *self, const void *in);",
        *(f"tool_call_handler tool_call_{name};" for name, _ in calls),
        f"extern tool_call_handler *const tool_call_handlers[{len(calls) + 1}];",
        "enum {",
        *(f"    TOOL_CALLBACK_{name} = {number},"
          for name, number in rows(schema, "CallbackRequest")),
        "};\n"]), encoding="utf-8")
    source.write_text("\n".join([
        '#include "fedpro/calls/state.h"',
        "tool_call_handler *const tool_call_handlers[] = {",
        *(f"    [{number}] = tool_call_{name}," for name, number in calls),
        "};\n"]), encoding="utf-8")


if __name__ == "__main__":
    main()
