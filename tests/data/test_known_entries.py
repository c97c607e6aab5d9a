"""Export, diff, the proof and format are held to a generator that knows what it wrote, in order."""

import csv
import json

from aimms_lsp.data.outcome import Outcome
from aimms_lsp.editing.proof import Intent, ProofError, prove
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.differences import differences
from aimms_lsp.workspace.export_formats import CsvFormat, JsonLinesFormat
from generators import in_the_end, known_statements, text_of
from invariants import small_chunks
from seeds import seeded
from support import analyse, format_once


def written(statements):
    return [(*entry, each.operator) for each in statements for entry in each.entries]


def read(text):
    entries = certain_entries.read(analyse(text))
    return [(each.identifier, each.index, each.text, each.operator) for each in entries]


def changed(random):
    """Some statements, and the same with one moved, dropped or added."""
    old = known_statements(random)
    new = list(old)
    taken = new.pop(random.randrange(len(new))) if random.random() < 0.7 else None
    if not taken or random.random() < 0.7:
        new.insert(random.randint(0, len(new)), taken or known_statements(random)[0])
    return old, new


def differing(old, new):
    before, after = in_the_end(old), in_the_end(new)
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def has_empty_list(statements):
    return any(each.clears and not each.entries for each in statements)


def passes(old, new, intent=None):
    edits = line_edits(text_of(old).split("\n"), text_of(new).split("\n"))
    try:
        prove(analyse(text_of(old)).linter, edits, intent)
    except ProofError:
        return False
    return True


@seeded
def test_the_entries_are_read_in_order(random):
    statements = known_statements(random)
    assert read(text_of(statements)) == written(statements)
    with small_chunks(60):
        assert read(text_of(statements)) == written(statements)


@seeded
def test_both_exports_have_them_in_order_and_on_their_lines(random):
    statements = known_statements(random)
    text = text_of(statements)
    batches = list(analyse(text).linter.batches())
    expected = [(n, list(k), float(t) if t else True, o) for n, k, t, o in written(statements)]
    records = list(map(json.loads, "".join(JsonLinesFormat().records(batches)).splitlines()))
    found = [(r["identifier"], r["index"], r["value"], r.get("operator", ":=")) for r in records]
    assert found == expected
    for record, (_, key, value, _) in zip(records, written(statements), strict=True):
        assert (value or key[-1]) in text.split("\n")[record["line"] - 1]
    rows = csv.reader("".join(CsvFormat(batches, str).records(batches)).splitlines())
    assert [
        (name, list(filter(None, key)), value, int(line)) for name, *key, value, line, _, _ in rows
    ] == [(r["identifier"], r["index"], str(r["value"]), r["line"]) for r in records]


@seeded
def test_the_outcome_is_what_is_left_in_the_end(random):
    statements = known_statements(random)
    analysis = analyse(text_of(statements))
    outcome = Outcome(analysis.linter.batches(), analysis.linter.context().knowledge)
    steps = map(outcome.entries, outcome)
    found = {own[0][:2]: [(each.operator, each.text) for each in own] for own in steps}
    assert found == in_the_end(statements)


@seeded
def test_format_keeps_them_in_order(random):
    statements = known_statements(random)
    assert read(format_once(text_of(statements))) == written(statements)


@seeded
def test_diff_names_just_the_entries_that_end_otherwise(random):
    old, new = changed(random)
    changes, obstacles = differences(text_of(old), text_of(new), Setup())
    assert not any(obstacles)
    entries = (each for change in changes for each in change[1:3] if each and each.text != "{ }")
    assert {each[:2] for each in entries} == differing(old, new)


@seeded
def test_the_proof_refuses_any_other_outcome(random):
    old, new = changed(random)
    keys = [entry[:2] for entry in written(old)]
    if differing(old, new):
        assert not passes(old, new)
    elif len(set(keys)) == len(keys) and sorted(old) == sorted(new) and "!" not in text_of(old):
        assert passes(old, new) or has_empty_list(old) or "/*" in text_of(old)


@seeded
def test_the_proof_holds_an_edit_to_the_entries_that_it_states(random):
    old, added = known_statements(random), known_statements(random)[0]
    new = [*old, added]
    if added.clears or not differing(old, new):
        return
    after = in_the_end(new)
    stated = {
        (name.lower(), *map(str.lower, key)): tuple(
            f"{operator} {text or '*'}".removeprefix(":= ") for operator, text in after[name, key]
        )
        for name, key, _ in added.entries
    }
    assert passes(old, new, Intent(entries=stated, adds_comments=True))
    name, key = min(differing(old, new))
    address = (name.lower(), *map(str.lower, key))
    assert not passes(old, new, Intent(entries=stated | {address: ("77",)}, adds_comments=True))
    del stated[address]
    assert not passes(old, new, Intent(entries=stated, adds_comments=True))


@seeded
def test_outcomes_differ_wherever_a_history_does(random):
    linters = [analyse(text_of(each)).linter for each in changed(random)]
    old, new = (Outcome(each.batches(), each.context().knowledge) for each in linters)

    def told(outcome, address):
        return [(is_clearing, each.spelling) for is_clearing, each in outcome.history(address)]

    named = {address for each in (old, new) for batch in each.named() for address in batch}
    unlike = {address for address in named if told(old, address) != told(new, address)}
    # What is cleared may count though it is cleared alike.
    cleared = {extent[0] for extent in old.cleared | new.cleared}
    found = set(new.differing(old))
    assert unlike <= found
    assert {address[0] for address in found - unlike} <= cleared
