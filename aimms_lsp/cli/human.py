"""This writes the `full` and `concise` output, and statistics."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple, TextIO

from aimms_lsp.cli.console import Palette, harmless, shown_path
from aimms_lsp.rules.base import ERROR, INFO, WARNING, Finding
from aimms_lsp.source.lines import TAB_SIZE, advance, screen_width
from aimms_lsp.workspace.analysis import Analysis

MAX_SHOWN = 1000
_WINDOW = 96
_KEPT_START = 16
_LONGEST_EXPANDED = 100_000
_CUT = " ... "
# More findings of one cause than this are shown as one. Each error may need its own repair.
_MAX_ALIKE = {ERROR: 10, WARNING: 3, INFO: 3}
_LINES_NAMED = 8
# Once so many files have shown what a warning or note looks like, it takes one line.
_FILES_WITH_EXCERPTS = 2


class ExcerptLine(NamedTuple):
    """This is a line of a file as it is shown, with the marks that go under it."""

    number: int
    text: str
    marks: str


class SourceView(NamedTuple):
    """These lines show a finding. `statement` is the first line of its list or table, if any."""

    lines: list[ExcerptLine]
    statement: int | None


def excerpt(analysis: Analysis, finding: Finding) -> SourceView:
    """The header, the related lines and that of the finding, all cut to one window."""
    spans = [(each.start, each.end, "-") for each in finding.related]
    spans.append((finding.start, finding.end, "^"))
    header = analysis.header_line(finding.start.line)
    numbers = sorted(
        {start.line for start, _, _ in spans} | ({header} if header is not None else set())
    )
    marks: dict[int, list[tuple[int, int, str]]] = {number: [] for number in numbers}
    texts = {}
    for number in numbers:
        line = analysis.line(number)
        margin = len(analysis.embedding.margins.get(number, ("", ""))[0])
        # Expanding a line of megabytes for each of its findings would take minutes.
        expands = len(line) < _LONGEST_EXPANDED
        texts[number] = line[margin:].expandtabs(TAB_SIZE) if expands else line
        for start, end, mark in spans:
            if start.line == number:
                stop = end.column if end.line == number else len(line)
                left = advance(0, line[margin : start.column]) if expands else start.column
                right = advance(left, line[start.column : min(stop, start.column + _WINDOW)])
                marks[number].append((left, max(right, left + 1), mark))
    left, right, _ = marks[finding.start.line][-1]
    first = 0 if right <= _WINDOW - 8 else max(left - _WINDOW // 3, 0)
    first = first if first > _KEPT_START + len(_CUT) else 0
    lines = [_windowed(number, texts[number], marks[number], first) for number in numbers]
    place = analysis.document.run_at(analysis.embedding.from_host(finding.start))
    return SourceView(lines, place.first if place and place.section.head else None)


def _windowed(number: int, line: str, spans: list[tuple[int, int, str]], first: int) -> ExcerptLine:
    """Shows the line from `first` on, after its start, where the row identifier stands."""
    start = harmless(line[:_KEPT_START]).ljust(_KEPT_START) + _CUT if first else ""
    last = first + _WINDOW - len(start)
    text = start + harmless(line[first:last])
    marks = ""
    for left, right, mark in sorted(spans):
        if first and right <= _KEPT_START:
            before, under = text[:left], text[left:right]
        elif first <= left < last:
            shift = len(start) - first
            before, under = (
                text.ljust(left + shift)[: left + shift],
                text.ljust(right + shift)[left + shift : min(right, last) + shift],
            )
        else:
            continue
        indent = screen_width(before)
        marks = marks.ljust(indent)[:indent] + mark * max(screen_width(under), 1)
    return ExcerptLine(
        number + 1, text.rstrip() + (" ..." if line[last : last + 999].strip() else ""), marks
    )


def _by_cause(findings: list[Finding], excerpts: list[SourceView]) -> list[list[int]]:
    """The numbers of the findings, with those of a cause that repeats in one group.

    One rule has one cause where it says the same, and else within one list or table.
    """
    said = Counter(each.message for each in findings)
    causes: dict[object, list[int]] = {}
    for at, (finding, (_, statement)) in enumerate(zip(findings, excerpts, strict=True)):
        is_refrain = said[finding.message] > _MAX_ALIKE[finding.severity] or statement is None
        cause = finding.rule, finding.severity, finding.message if is_refrain else statement
        causes.setdefault(cause, []).append(at)
    groups: list[list[int]] = []
    for group in causes.values():
        repeats = len(group) > _MAX_ALIKE[findings[group[0]].severity]
        groups += [group] if repeats else ([at] for at in group)
    return sorted(groups)


def _likewise(others: list[Finding]) -> str:
    numbers = list(dict.fromkeys(str(each.start.line + 1) for each in others))
    named = ", ".join(numbers[:_LINES_NAMED]) + ", ..." * (len(numbers) > _LINES_NAMED)
    return f"{len(others):,} more like it, on {'lines' if numbers[1:] else 'line'} {named}"


def write_findings(
    stream: TextIO,
    path: str,
    findings: list[Finding],
    excerpts: list[SourceView],
    total: int,
    files_by_rule: Counter[str] | None = None,
) -> None:
    """Without `excerpts`, each takes one line. `files_by_rule` counts the files written so far."""
    paint, path, earlier = Palette(stream), shown_path(path), files_by_rule or Counter()
    groups = _by_cause(findings, excerpts) if excerpts else [[at] for at in range(len(findings))]
    for at, *repeats in groups:
        finding = findings[at]
        place = f"{path}:{finding.start.line + 1}:{finding.start.column + 1}:"
        label = paint(finding.severity, f"{finding.severity}[{finding.rule}]")
        lines = [f"{paint('bold', place)} {label} {harmless(finding.message)}"]
        more = [_likewise([findings[each] for each in repeats])] if repeats else []
        is_familiar = finding.severity != ERROR and earlier[finding.rule] >= _FILES_WITH_EXCERPTS
        if excerpts and not is_familiar:
            lines += (*_excerpt_lines(excerpts[at].lines, finding, more, paint), "")
        elif more:
            lines[0] += f" ({more[0]})"
        stream.write("\n".join(lines) + "\n")
    if files_by_rule is not None:
        files_by_rule.update({finding.rule for finding in findings})
    if total > len(findings):
        rest = f"{total - len(findings):,} more findings are not shown"
        print(f"{path}: {rest}; see --statistics or --output-format json", file=stream)


def _excerpt_lines(
    excerpt: list[ExcerptLine], finding: Finding, notes: list[str], paint: Palette
) -> list[str]:
    width = len(str(excerpt[-1].number)) + 1
    lines = []
    for number, text, marks in excerpt:
        lines.append(f"{paint('gutter', f'{number:>{width}} |')} {text}")
        if marks:
            role = finding.severity if "^" in marks else "gutter"
            lines.append(f"{paint('gutter', ' ' * width + ' |')} {paint(role, marks)}")
    for repair in finding.repairs:
        kind = "fix" if repair.safe else "in an editor" if repair.on_request else "unsafe fix"
        lines.append(f"{paint('gutter', ' ' * width + ' =')} {kind}: {harmless(repair.title)}")
    return lines + [f"{paint('gutter', ' ' * width + ' =')} {note}" for note in notes]


def write_statistics(stream: TextIO, counts: Counter[tuple[str, str]]) -> None:
    paint = Palette(stream)
    for (rule, severity), count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])):
        print(f"{count:>7}  {paint(severity, f'{severity:<7}')}  {rule}", file=stream)
