"""Cells are spelt a column at a time, since each tells something about the others."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from aimms_lsp.spelling.literals import SpellingError
from aimms_lsp.spelling.problems import DataError, PlaceNamer
from aimms_lsp.spelling.sheet_cells import SheetCell, UnusableCell


class SheetColumn:
    """These are cells that are spelt together. `place` names each, for a message."""

    def __init__(self, cells: Sequence[SheetCell], place: PlaceNamer) -> None:
        self.cells, self.place = cells, place

    @cached_property
    def distinct(self) -> list[SheetCell]:
        """In order of appearance, without the blank."""
        distinct = [cell for cell in dict.fromkeys(self.cells) if cell != ""]
        for cell in distinct:
            if isinstance(cell, UnusableCell):
                raise self.error(cell, *cell)
        return distinct

    def where(self, cell: SheetCell) -> str:
        return self.place(self.cells.index(cell))

    def error(self, cell: SheetCell, problem: str, remedy: str = "") -> DataError:
        return DataError(self.where(cell), problem, remedy)

    def spell(
        self, texts: Mapping[SheetCell, str], spell: Callable[[str], str], remedy: str = ""
    ) -> dict[SheetCell, str]:
        spelt = {}
        for cell, text in texts.items():
            try:
                spelt[cell] = spell(text)
            except SpellingError as error:
                raise self.error(cell, str(error), remedy) from error
        return spelt

    def translated(self, spelt: Mapping[SheetCell, str]) -> list[str]:
        """Cells that `spelt` does not have are blank."""
        return [spelt.get(cell, "") for cell in self.cells]
