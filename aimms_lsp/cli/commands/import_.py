"""Print a CSV, TSV or Excel file as a statement."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from aimms_lsp.cli.arguments import add_common
from aimms_lsp.cli.console import EXIT_FAILURE, EXIT_FINDINGS, complain, shown_path, write_bytes
from aimms_lsp.cli.jobs import STDIN, overrides_from
from aimms_lsp.cli.pasteable import command_line
from aimms_lsp.cli.progress import Progress
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.source.encoding import Encoding, SourceError
from aimms_lsp.source.files import create_file, read_bytes, read_stream, replace_file
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import KINDS, Choices
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.workspace.config import encoding_name
from aimms_lsp.workspace.settings import Resolver, Settings

if TYPE_CHECKING:
    from aimms_lsp.importing.sheet import Sheet

_MAX_NOTES = 20
_ITEM = lazy(r"(?:[^,(]|\([^)]*\)?)+")


def _target(text: str) -> LeftSide:
    # cmd.exe passes single quotes on.
    target = read_target(text[1:-1] if text[:1] == text[-1:] == "'" else text)
    if not target:
        raise ArgumentTypeError(f"expected a name and its indices, such as Cost(d,c), not {text!r}")
    return target


def _items(text: str) -> list[str]:
    return [item.strip() for item in _ITEM.findall(text)]


def _kind(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if kind not in KINDS:
        raise ArgumentTypeError(f"expected one of {', '.join(KINDS)}")
    return name.lower(), KINDS[kind]


def _delimiter(text: str) -> str:
    text = {"tab": "\t", "\\t": "\t", "semicolon": ";", "comma": ","}.get(text, text)
    if len(text) != 1 or text in '"\r\n':
        raise ArgumentTypeError("expected one character, or tab, semicolon or comma")
    return text


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a spreadsheet, or - for standard input")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--as", dest="target", type=_target, metavar="LEFT", help="such as 'Cost(d,c)'")
    add("--composite", action="store_true", help="a composite table, named by the header")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--output", metavar="PATH", help="write this file instead of printing")
    add(
        "--into", metavar="PATH", help="refresh the identifier in this data file, and keep the rest"
    )
    parser.add_argument("--diff", action="store_true", help="with --into: only show the changes")
    parser.add_argument("--to-encoding", metavar="NAME", help="of the output (default: UTF-8)")
    add_common(parser)

    def add_list(name: str, metavar: str, text: str) -> None:
        add(name, type=_items, action="extend", default=[], metavar=metavar, help=text)

    add = parser.add_argument_group("which cells").add_argument
    add("--sheet", help="its name or number")
    add("--range", help="such as B3:F20, B3 for all from there, or a named range")
    add_list("--skip", "ROWS", "leave out rows or columns, such as 2,7:9,E")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="what parts the cells of a text file")
    add("--no-header", action="store_true", help="the first row is data")
    add("--totals", choices=("drop", "keep"), help="rows and columns named Total")

    add = parser.add_argument_group(
        "what they mean (a column is a header or a letter)"
    ).add_argument
    add_list("--index", "COLUMNS", "the columns that hold elements, in the order of the indices")
    add("--value", metavar="COLUMN", help="a row for each entry, with its value here")
    add_list("--across", "INDICES", "a grid, with a header row for each of these")
    add_list("--names", "NAMES", "with --composite: a name for each column")
    add("--fill", action="store_true", help="a blank element repeats the one before it")
    add("--duplicates", choices=("first", "last"), help="which of two values for a key counts")

    add = parser.add_argument_group("how they are spelt").add_argument
    kinds = ", ".join(KINDS)
    add("--values", type=_kind, action="append", default=[], metavar="[NAME=]KIND", help=kinds)
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--percent", choices=("fraction", "points"), help="15%% is 0.15, or 15")
    add("--blank", action="append", default=[], metavar="TEXT", help="a value that means no entry")
    add("--na", action="append", default=[], metavar="TEXT", help="a value that means NA")
    add("--strip", action="append", default=[], metavar="TEXT", help="a unit beside the numbers")
    add("--dates", choices=("dmy", "mdy", "serial", "keep"), help="how to read dates")
    add("--date-format", metavar="FORMAT", help="how to write dates, such as %%d/%%m/%%Y")
    add("--verbatim", action="store_true", help="take elements exactly as they stand")


def _choices(options: Namespace, settings: Settings) -> Choices:
    if options.composite and (options.value or options.across):
        raise UsageError("--value and --across go with --as")
    if options.across and (options.value or options.no_header):
        raise UsageError("--across is for a grid, which has a header and no --value")
    if len(set(map(str.lower, options.across))) < len(options.across):
        raise UsageError("--across names an index twice")
    if options.diff and not options.into:
        raise UsageError("--diff goes with --into")
    if options.to_encoding and options.into:
        raise UsageError("--into keeps the file's encoding")
    if options.names and not options.composite:
        raise UsageError("--names goes with --composite")
    own = {name: value for name, value in vars(options).items() if name in Choices._fields}
    return Choices(**own)._replace(
        keys=options.index,
        header=not options.no_header,
        kinds=dict(options.values),
        decimal={"point": ".", "comma": ","}.get(options.decimal),
        case_sensitive=settings.options.case_sensitive,
        model=settings.setup().model,
    )


def _read(options: Namespace, note: Note) -> Sheet:
    from aimms_lsp.importing.sheet import Selection
    from aimms_lsp.importing.spreadsheets import read_spreadsheet

    return read_spreadsheet(
        read_stream(sys.stdin.buffer) if options.file == STDIN else read_bytes(options.file),
        Selection(options.sheet, options.range, options.skip),
        note,
        options.target.name if options.target else "",
        options.encoding and encoding_name(options.encoding),
        options.delimiter,
    )


def _encoded(text: str, options: Namespace, usual: str | None, note: Note) -> bytes:
    chosen = options.to_encoding
    if not chosen and not text.isascii():
        # With a byte-order mark, a file is read well whatever the project's encoding.
        if options.output:
            chosen = "utf-8-sig"
        elif usual not in (None, "utf-8"):
            note(f"this is UTF-8, but the project reads {usual}: give --output or --to-encoding")
    is_marked = (chosen or "").lower().replace("_", "-") in ("utf-8-sig", "utf-16", "utf-32")
    return Encoding(encoding_name(chosen or "utf-8")).encode("\ufeff" * is_marked + text)


def _save(path: str, source: str, data: bytes) -> None:
    if not os.path.exists(path):
        create_file(path, data)
    elif source != STDIN and os.path.samefile(path, source):
        raise SourceError("is the file to import; nothing was written")
    else:
        replace_file(path, read_bytes(path) if os.path.isfile(path) else b"", data)


def run(options: Namespace) -> int:
    from aimms_lsp.importing.importer import import_sheet

    path = (options.stdin_filename or "<stdin>") if options.file == STDIN else options.file
    destination = options.output or options.into
    settings = Resolver(overrides_from(options)).settings(os.path.abspath(destination or path))
    notes: list[str] = []
    sheet_path, into = path, None
    try:
        choices = _choices(options, settings)
        if options.into:
            from aimms_lsp.cli.import_into import Destination

            path = options.into
            into = Destination(path, settings)
            if not options.composite:
                options.target, choices = into.settle(options.target, choices)
        try:
            path = sheet_path
            with Progress():
                sheet = _read(options, notes.append)
                if into:
                    choices = into.fitted(sheet, options.target, choices)
                text = import_sheet(sheet, options.target, options.composite, choices, notes.append)
            data = b"" if into else _encoded(text, options, settings.usual_encoding, notes.append)
        finally:
            _tell(path, notes)
        path = destination or path
        if into:
            has_changed = into.take(text, options.diff)
            return EXIT_FINDINGS if has_changed and options.diff else 0
        if options.output:
            _save(path, options.file, data)
        else:
            write_bytes(data)
    except (DataError, SourceError) as error:
        complain(f"error: {shown_path(path)}: {error}")
        if isinstance(error, DataError) and options.file != STDIN:
            _offer(options.arguments, error.readings)
        return EXIT_FAILURE if isinstance(error, SourceError | UsageError) else EXIT_FINDINGS
    return 0


def _offer(arguments: Sequence[str], readings: list[list[tuple[str, str]]]) -> None:
    """Prints the whole command for each way to read the sheet."""
    for reading in readings:
        added = [f"{name}={value}" if value else name for name, value in reading]
        if line := command_line([*arguments, *added]):
            complain(f"  {line}")


def _tell(path: str, notes: list[str]) -> None:
    notes = list(dict.fromkeys(notes))
    for note in notes[:_MAX_NOTES]:
        complain(f"note: {shown_path(path)}: {note}")
    if len(notes) > _MAX_NOTES:
        complain(f"note: {shown_path(path)}: and {len(notes) - _MAX_NOTES:,} more notes")
