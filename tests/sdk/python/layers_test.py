"""The lint of the layers, on small trees that break its rules."""

import subprocess
import sys

import pytest

from support import SOURCE

SOUND = {
    "rti/base/map.h": "",
    "rti/time/galt.c": '#include "base/map.h"\nvoid f(void) { time->bound = 1; }\n',
    "fedex/core/member.h": '#include <stdio.h>\n#include "base/map.h"\n',
    "fedex/services/objects/objects.h": '#include "core/member.h"\n',
    "fedex/services/ownership.h": '#include "services/objects/objects.h"\n',
}


def lint(root, files):
    for name, text in {**SOUND, **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return subprocess.run([sys.executable, SOURCE / ".ci/layers.py", root], capture_output=True,
                          text=True)


def test_sound_tree_passes(tmp_path):
    result = lint(tmp_path, {})
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("name, text, complaint", [
    ("fedex/core/a.c", '\n#include "services/ownership.h"', "a.c:2: fedex/core may not include"),
    ("rti/base/a.c", '#include "../../fedex/core/member.h"', "rti/base may not include"),
    ("examples/a.c", "#include <base/map.h>", "examples may not include"),
    ("fedex/services/objects/a.c", '#include "services/ownership.h"', "include each other"),
    ("fedex/core/a.c", "void f(void) { member->time.bound = 1; }", "only rti/time writes"),
    ("rti/stray/a.c", "", "in no row"),
])
def test_each_rule_fails(tmp_path, name, text, complaint):
    result = lint(tmp_path, {name: text})
    assert result.returncode == 1 and complaint in result.stderr
