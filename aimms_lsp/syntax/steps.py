"""This is the plain parser, one step at a time. Every fast path is held to it."""

from __future__ import annotations

from aimms_lsp.syntax.nodes import Parsed
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.state import TOP, Mode, State, Step
from aimms_lsp.syntax.statements import read_items, read_junk, read_statement, starts_statement
from aimms_lsp.syntax.tables import read_table_line


def take_step(scanner: Scanner, state: State) -> Step:
    """Reads about a line. Reads nothing if a statement starts before the last one has ended."""
    if state.mode is not Mode.TOP and starts_statement(scanner, state):
        return Step(TOP)
    if state.in_table:
        return read_table_line(scanner, state)
    if state.in_list:
        step = read_items(scanner, state)
    else:
        step = read_junk(scanner) if state.mode is Mode.JUNK else read_statement(scanner)
    scanner.settle()
    return step


def parse_alone(text: str, state: State, offset: int = 0) -> Parsed:
    """Parses a line, or items of a list, whose meaning does not depend on what follows."""
    scanner = Scanner(text, offset)
    while scanner.at < len(text):
        state = take_step(scanner, state).state
    return scanner.parsed
