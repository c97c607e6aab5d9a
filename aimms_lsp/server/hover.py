"""This feature says what the cell, header, range or identifier under the pointer is."""

import re
from typing import NamedTuple

from lsprotocol import types

from aimms_lsp.engine.views import Role, View, ViewWord, view_at, word_at
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.rules.base import plural
from aimms_lsp.server import counts
from aimms_lsp.server.active_cell import cell_at, cell_reference, free_reference
from aimms_lsp.server.model_source import declared_at, source_of
from aimms_lsp.server.session import Session
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import LABEL, Cell, Head, Item, Key, Reference, Row, Scalar, shorten

_KINDS = {
    "elementparameter": "Element parameter",
    "stringparameter": "String parameter",
    "unitparameter": "Unit parameter",
    "elementvariable": "Element variable",
    "mathematicalprogram": "Mathematical program",
    "declarationsection": "Declaration section",
    "databasetable": "Database table",
    "librarymodule": "Library module",
}
_MARKUP = re.compile(r"[\\`*_\[\]<>#|~&$@]|^[-+=]|:(?=//)|(?<=www)\.")


class HoverNote(NamedTuple):
    """A note is what hover shows: `code`, `remarks`, and then what the model says of `name`."""

    code: str
    remarks: list[str]
    name: str = ""


def _entries(count: int) -> str:
    return plural(count, "entry", "entries")


def _assigned(reference: str, operator: str, value: str, target: Reference | None) -> str:
    unit = f" [{shorten(target.unit)}]" if target and target.unit and value[-1] != "]" else ""
    return f"{reference} {'=' if operator == ':=' else operator} {shorten(value, 400)}{unit}"


def _extent(key: Key | None) -> list[str]:
    if key is None or ranges.is_plain(key.parts):
        return []
    noun = "element" if len(key.parts) == 1 else "tuple"
    kind = "A range" if len(key.parts) == 1 and ".." in key.text else "A group"
    return [f"{kind} of {plural(ranges.size(key.parts), noun)}."]


def _cell_note(view: View, row: Row, column: int, cell: Cell | None) -> HoverNote:
    assert view.block and view.section.head
    header, head = view.block.header, view.section.head
    if cell and column == LABEL:
        count = len(row.cells) * (ranges.size(row.key.parts) if row.key else 1)
        return HoverNote(
            shorten(cell.text), [f"Row identifier, with {_entries(count)}.", *_extent(row.key)]
        )
    if cell and column < 0:
        return HoverNote(
            shorten(cell.text), ["This entry has no column of its own, so AIMMS rejects it."]
        )
    name = header.name(column)
    if column < view.index_count:
        if cell:
            return HoverNote(f"{name} = {shorten(cell.text)}", ["An index of this row."], name)
        return HoverNote(
            name, ["Blank, which an index cell may not be.", *_guess(view, column)], name
        )
    target = header.columns[column].reference or head.target
    reference, name = cell_reference(view, row, column), target.name.text if target else ""
    if cell is None:
        is_set = view.schema and view.schema.stars[column]
        meaning = "not a member" if is_set else "no value is assigned here"
        return HoverNote(reference, [f"This cell is blank, so {meaning}."], name)
    remarks = ["A member of the set."] if cell.text == "*" else []
    return HoverNote(_assigned(reference, head.operator, cell.text, target), remarks, name)


def _guess(view: View, column: int) -> list[str]:
    indices = view.schema and view.schema.indices
    guessed = indices and indices.certain <= column < indices.most
    return ["Whether this column is an index is a guess."] if guessed else []


def _header_note(view: View, word: ViewWord) -> HoverNote:
    assert view.block
    columns = counts.by_column(view.linter, view.section, view.block)
    text, count = shorten(word.token.text), _entries(columns[word.column])
    if word.reference:
        kind = "Index" if word.column < view.index_count else "Quantity"
        remarks = [f"{kind} column, with {count}.", *_guess(view, word.column)]
        return HoverNote(text, remarks, word.reference.name.text)
    if word.column < view.block.header.captions:
        return HoverNote(text, ["A caption above the row identifiers."])
    return HoverNote(text, [f"Column identifier, with {count}.", *_extent(word.key)])


def _head_note(view: View, head: Head) -> HoverNote:
    section = view.section
    columns = counts.by_column(view.linter, section)
    count = columns.total()
    if head.target is None:
        schema = view.linter.schema(section, section.blocks[0]) if section.blocks else None
        count -= sum(columns[at] for at in range(schema.dimension or 0)) if schema else 0
        return HoverNote(
            f"{head.kind.upper()} TABLE" if head.kind == "composite" else head.kind,
            [f"{_entries(count)}."],
        )
    if section.blocks:
        what = f"A table of {_entries(count)} in {plural(len(section.blocks), 'block')}"
    elif view.schema and view.schema.stars[0]:
        what = f"A set of {plural(count, 'element')}"
    else:
        what = f"A list of {_entries(count)}"
    return HoverNote(shorten(head.target.identifier, 255), [f"{what}."], head.target.name.text)


def _word_note(view: View, word: ViewWord) -> HoverNote | None:
    node, head = word.node, view.section.head
    if word.role is Role.HEADER:
        return _header_note(view, word)
    if word.role is Role.INDEX:
        return HoverNote(shorten(word.token.text), ["An index."], word.token.text)
    if isinstance(node, Head):
        return _head_note(view, node)
    if isinstance(node, Scalar):
        code = _assigned(free_reference(view, node), node.operator, node.value.text, node.target)
        return HoverNote(code, ["A single entry."], node.target.name.text)
    if not isinstance(node, Item) or not head:
        return None
    name = head.target.name.text if head.target else ""
    if node.value is None:
        return HoverNote(
            shorten(node.key.text), _extent(node.key) or [f"A member of {name}."], name
        )
    code = _assigned(free_reference(view, node), head.operator, node.value.text, head.target)
    return HoverNote(code, _extent(word.key), name)


def _declared(declaration: Declaration | None) -> tuple[str, list[str]]:
    """The declaration in one line, and its text and comment."""
    if declaration is None:
        return "", []
    facts = [f"{_KINDS.get(declaration.kind, declaration.kind.capitalize())} {declaration.name}"]
    ranging = "over" if declaration.kind == "index" else "range"
    for label, attribute in (
        ("domain", "indexdomain"),
        ("subset of", "subsetof"),
        (ranging, "range"),
        ("unit", "unit"),
        ("arguments", "arguments"),
    ):
        if text := " ".join(declaration.code(attribute).split()):
            facts.append(f"{label} {shorten(text, 200)}")
    prose = (declaration.prose(attribute) for attribute in ("text", "comment"))
    return ", ".join(facts), [shorten(text, 1000) for text in prose if text]


def _as_code(text: str, language: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{language}\n{text}\n{fence}"


def _as_prose(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def _contents(
    session: Session, note: HoverNote | None, known: Declaration | None, unknowns: list[str]
) -> types.MarkupContent:
    facts, prose = _declared(known)
    parts = [("aimms-data", note.code, note.remarks)] if note else []
    parts += [("text", facts, prose)] if facts else []
    parts[-1] = (*parts[-1][:2], parts[-1][2] + unknowns)
    markdown = ("\n\n".join([_as_code(c, kind), *map(_as_prose, rest)]) for kind, c, rest in parts)
    plain = ("\n\n".join([code, *rest]) for _, code, rest in parts)
    formats = "text_document.hover.content_format"
    return session.markup(formats, "\n\n".join(markdown), "\n\n".join(plain))


def _note_at(
    view: View, position: Position, overshoot: int
) -> tuple[HoverNote, tuple[int, int] | None] | None:
    if found := cell_at(view, position, overshoot):
        cell = found[2]
        return _cell_note(view, *found), cell and (cell.start, cell.end)
    word = None if overshoot else word_at(view, position)
    note = word and _word_note(view, word)
    return (note, (word.token.start, word.token.end)) if word and note else None


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    def hover(params: types.HoverParams) -> types.Hover | None:
        file = session.find(params.text_document.uri)
        if file is None:
            return None
        if file.setup.is_model and (declared := declared_at(file, params.position)):
            where = source_of(file).range(*declared[1][1:])
            is_global = file.setup.model and file.setup.model.certain(declared[1].text)
            unknowns = file.analysis.unknowns(declared[1].text) if is_global else []
            return types.Hover(_contents(session, None, declared[0], unknowns), where)
        position = file.position(params.position)
        view = view_at(file.analysis.linter, position)
        found = view and _note_at(view, position, file.overshoot(params.position))
        if not view or not found:
            return None
        (note, span), model = found, file.setup.model
        known = model.find(note.name) if model and note.name else None
        contents = _contents(session, note, known, file.analysis.unknowns(note.name))
        return types.Hover(contents, span and file.range(*view.span(*span)))
