"""Checks a run against a specification."""

import json
from typing import Any

from .._convert import Path
from .._sdk import Texts, c_text, check, ffi, sdk, text_of


class Verifier:
    """A specification, and the check of one run: give it to a Simulator, or give it traces."""

    def __init__(self, specification: Path, *, node_limit: int | None = None) -> None:
        self._pointer = ffi.gc(sdk.tactus_verifier_new(), sdk.tactus_verifier_free)
        self._check(sdk.tactus_verifier_load_file(self._pointer, c_text(specification)))
        if node_limit is not None:
            self._check(sdk.tactus_verifier_set_node_limit(self._pointer, node_limit))

    def _check(self, status: int) -> None:
        check(status, sdk.tactus_verifier_error_message, self._pointer)

    def check_traces(self, *paths: Path) -> None:
        """Checks the files that `events=` wrote. Raises SpecificationViolated."""
        texts = Texts(paths)
        self._check(sdk.tactus_verifier_check_traces(self._pointer, texts.pointer))

    def report(self) -> str:
        """The violation, or else the coverage, as lines for people."""
        return text_of(sdk.tactus_verifier_report(self._pointer))

    def result(self) -> dict[str, Any]:
        """The same, as `tactus verify --json` gives it."""
        return dict(json.loads(text_of(sdk.tactus_verifier_report_json(self._pointer))))

    def draw(self, path: Path) -> None:
        """Draws the specification, with the coverage and the violation."""
        self._check(sdk.tactus_verifier_draw(self._pointer, c_text(path)))
