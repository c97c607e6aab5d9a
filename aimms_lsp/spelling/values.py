"""This tells of which kind the values of an identifier are, and spells them."""

from collections.abc import Mapping

from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.dates import date_texts, is_date
from aimms_lsp.spelling.index_cells import spell_elements
from aimms_lsp.spelling.numbers import Notation, is_number
from aimms_lsp.spelling.problems import DataError, Note
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STRING, shorten

_MEMBERSHIP = dict.fromkeys(("*", "x", "1", "true", "yes"), "*")
_MEMBERSHIP |= dict.fromkeys(("0", "false", "no"), "")
_ZERO_PADDED = lazy(r"0[0-9]+")
_NUMERAL = r"[-+]?[0-9](?:[0-9.,' ]*[0-9])?"
_WITH_SIGN = lazy(rf"-?([$€£¥₹]|EUR|USD|GBP|CHF) ?{_NUMERAL}|{_NUMERAL} ?([^\W\d]{{1,4}}|[$€£¥₹])")


def spell_values(
    columns: Mapping[str, SheetColumn], delimiter: str, choices: Choices, note: Note
) -> list[list[str]]:
    """`columns` are by identifier. A blank stays blank."""
    columns = {name: _replaced(column, choices) for name, column in columns.items()}
    kinds = {
        name: choices.kind_of(name) or _kind(name, column, len(columns) == 1, choices, note)
        for name, column in columns.items()
    }
    numeric = [column for name, column in columns.items() if kinds[name] == NUMBER]
    notation = Notation(numeric, delimiter, choices, note)
    return [
        column.translated(_spell(column, kinds[name], notation, choices, note))
        for name, column in columns.items()
    ]


def _replaced(column: SheetColumn, choices: Choices) -> SheetColumn:
    meant: dict[SheetCell, SheetCell] = dict.fromkeys(choices.blank, "")
    meant.update((text, "NA") for text in choices.na)
    for cell in column.distinct if choices.strip else ():
        if isinstance(cell, str) and cell not in meant:
            bare = cell
            for sign in choices.strip:
                bare = bare.replace(sign + " ", "").replace(sign, "")
            meant[cell] = bare.strip() if is_number(bare.strip()) else cell
    if meant:
        column = SheetColumn([meant.get(cell, cell) for cell in column.cells], column.place)
    for cell in column.distinct:
        if isinstance(cell, str) and literals.is_spreadsheet_error(cell) and not choices.verbatim:
            raise column.error(cell, f"{cell} is a spreadsheet error", _missing(cell))
    return column


def _missing(text: str) -> str:
    # Double quotes mean the same in every shell, and `=` lets the text start with a dash.
    blank, na = f'--blank="{shorten(text)}"', f'--na="{shorten(text)}"'
    # Any other text may be data, which no command of ours is to throw away.
    if literals.is_placeholder(text):
        blank, na = f"`{blank}`", f"`{na}`"
    return f"say {blank} to leave it out, or {na} to write NA"


def _no_number(column: SheetColumn, cell: SheetCell, remedy: str = "") -> DataError:
    text = cell_text(cell)
    if signed := _WITH_SIGN.fullmatch(text):
        first = f'say `--strip="{signed[1] or signed[2]}"` if that is the unit of all values'
    elif is_date(cell):
        first = "format it as a number"
    else:
        first = _missing(text) if len(text) < 20 else "mend it"
    what = "a date, not a number" if is_date(cell) else "not a number"
    return column.error(cell, f"{shorten(text)} is {what}", first + remedy)


def _kind(name: str, column: SheetColumn, is_alone: bool, choices: Choices, note: Note) -> str:
    usual = choices.kinds.get("")
    if usual and is_alone:
        return usual
    others = [cell for cell in column.distinct if not is_number(cell)]
    padded = (c for c in column.distinct if isinstance(c, str) and _ZERO_PADDED.fullmatch(c))
    code = next(padded, None)
    if not others and not code:
        return NUMBER
    if usual:
        return usual
    option = "--values " + ("" if is_alone else f"{name}=")
    if not others and code:
        remedy = f"say `{option}numbers`, or `{option}strings` or elements to keep them"
        raise column.error(code, f"{code} has leading zeros, like a code", remedy)
    signed = (isinstance(cell, str) and _WITH_SIGN.fullmatch(cell) for cell in others)
    # Among texts, NA and TRUE are texts too.
    has_digits = (is_number(cell) and not cell_text(cell).isalpha() for cell in column.distinct)
    if any(has_digits) or all(signed):
        # Among numbers, one odd text is a mistake, which is no reason to make strings of them all.
        texts = [cell for cell in others if not literals.is_placeholder(cell_text(cell))]
        is_text = len(texts) > 1 and not _WITH_SIGN.fullmatch(cell_text(texts[0]))
        strings = f"`{option}strings`" if is_text else f"{option}strings"
        raise _no_number(column, (texts if is_text else others)[0], f"; for text, say {strings}")
    if others == ["*"]:
        return SET
    if all(map(is_date, others)):
        return ELEMENT
    note(
        f"{column.where(others[0])}: text such as {shorten(cell_text(others[0]))} is written as "
        f"strings; say {option}elements for an element parameter, or members for a set"
    )
    return STRING


def _spell(
    column: SheetColumn, kind: str, notation: Notation, choices: Choices, note: Note
) -> dict[SheetCell, str]:
    if kind == NUMBER:
        for cell in column.distinct:
            if not is_number(cell):
                raise _no_number(column, cell)
        return notation.spell(column, column.distinct)
    if kind == ELEMENT:
        return {
            cell: as_value(text) for cell, text in spell_elements(column, choices, note).items()
        }
    texts = {cell: cell_text(cell) for cell in column.distinct}
    if kind == STRING:
        texts |= date_texts(column, choices._replace(dates=choices.dates or "keep"), note)
        return column.spell(texts, literals.string)
    return column.spell(texts, _membership)


def as_value(element: str) -> str:
    """Without quotes, the element 2030 would be a number here."""
    return words.quote(element) if words.is_number(element) else element


def _membership(text: str) -> str:
    if text.lower() not in _MEMBERSHIP:
        raise literals.SpellingError(f"{shorten(text)} is no mark of membership, such as * or 1")
    return _MEMBERSHIP[text.lower()]
