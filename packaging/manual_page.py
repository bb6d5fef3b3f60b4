#!/usr/bin/env python3
"""Writes a program's manual page from its --help, and from that of each command that it lists.

Usage: manual_page.py PROGRAM VERSION OUTPUT
"""
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

EXIT_STATUSES = {"0": "Success.", "1": "The run or the check failed.",
                 "2": "Wrong usage, or input that cannot be read."}
SPECIAL = {"\\": r"\e", "-": r"\-", "'": r"\(aq", '"': r"\(dq", "`": r"\(ga", "~": r"\(ti",
           "^": r"\(ha"}
# An option's argument has no lower-case word in it, which tells it from the description.
OPTION = re.compile(r"\s*((?:-\w, )?--\S+(?: (?=\S*[A-Z|])(?![A-Z][a-z])\S+)?)\s+(.*)")


def roff(text: str) -> str:
    """Text that roff shows as it is."""
    escaped = "".join(SPECIAL.get(letter, letter if letter.isascii() else rf"\[u{ord(letter):04X}]")
                      for letter in text)
    return r"\&" + escaped if escaped.startswith(".") else escaped


class Help:
    """The paragraphs of one --help."""

    def __init__(self, words: list[str]) -> None:
        text = subprocess.run([*words, "--help"], check=True, stdout=subprocess.PIPE,
                              encoding="utf-8").stdout
        usage, *self.paragraphs = (part.splitlines() for part in text.strip().split("\n\n"))
        self.usage = " ".join(usage).removeprefix("Usage: ")
        self.commands = [line.split()[0] for lines in self.paragraphs if lines[0] == "Commands:"
                         for line in lines[1:]]

    def body(self) -> Iterator[str]:
        for title, *lines in self.paragraphs:
            if title == "Commands:":
                for line in lines:
                    yield from entry(*line.split(maxsplit=1))
            elif title == "Options:":
                for line in lines:
                    option = OPTION.fullmatch(line)
                    yield from entry(*option.groups()) if option else [roff(line.strip())]
            elif title == "Example:":
                yield from [".PP", title, ".RS", ".EX", *(roff(line.strip()) for line in lines),
                            ".EE", ".RE"]
            else:
                yield from [".PP", *map(roff, [title, *lines])]


def entry(term: str, meaning: str) -> list[str]:
    return [".TP", rf"\fB{roff(term)}\fR", roff(meaning)]


def commands(program: str, path: list[str], menu: Help) -> Iterator[str]:
    for name in menu.commands:
        command = Help([program, *path, name])
        yield f".SS {roff(command.usage)}"
        yield from command.body()
        yield from commands(program, [*path, name], command)


def page(program: str, version: str) -> Iterator[str]:
    name, top = Path(program).name, Help([program])
    purpose = top.paragraphs[0][0].split(".")[0]
    yield f'.TH {roff(name.upper())} 1 "" "Tactus {version}" "User Commands"'
    yield from [".nh", ".ad l"]
    yield from [".SH NAME", roff(f"{name} - {purpose[0].lower()}{purpose[1:]}")]
    yield from [".SH SYNOPSIS", roff(top.usage), ".SH DESCRIPTION", *top.body()]
    yield from [".SH COMMANDS", *commands(program, [], top), ".SH EXIT STATUS"]
    for status, meaning in EXIT_STATUSES.items():
        yield from entry(status, meaning)
    yield from [".SH SEE ALSO", "The manual: share/doc/tactus/README.md of the installation."]


if __name__ == "__main__":
    lines = page(str(Path(sys.argv[1]).absolute()), sys.argv[2])
    Path(sys.argv[3]).write_text("".join(line + "\n" for line in lines), encoding="ascii")
