"""Blanks one cell at a time in the composite tables of the corpus, and counts what is reported.

    python tests/index_columns.py ../shared/corpus [--models DIR]

DIR holds checkouts of the two corpus repositories, as `nems` and `examples`.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path
from random import Random

from aimms_lsp.editing.grid import read_grid
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.encoding import decode
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Row
from aimms_lsp.workspace.settings import Resolver


@dataclass
class Tally:
    blanked: int = 0
    reported: int = 0

    @property
    def share(self) -> float:
        return self.reported / self.blanked

    def __str__(self) -> str:
        return f"{self.reported:,} of {self.blanked:,} ({self.share:.1%})"


def _is_reported(linter: Linter, number: int, column: int) -> bool | None:
    """None if the cell is blank already, or the only one of its row."""
    document = linter.document
    line = document.line(number)
    *_, run, run_line = next(document.runs_in(number, number))
    (row,) = (node for node in run.parse_line(number - run_line).nodes if isinstance(node, Row))
    cell = next((cell for cell in row.cells if cell.column == column), None)
    if cell is None or len(row.cells) == 1:
        return None
    start, end = (Position(number, run.position(at).column) for at in (cell.start, cell.end))
    document.edit(start, end, " " * len(cell.text))
    found = any(f.rule == "blank-index-cell" and f.start.line == number for f in linter.findings())
    document.edit(start, end, line[start.column : end.column])
    return found


def score(
    corpus: Path, cells_per_column: int, max_rows: int | None = None, models: Path | None = None
) -> tuple[Tally, Tally]:
    """Index cells, then quantity cells. Each table is checked without the rest of its file."""
    random, resolver = Random(1), Resolver()
    index_cells, quantity_cells = Tally(), Tally()
    for name, tables in json.loads((corpus / "index-columns.json").read_text()).items():
        whole = Document(decode((corpus / name).read_bytes())[0])
        model = resolver.settings(str(models.resolve() / name)).setup().model if models else None
        for first, section in whole.placed_sections():
            header = section.blocks and first + section.lines[section.blocks[0].runs[0]]
            if not header or (count := tables.get(str(header + 1))) is None:
                continue
            lines = [whole.line(number) for number in section.span(first)[:max_rows]]
            linter = Linter(Document("\n".join(lines)), model=model)
            table = linter.document.sections[0]
            grid = read_grid(table, table.blocks[0], 0, lines)
            for column, texts in enumerate(grid.columns):
                filled = [n for n, text in zip(grid.lines[1:], texts[1:], strict=True) if text]
                for number in random.sample(filled, min(cells_per_column, len(filled))):
                    if (reported := _is_reported(linter, number, column)) is not None:
                        tally = index_cells if column < count else quantity_cells
                        tally.blanked += 1
                        tally.reported += reported
    return index_cells, quantity_cells


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--models", type=Path)
    parser.add_argument("--cells", type=int, default=5, help="cells to blank in each column")
    options = parser.parse_args()
    indices, quantities = score(options.corpus, options.cells, models=options.models)
    print(f"index cells reported:    {indices}\nquantity cells reported: {quantities}")
