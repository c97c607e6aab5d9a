"""This module finds the comments that speak to us, without parsing the lines around them."""

from __future__ import annotations

from collections.abc import Iterator

from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import Token
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.skim import find_all


def comments_with(run: Run, marker: str) -> Iterator[tuple[Position, Token]]:
    """The comments that hold a marker, with their positions in the run."""
    lines = {run.segment_of(run.position(at).line) for at in find_all(run.text, marker)}
    for line in sorted(lines):
        for comment in run.parse_line(line).comments:
            if marker in comment.text:
                yield run.position(comment.start), comment
