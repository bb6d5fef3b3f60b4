"""The manual's code compiles, its sessions give the output that it shows, and its links lead on.

A block after `<!-- file: NAME -->` is saved under that name. A `console` block is then run in the
same folder: each line after `$ ` is a command, and the other lines are its output.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(os.environ["TACTUS_SOURCE_DIR"]).resolve()
BUILD = Path(os.environ["TACTUS_BUILD_DIR"])
README, DOCS = SOURCE / "README.md", SOURCE / "docs"
INDEX = DOCS / "README.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# What a fragment has that cannot stand inside a function.
OUTER = re.compile(r"^(?:static [^;]*?^\{.*?^\}|#include[^\n]*|TACTUS_\w+DEFINE[^\n]*)$",
                   re.MULTILINE | re.DOTALL)
ENVIRONMENT = {
    **os.environ,
    "PATH": f"{BUILD}:{os.environ['PATH']}",
    "PKG_CONFIG_PATH": str(BUILD / "packaging"),
}


def blocks(page, language):
    return [text for _, kind, text in BLOCK.findall(page.read_text()) if kind == language]


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


def shell(command, folder):
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, env=ENVIRONMENT,
                          capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def as_unit(code):
    if "int main(" in code:
        return code
    outer, inner = "\n".join(OUTER.findall(code)), OUTER.sub("", code)
    given = Path(__file__).with_name("manual.h")
    return f'#include "{given}"\n{outer}\nvoid fragment(void)\n{{{inner}}}\n'


@pages_with("c")
def test_c_compiles(page, tmp_path):
    for number, code in enumerate(blocks(page, "c")):
        (tmp_path / f"block{number}.c").write_text(as_unit(code))
    shell("cc -fsyntax-only -Wall -Wno-unused -Werror *.c $(pkg-config --cflags tactus-sdk)",
          tmp_path)


@pages_with("python")
def test_python_compiles(page):
    for code in blocks(page, "python"):
        compile(code, page.name, "exec")


@pages_with("console")
def test_session_gives_the_output_shown(page, tmp_path):
    for name, kind, text in BLOCK.findall(page.read_text()):
        if name:
            (tmp_path / name).write_text(text)
        for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if kind == "console" else []:
            command, _, output = step.partition("\n")
            assert shell(command, tmp_path) == output


def test_readme_shows_the_hello_example_whole():
    assert (SOURCE / "examples/hello/hello.c").read_text() in blocks(README, "c")


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """Each link within the project: as it is written, its file, and its anchor."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path if path else page).resolve(), anchor


def test_links_lead_to_pages_and_headings():
    """Only docs/ is installed, so no link of the manual may leave it."""
    assert [f"{page.relative_to(SOURCE)}: {link}"
            for page in PAGES for link, target, anchor in links(page)
            if not target.is_file() or (anchor and anchor not in anchors(target))
            or (page != README and not target.is_relative_to(DOCS))] == []


@pytest.mark.parametrize("contents", [README, INDEX], ids=["readme", "index"])
def test_every_page_is_listed(contents):
    listed = {target for _, target, anchor in links(contents) if not anchor}
    assert [page for page in PAGES if page not in {README, contents, *listed}] == []


def test_pages_that_the_source_names_exist():
    folders = ["bench", "examples", "fedex", "packaging", "rti", "sdk", "tests"]
    named = {(file, name.decode())
             for folder in folders for file in (SOURCE / folder).rglob("*") if file.is_file()
             for name in re.findall(rb"\bdocs/[\w/-]+\.md\b", file.read_bytes())}
    assert named
    assert sorted(pair for pair in named if not (SOURCE / pair[1]).is_file()) == []


def test_source_files_that_the_manual_names_exist():
    path = re.compile(r"`((?:bench|examples|fedex|packaging|rti|sdk|tests)/[\w./-]*)`")
    named = {(page.name, name) for page in PAGES for name in path.findall(prose(page))}
    assert named
    assert sorted(pair for pair in named if not (SOURCE / pair[1]).exists()) == []


def test_functions_that_the_manual_names_exist():
    headers = "".join(header.read_text() for header in SOURCE.glob("*/include/tactus/*.h"))
    known = set(re.findall(r"\w+", headers))
    named = {(page.name, name) for page in PAGES
             for name in re.findall(r"`(tactus_[a-z0-9_]*[a-z0-9])[`(]", prose(page))
             if page.stem != "monitor"}
    assert sorted(pair for pair in named if pair[1] not in known) == []
