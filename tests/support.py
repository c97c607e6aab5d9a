"""A test is a snippet as a user would see it, with `^^^ rule` under each expected finding."""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from textwrap import dedent
from unittest.mock import patch

from aimms_lsp.model.project import Project
from aimms_lsp.rules.context import Options
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.syntax import bulk
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.syntax.widening import read_block
from aimms_lsp.workspace.analysis import Analysis, Setup

ROOT = Path(__file__).resolve().parents[1]
_MARK = re.compile(r"( *)(\^+) ([\w-]+)(?: \((warning|error|info)\))?(?:: (.*))?")


def snippet(text):
    return dedent(text).removeprefix("\n")


def model_of(declarations):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "test.ams")
        path.write_text(f"Model Test {{\n{dedent(declarations)}\n}}\n", encoding="utf-8")
        model = Project((str(path),)).model
    assert model is not None
    return model


def analyse(text, model=None, is_model=False, **options):
    return Analysis(
        text,
        Setup(
            Options(**{"in_model": is_model} | options),
            model_of(model) if model else None,
            is_model,
        ),
    )


def rules_in(text, **settings):
    return [finding.rule for finding in analyse(text, **settings).findings()]


def errors_in(analysis):
    return Counter(f.rule for f in analysis.findings() if f.severity == "error")


def check(marked, **settings):
    """Asserts that the findings are the marked ones, and that fixing them does no harm."""
    lines, expected = [], []
    for line in snippet(marked).split("\n"):
        if mark := _MARK.fullmatch(line):
            expected.append((len(lines) - 1, *mark.span(2), *mark.group(3, 4, 5)))
        else:
            lines.append(line)
    analysis = analyse("\n".join(lines), **settings)
    found = analysis.findings()
    places = [(f.start.line, f.start.column, f.end.column, f.rule) for f in found]
    assert places == [each[:4] for each in expected], [f.message for f in found]
    for finding, (*_, severity, message) in zip(found, expected, strict=True):
        assert finding.severity == (severity or finding.severity)
        assert (message or "") in finding.message
    for unsafe in (False, True):
        fix(analysis.text, unsafe, **settings)
    return found


def fix(text, unsafe=False, **settings):
    """The fixed text, which has been shown to be final and to have no new error."""
    before = analyse(text, **settings)
    after = before.fixed(unsafe)
    assert after.fixed(unsafe).text == after.text
    assert not errors_in(after) - errors_in(before)
    return after.text


def meaning(analysis):
    given = (each for batch in analysis.linter.batches() for each in batch.assignments())
    return [(each.target.identifier, each.parts, each.text) for each in given]


def format_once(text, **settings):
    return apply_line_edits(text, analyse(text, **settings).format().edits)


def formatted(text, **settings):
    """The formatted text, which has been shown to be final and to have no new finding."""
    result = format_once(text, **settings)
    assert format_once(result, **settings) == result
    assert not Counter(rules_in(result, **settings)) - Counter(rules_in(text, **settings))
    return result


def run(*arguments, stdin=b"", cwd=None, **environment):
    """Runs the command line in a process of its own."""
    quiet = dict.fromkeys(("FORCE_COLOR", "NO_COLOR", "GITHUB_ACTIONS"), "")
    done = subprocess.run(
        [sys.executable, "-m", "aimms_lsp", *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | quiet | {"PYTHONIOENCODING": "utf-8"} | environment,
        timeout=300,
    )
    done.out, done.err = (s.decode(errors="replace") for s in (done.stdout, done.stderr))
    assert "Traceback" not in done.err
    return done


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else snippet(content).encode())
    return folder


@contextmanager
def without_bulk():
    """Has every row read by the plain parser: no header allows a bulk, and none is at hand."""
    with patch.object(Header, "is_spaced", False), patch.object(bulk, "_IN_USE", {}):
        yield


def plain_rows(block):
    with without_bulk():
        return list(read_block(block))
