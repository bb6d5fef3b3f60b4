"""Written by assemble_models.py, from the headers of libtactus-sdk."""

from typing import Any

ffi: Any
