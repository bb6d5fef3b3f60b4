"""Adds tactus.devs, tactus.hybrid and tactus.fmi to the package that assemble.py has made. It is a
step of its own, so that a change to libtactus-sdk does not compile the rest again."""

import contextlib
import io
import re
import shutil
import subprocess
import sys
from pathlib import Path

import cffi

from assemble import INCLUDE_FLAGS, PYTHON_HEADERS, ROOT, SOURCES

SDK_INCLUDE = ROOT / "sdk" / "include"
HEADERS = sorted(SDK_INCLUDE.glob("tactus/*.h"))
ENGINE = SOURCES.with_name("engine")
FLAGS = [*INCLUDE_FLAGS, f"-I{SDK_INCLUDE}"]
PACKAGES = ["devs", "hybrid", "fmi"]


def declarations(compiler: list[str]) -> str:
    """Preprocesses the library's headers, and keeps what came from the project's own."""
    source = "".join(f"#include <tactus/{path.name}>\n" for path in HEADERS)
    text = subprocess.run([*compiler, "-E", *FLAGS, "-D__attribute__(x)=", "-xc", "-"],
                          input=source, text=True, stdout=subprocess.PIPE, check=True).stdout
    kept, keeping = [], False
    for line in text.splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            keeping = Path(marker[1]).parent.name == "tactus"
        elif keeping:
            kept.append(line)
    return "\n".join(kept)


def assemble_models(package: Path, library: Path, compiler: list[str]) -> None:
    for name in PACKAGES:
        shutil.rmtree(package / name, ignore_errors=True)
        shutil.copytree(SOURCES / name, package / name,
                        ignore=shutil.ignore_patterns("__pycache__"))
    copy = package / re.sub(r"(\.so\.\d+).*", r"\1", library.name)
    copy.unlink(missing_ok=True)
    shutil.copy(library, copy)
    ffi = cffi.FFI()
    ffi.cdef(declarations(compiler))
    ffi.set_source("tactus._sdk_declarations", None)
    with contextlib.redirect_stdout(io.StringIO()):
        ffi.emit_python_code(str(package / "_sdk_declarations.py"))
    # It names all the libraries, so that the copies beside it are the ones that get loaded.
    subprocess.run([*compiler, "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-fno-plt",
                    f"-I{PYTHON_HEADERS}", *FLAGS, *sorted(ENGINE.glob("*.c")),
                    "-Wl,--no-as-needed", *sorted(package.glob("lib*.so.*")),
                    "-Wl,--disable-new-dtags,-rpath,$ORIGIN", "-o", package / "_engine.abi3.so"],
                   check=True)


def main(arguments: list[str]) -> int:
    """For Meson: STAMP DEPFILE LIBTACTUS_SDK COMPILER..."""
    stamp, depfile, library = (Path(argument).resolve() for argument in arguments[:3])
    assemble_models(stamp.parent / "tactus", library, arguments[3:])
    stamp.touch()
    folders = [ENGINE, *(SOURCES / name for name in PACKAGES)]
    inputs = [Path(__file__), *HEADERS, *folders,
              *(path for folder in folders for path in folder.iterdir() if path.is_file())]
    escaped = (re.sub(r"([ #])", r"\\\1", str(path)) for path in inputs)
    depfile.write_text(f"{arguments[0]}: {' '.join(escaped)}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
