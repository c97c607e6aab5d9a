"""This rule reports a READ of a path that does not work everywhere."""

from collections.abc import Iterator
from operator import methodcaller

from aimms_lsp.model.embedded import READ_SOURCE, READ_STRING, has_lone_backslash
from aimms_lsp.model.inputs import WindowsPath
from aimms_lsp.rules.base import WARNING, Finding, Rule
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "windows-only-path",
    WARNING,
    "A model reads a file by a path that may not work everywhere",
    "AIMMS drops a backslash that is not doubled, on Windows too. On Linux, as in the cloud, "
    "letter case counts, and there are no drives. Since release 24.5.8, functions such as "
    "`FileCopy` take doubled backslashes there; we do not know whether READ does. Case and "
    "doubled backslashes are reported only if the file is in the project. "
    "The example has `data/stock.txt` on the disk.",
    fix="Unsafe: puts `/` for the backslashes in a string in which one is not doubled.",
    bad='read from file "Data\\\\Stock.txt";',
    good='read from file "data/stock.txt";',
    needs_evidence=True,
)
_STRING = lazy(DOUBLE_QUOTED)
_HAS_SOURCE = methodcaller("__contains__", READ_SOURCE)
_BACKSLASHES = lazy(r"\\\\?")


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding]:
    if not (file.context.options.in_model and file.context.model):
        return

    paths = {path.source: path for path in file.given(WindowsPath)}
    for run, first in file.document.runs_where(_HAS_SOURCE) if paths else ():
        for at, comment in comments_with(run, READ_SOURCE):
            line, source = first + at.line, comment.text[len(READ_SOURCE) : -2]
            column = at.column + len(READ_SOURCE)
            if not source:
                # A string that may need a fix is the value of an assignment.
                column = at.column + len(READ_STRING) - READ_STRING.index(READ_SOURCE)
                found = _STRING.match(file.document.line(line), column)
                source = found[0] if found else ""
            if source in paths:
                yield _finding(Position(line, column), paths[source])


def _finding(start: Position, path: WindowsPath) -> Finding:
    source, name, portable, escaped = path
    end, shown = start._replace(column=start.column + len(source)), shorten(name)
    if escaped:
        effect = f"reads \\{escaped} as one character" if escaped in "fnt0123456789" else "drops it"
        message = f"a backslash in {shown} is not doubled, so AIMMS {effect}, on Windows too"
        repairs = [writing(_BACKSLASHES.sub("/", source))] * has_lone_backslash(source)
        return RULE.finding(start, end, f"{message}; write {shorten(portable or '')}", *repairs)
    if not portable:
        return RULE.finding(
            start, end, f"the path {shown} works only on Windows; give a relative one"
        )
    if portable.split("/") == [each for each in name.replace("\\", "/").split("/") if each]:
        message = f"the backslashes in {shown} may not work on Linux; {shorten(portable)} does"
    else:
        message = f"the path {shown} works only on Windows; on Linux it must be {shorten(portable)}"
    return RULE.finding(start, end, message)
