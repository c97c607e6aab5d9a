"""Seeded property tests."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import generators
from aimms_lsp.editing.grid import read_grid
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.overlaps import earlier_overlaps
from aimms_lsp.engine.work import Effort
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LINE_END, Position, apply_line_edits, line_starts, split_lines
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from invariants import (
    assert_fast_paths_agree,
    assert_fixes_converge,
    assert_format_is_safe,
    small_chunks,
    tree,
)
from seeds import seeded
from support import analyse, fix, formatted, meaning, model_of

MODEL = model_of(generators.MODEL)


@pytest.mark.slow
@seeded
def test_an_edited_document_equals_a_fresh_one(random):
    text = generators.sound_file(random)
    model = random.choice([None, MODEL])
    with small_chunks(random.choice([40, 300, 65536])):
        document = Document(text)
        linter = Linter(document, model=model, effort=Effort(live=True))
        for _ in range(8):
            start, end, new, text = generators.random_edit(random, text)
            document.edit(start, end, new)
            if random.random() < 0.2:  # checking is interrupted by the next keystroke
                work = linter.work()
                for _ in range(random.randrange(9)):
                    next(work, None)
                continue
            fresh = Document(text)
            assert document.text == text
            assert [document.line(n) for n in range(document.last_line + 1)] == split_lines(text)
            assert tree(document) == tree(fresh)
            assert linter.findings() == Linter(fresh, model=model).findings()


@seeded
def test_every_fast_path_agrees_with_the_plain_one(random):
    with small_chunks(random.choice([300, 65536])):
        assert_fast_paths_agree(generators.faulty_file(random), random.choice([None, MODEL]))


@seeded
def test_fast_and_plain_agree_on_scattered_entries(random):
    words = ["1", "22", "333", "4444.5", "-5", "'a b'", "é"]
    header = "      " + "".join(
        f"c{'x' * random.randrange(4)}{n}" + " " * random.randint(1, 5) for n in range(4)
    )
    rows = [
        f"r{n:<2}"
        + "".join(
            " " * random.randint(1, 8) + random.choice(words) for _ in range(random.randrange(4))
        )
        for n in range(40)
    ]
    with small_chunks(random.choice([300, 65536])):
        assert_fast_paths_agree("\n".join(["A := DATA TABLE", header, *rows, ";"]))


@seeded
def test_a_sound_file_has_no_error(random):
    findings = analyse(generators.sound_file(random)).findings()
    assert [f for f in findings if f.severity == "error"] == []


@seeded
def test_a_table_reads_as_it_was_generated_before_and_after_formatting(random):
    text, cells = generators.data_table(random)
    before, after = analyse(text), analyse(formatted(text))
    assert sorted(value for _, _, value in meaning(before)) == sorted(cells.values())
    assert {(parts[-1], value) for _, parts, value in meaning(before)} == {
        (column, value) for (_, column), value in cells.items()
    }
    assert meaning(after) == meaning(before)
    # The generated names differ in the number of their x's, which is what a typo looks like.
    assert {f.rule for f in after.findings()} <= {"likely-typo"} or before.format().skipped


@seeded
def test_formatting_any_text_is_safe(random):
    assert_format_is_safe(generators.faulty_file(random))


@seeded
def test_fixing_any_text_converges_and_adds_no_error(random):
    assert_fixes_converge(generators.faulty_file(random))


@given(st.text(max_size=60))
def test_the_parser_loses_no_character(text):
    for start in ("", "A := DATA TABLE\n   a  b\n", "COMPOSITE TABLE\n", "A := { "):
        assert_fast_paths_agree(start + text)


@given(st.text("a\r\n\f\u2028", max_size=8))
def test_lines_end_only_at_line_ends(text):
    assert line_starts(text) == [0, *(end.end() for end in LINE_END.finditer(text))]


def _random_part(random):
    prefix, suffix, width = random.choice(
        [("a", "", 1), ("a", "", 2), ("", "", 1), ("a1b", "", 1), ("a", "b2", 1)]
    )
    low = random.randrange(12)
    span = ranges.Range(
        prefix, suffix, low, low + random.randrange(14), random.randint(1, 4), width
    )
    return random.choice([span, span, span.member(low), ranges.Group((span, "z"))])


@seeded
def test_overlapping_keys_are_found_as_if_expanded(random):
    dimension = random.randint(1, 2)
    keys = [tuple(_random_part(random) for _ in range(dimension)) for _ in range(8)]
    members = [set(ranges.expand(key)) for key in keys]
    expected = {at for at in range(8) if any(members[at] & other for other in members[:at])}
    assert set(earlier_overlaps(keys)) == expected
    assert [ranges.size(key) for key in keys] == [len(each) for each in members]


@given(st.lists(st.sampled_from("abc"), min_size=1), st.lists(st.sampled_from("abc"), min_size=1))
def test_line_edits_turn_one_text_into_the_other(old, new):
    assert apply_line_edits("\r\n".join(old), line_edits(old, new)).split() == new


@pytest.mark.slow
@seeded
def test_duplicates_are_followed_through_edits_of_a_long_statement(random):
    makers = generators.data_table, generators.composite_table, generators.item_list
    text = random.choice(makers)(random, 40)
    text = text[0] if isinstance(text, tuple) else text
    lines = [line for line in text.split("\n") if not {"!", "/"} & set(line) and line]
    with small_chunks(150):
        document = Document("\n".join(lines))
        linter = Linter(document, effort=Effort(live=True))
        for _ in range(10):
            at = random.randrange(2, max(len(lines) - 1, 3))
            copy = [random.choice(lines[2:-1] or lines)] if random.random() < 0.6 else []
            end = Position(at + (not copy), 0)
            document.edit(Position(at, 0), end, "".join(line + "\n" for line in copy))
            lines = document.text.split("\n")
            if random.random() < 0.7:
                assert linter.findings() == Linter(Document(document.text)).findings()


@seeded
def test_a_table_written_without_padding_is_realigned_by_order(random):
    names = [f"c{'x' * random.randrange(4)}{n}" for n in range(random.randint(2, 5))]
    labels = random.sample(generators.LABELS, 4)
    rows = [[label, *random.choices(generators.NUMBERS, k=len(names))] for label in labels]
    gap, composite = random.choice([" ", "  "]), random.random() < 0.5
    header = ["i", *names] if composite else ["", *names]
    start = "COMPOSITE TABLE" if composite else "T := DATA TABLE"
    text = "\n".join([start, *map(gap.join, [header, *rows]), ";"])
    # Beside cxxx0, cxxx1 and cxxx3, the name cxx2 does look misspelt.
    fixed = fix(text, unsafe=True, disabled=frozenset({"likely-typo"}))
    section = analyse(fixed).document.sections[0]
    grid = read_grid(section, section.blocks[0], 0, fixed.split("\n"))
    assert list(map(list, zip(*grid.columns, strict=True))) == [header, *rows]


@seeded
def test_safe_fixes_keep_the_meaning(random):
    before = analyse(generators.faulty_file(random))
    if not before.linter.doubts():
        after = before.fixed(unsafe=False)
        given, kept = ({(n, ranges.fold(k), v) for n, k, v in meaning(a)} for a in (before, after))
        assert kept == given
