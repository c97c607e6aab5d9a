"""Runs a table command on a text in which `|` is the cursor, or two of them the selection."""

from aimms_lsp.editing import commands
from aimms_lsp.editing.editable_table import Request
from aimms_lsp.source.lines import Position
from support import analyse, snippet


def outcome_of(name, marked, text="", width=100, **settings):
    plain, places = snippet(marked), []
    while "|" in plain:
        before, _, after = plain.partition("|")
        places.append(Position(before.count("\n"), len(before.rpartition("\n")[2])))
        plain = before + after
    analysis = analyse(plain, **settings)
    start, end = map(analysis.embedding.from_host, (places[0], places[-1]))
    request = Request(analysis.linter, start, end, text, width, analysis.setup.is_model)
    return analysis, commands.run(name, request)


def after(name, marked, *arguments, **settings):
    analysis, outcome = outcome_of(name, marked, *arguments, **settings)
    return analysis.edited(outcome.edits).text


def at(text, word):
    """With the cursor in front of a word."""
    assert word in text
    return text.replace(word, "|" + word, 1)
