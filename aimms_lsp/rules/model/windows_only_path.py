"""This rule reports a READ of a path that does not work everywhere."""

from collections.abc import Iterator

from aimms_lsp.model.embedded import READ_SOURCE
from aimms_lsp.rules.base import WARNING, Finding, Rule
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "windows-only-path",
    WARNING,
    "A model reads a file by a path that works only on Windows",
    "On Linux, as in the cloud, names are separated by `/` and their letter case counts. The "
    "finding is at the READ statement, if the file is in the project under another spelling, or "
    "if the path names a drive or a server. A file that is absent may be made at run time, and is "
    "not reported. The example has `data/stock.txt` on the disk.",
    bad='read from file "Data\\\\Stock.txt";',
    good='read from file "data/stock.txt";',
    needs_evidence=True,
)


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding]:
    if not (file.context.options.in_model and file.context.model):
        return
    from aimms_lsp.model.inputs import WindowsPath

    paths = {f"{READ_SOURCE}{path.source}*/": path for path in file.given(WindowsPath)}
    for first, section in file.document.placed_sections() if paths else ():
        for run in section.runs:
            for at, comment in comments_with(run, READ_SOURCE):
                if path := paths.get(comment.text):
                    start = Position(
                        first + section.lines[run] + at.line, at.column + len(READ_SOURCE)
                    )
                    yield _finding(start, *path)


def _finding(start: Position, source: str, name: str, portable: str | None) -> Finding:
    end = start._replace(column=start.column + len(source))
    message = f"the path {shorten(name)} works only on Windows"
    advice = f"on Linux it must be {shorten(portable)}" if portable else "give a relative one"
    return RULE.finding(start, end, f"{message}; {advice}")
