"""Makes the importable package from its Python sources, the public headers and the libraries.

The C declarations and the exception classes are derived from the headers, so they cannot drift.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import cffi

SOURCES = Path(__file__).resolve().parent / "tactus"
TRAFFIC = SOURCES.with_name("traffic.c")
ROOT = SOURCES.parents[2]
INCLUDES = [ROOT / "rti" / "include", ROOT / "fedex" / "include"]
INCLUDE_FLAGS = [f"-I{folder}" for folder in INCLUDES]
PYTHON_HEADERS = Path(sysconfig.get_path("include"))

# What Python itself would raise for the same cause, so that either name catches it.
BUILTIN_BASES = {
    "TimedOut": "TimeoutError",
    "InvalidArgument": "ValueError",
    "NameNotFound": "LookupError",
    "DataNotFound": "LookupError",
    "CouldNotEncode": "ValueError",
    "CouldNotDecode": "ValueError",
    "ConnectionFailed": "ConnectionError",
    "ConnectionLost": "ConnectionError",
}


def headers() -> list[Path]:
    """The public headers, but for the hook, which a tool defines and no library does."""
    found = (path for folder in INCLUDES for path in sorted(folder.glob("tactus/*.h")))
    return [path for path in found if path.name != "hook.h"]


def own_declarations(source: str, compiler: list[str]) -> str:
    """Preprocesses the source, and keeps what came from the project's headers."""
    text = subprocess.run([*compiler, "-E", *INCLUDE_FLAGS, "-xc", "-"], input=source, text=True,
                          stdout=subprocess.PIPE, check=True).stdout
    own = {os.fsdecode(path.name) for path in headers()}
    kept, keeping = [], False
    for line in text.splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            keeping = Path(marker[1]).parent.name == "tactus" and Path(marker[1]).name in own
        elif keeping:
            kept.append(line)
    return re.sub(r'__attribute__\(\(visibility\("default"\)\)\)', "", "\n".join(kept))


def entry_points(declarations: str) -> str:
    """Declares a Python function, on_NAME, for each of the federate's callbacks."""
    ffi = cffi.FFI()
    ffi.cdef(declarations)
    lines = ['extern "Python" bool on_interrupt_check(void *);']
    for name, field in ffi.typeof("tactus_callbacks").fields:
        if field.type.kind == "function":
            arguments = ", ".join(argument.cname for argument in field.type.args)
            lines.append(f'extern "Python" {field.type.result.cname} on_{name}({arguments});')
    return "\n".join(lines)


def compile_module(source: Path, module: Path, libraries: list[Path], command: list[str]) -> None:
    # The old kind of tag wins over $LD_LIBRARY_PATH, which may lead to another version.
    subprocess.run([*command, "-shared", "-fPIC", f"-I{PYTHON_HEADERS}", *INCLUDE_FLAGS, source,
                    *libraries, "-Wl,--disable-new-dtags,-rpath,$ORIGIN", "-o", module], check=True)


def compile_extensions(package: Path, libraries: list[Path], compiler: list[str]) -> None:
    source = "".join(f"#include <tactus/{path.name}>\n" for path in headers())
    declarations = own_declarations(source, compiler)
    ffi = cffi.FFI()
    ffi.cdef(declarations + entry_points(declarations))
    ffi.set_source("tactus._native", source)
    with tempfile.TemporaryDirectory() as scratch:
        native = Path(scratch, "native.c")
        with contextlib.redirect_stdout(io.StringIO()):
            ffi.emit_c_code(str(native))
        compile_module(native, package / "_native.abi3.so", libraries, [*compiler, "-O1", "-w"])
    compile_module(TRAFFIC, package / "_traffic.abi3.so", libraries, [*compiler, "-O2"])


def errors_module() -> str:
    table = (INCLUDES[0] / "tactus" / "status.h").read_text()
    statuses = re.findall(r'X\(([1-9]\d*), \w+,[\s\\]+"(\w+)"\)', table)
    parts = ['"""An exception class for each status code of <tactus/status.h>."""\n\n'
             "from ._error import Error\n\n"
             f"__all__ = {[name for _, name in statuses]}\n"]
    for number, name in statuses:
        bases = f"Error, {BUILTIN_BASES[name]}" if name in BUILTIN_BASES else "Error"
        parts.append(f"class {name}({bases}):\n    status = {number}\n")
    return "\n\n".join(parts)


def assemble(package: Path, libraries: list[Path], compiler: list[str]) -> None:
    """Writes the package into a folder, in place of what is there."""
    shutil.rmtree(package, ignore_errors=True)
    shutil.copytree(SOURCES, package, ignore=shutil.ignore_patterns("__pycache__", "errors.pyi"))
    (package / "errors.py").write_text(errors_module())
    # The loader looks for the soname, which ends with the major version.
    copies = [package / re.sub(r"(\.so\.\d+).*", r"\1", library.name) for library in libraries]
    for library, copy in zip(libraries, copies):
        shutil.copy(library, copy)
    compile_extensions(package, copies, compiler)


def main(arguments: list[str]) -> int:
    """For Meson: `--check`, or LAUNCHER DEPFILE LIBTACTUS LIBTACTUS_EXECUTIVE COMPILER..."""
    if arguments == ["--check"]:
        return 0 if sys.version_info >= (3, 11) and (PYTHON_HEADERS / "Python.h").exists() else 1
    launcher, depfile, *libraries = (Path(argument).resolve() for argument in arguments[:4])
    assemble(launcher.parent / "tactus", libraries, arguments[4:])
    launcher.write_text(
        "#!/bin/sh\n"
        f"export PYTHONPATH={shlex.quote(str(launcher.parent))}\"${{PYTHONPATH:+:$PYTHONPATH}}\"\n"
        f'exec {shlex.quote(sys.executable)} "$@"\n')
    launcher.chmod(0o755)
    inputs = [Path(__file__), TRAFFIC, SOURCES, *SOURCES.glob("*.py"), *headers()]
    escaped = (re.sub(r"([ #])", r"\\\1", str(path)) for path in inputs)
    depfile.write_text(f"{arguments[0]}: {' '.join(escaped)}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
