"""The build backend that pip calls (PEP 517). It builds the libraries and the command with Meson,
and packs them with the package. $TACTUS_BUILD_DIR names a finished build to take it all from."""

import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

from assemble import ROOT, assemble
from assemble_models import assemble_models

VERSION = re.findall(r"\bversion: '(.+?)'", (ROOT / "meson.build").read_text())[0]
LIBRARIES = [f"rti/libtactus.so.{VERSION}", f"fedex/libtactus-executive.so.{VERSION}"]
SDK_LIBRARY = f"sdk/libtactus-sdk.so.{VERSION}"
COMMAND = "tactus/tactus"
TAG = "cp311-abi3-" + re.sub(r"[-.]", "_", sysconfig.get_platform())


def metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {VERSION}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {each}" for each in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {each}; extra == "{extra}"' for each in needs]
    return "\n".join(lines) + "\n"


def build_package(folder: Path) -> Path:
    if not shutil.which("meson") or not shutil.which("ninja"):
        raise SystemExit("Tactus is built with meson and ninja: "
                         "docs/guides/python.md lists its packages")
    # pip's isolation would hide a system-wide Meson's own modules from it.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    options = ["-Dtests=disabled", "-Dpython=disabled", "-Ddebug=false"]
    subprocess.run(["meson", "setup", *options, folder, ROOT], env=environment, check=True)
    subprocess.run(["ninja", "-C", folder, "tactus"], env=environment, check=True)
    compiler = shlex.split(os.environ.get("CC", "cc"))
    assemble(folder / "package", [folder / library for library in LIBRARIES], compiler)
    assemble_models(folder / "package", folder / SDK_LIBRARY, compiler)
    return folder / "package"


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        built = os.environ.get("TACTUS_BUILD_DIR")
        package = Path(built, "sdk", "python", "tactus") if built else build_package(Path(scratch))
        files = {f"tactus/{path.relative_to(package)}": path.read_bytes()
                 for path in sorted(package.rglob("*"))
                 if path.is_file() and path.parent.name != "__pycache__"}
        files[COMMAND] = Path(built or scratch, "tactus").read_bytes()
    about = f"tactus-{VERSION}.dist-info"
    files[f"{about}/METADATA"] = metadata().encode()
    files[f"{about}/entry_points.txt"] = b"[console_scripts]\ntactus = tactus._command:main\n"
    files[f"{about}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: tactus\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode())
    record = "".join(record_line(*file) for file in files.items()) + f"{about}/RECORD,,\n"
    files[f"{about}/RECORD"] = record.encode()
    name = f"tactus-{VERSION}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path == COMMAND else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    about = Path(metadata_directory, f"tactus-{VERSION}.dist-info")
    about.mkdir()
    (about / "METADATA").write_text(metadata())
    return about.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Packs the files that git tracks."""
    top = f"tactus-{VERSION}"
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for path in filter(None, tracked.split("\0")):
            archive.add(ROOT / path, f"{top}/{path}")
        content = metadata().encode()
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return f"{top}.tar.gz"
