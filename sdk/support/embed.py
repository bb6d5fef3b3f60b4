#!/usr/bin/env python3
"""Writes a file's bytes, and a terminator, as the inside of a C array's initialiser."""
import sys
from pathlib import Path

data: bytes = Path(sys.argv[1]).read_bytes() + b"\0"
Path(sys.argv[2]).write_text("".join(f"'\\x{byte:02x}',\n" for byte in data))
