"""This spells the cells of one index as elements."""

from unicodedata import normalize

from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.dates import date_texts
from aimms_lsp.spelling.problems import Note
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax.lexicon import FLAWLESS_QUOTED
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import fold_case

_DECIMAL = lazy(r"-?[0-9]+[.,][0-9]+")
_SCIENTIFIC = lazy(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")
_QUOTED = lazy(FLAWLESS_QUOTED)
_VERBATIM = "say --verbatim to take elements as they stand"


def spell_labels(column: SheetColumn, choices: Choices, note: Note) -> list[str]:
    if "" in column.cells:
        remedy = "say --fill if it repeats the one before it, or --skip its row"
        raise column.error("", "an element is missing", remedy)
    return column.translated(spell_elements(column, choices, note))


def spell_elements(column: SheetColumn, choices: Choices, note: Note) -> dict[SheetCell, str]:
    texts = {cell: cell_text(cell) for cell in column.distinct}
    if choices.verbatim:
        choices = choices._replace(dates="keep")
    else:
        texts = column.spell(texts, _tidy, _VERBATIM)
        _drop_zero_fractions(texts)
        if not choices.case_sensitive:
            _unify_case(column, texts, note)
        _mention_look_alikes(column, texts, note)
        broken = (c for c in texts if isinstance(c, str) and literals.on_one_line(c) != c)
        if first := next(broken, None):
            note(f"{column.where(first)}: a line break or tab in an element is written as a blank")
    return column.spell(texts | date_texts(column, choices, note), literals.element)


def _tidy(text: str) -> str:
    literals.refuse_spreadsheet_error(text)
    if "+" in text and _SCIENTIFIC.fullmatch(text):
        raise literals.SpellingError(f"{shorten(text)} looks like a code that has lost its digits")
    return text[1:-1] if text[0] == "'" and _QUOTED.fullmatch(text) else literals.on_one_line(text)


def _drop_zero_fractions(texts: dict[SheetCell, str]) -> None:
    """Not where `1.0` stands beside `1.1`."""
    decimals = {cell: text for cell, text in texts.items() if _DECIMAL.fullmatch(text)}
    wholes = {cell: literals.whole(text) or "" for cell, text in decimals.items()}
    if all(wholes.values()):
        texts.update(wholes)


def _unify_case(column: SheetColumn, texts: dict[SheetCell, str], note: Note) -> None:
    first: dict[str, str] = {}
    others = [c for c, text in texts.items() if first.setdefault(fold_case(text), text) != text]
    if others:
        other = texts[others[0]]
        note(
            f"{column.where(others[0])}: {shorten(other)} is written as "
            f"{shorten(first[fold_case(other)])}, since elements ignore letter case"
        )
    texts.update((cell, first[fold_case(texts[cell])]) for cell in others)


def _mention_look_alikes(column: SheetColumn, texts: dict[SheetCell, str], note: Note) -> None:
    seen: dict[str, str] = {}
    for cell, text in texts.items():
        gist = fold_case(normalize("NFKC", text).replace(" ", "").rstrip(".,;:*"))
        if fold_case(other := seen.setdefault(gist, text)) != fold_case(text):
            pair = f"{shorten(text)} and {shorten(other)}"
            note(f"{column.where(cell)}: {pair} look alike, but are two elements")
            return
