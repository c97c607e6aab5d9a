"""These hold for any text at all. The property tests and the fuzzer both assert it."""

from collections import Counter
from contextlib import contextmanager

from aimms_lsp.data.reader import read_batches
from aimms_lsp.engine.linter import Linter
from aimms_lsp.syntax import parser
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Header, Item, Row, Scalar
from support import analyse, errors_in, format_once, meaning, without_bulk


@contextmanager
def small_chunks(size):
    """Brings the chunk boundaries of large files to small ones."""
    before = parser.CHUNK_SIZE
    parser.CHUNK_SIZE = size
    try:
        yield
    finally:
        parser.CHUNK_SIZE = before


def _details(node):
    if isinstance(node, Row):
        return [
            (cell.text, cell.left, cell.column) for cell in node.cells
        ], node.key and node.key.parts
    if isinstance(node, Header):
        return node
    if isinstance(node, Item):
        return node.key.parts, node.value and node.value.text
    return node.value.text if isinstance(node, Scalar) else node


def tree(document):
    """The nodes by statement and block, whichever way the text is cut into runs."""
    sections = []
    for first, section in document.placed_sections():
        nodes = [
            (
                type(node).__name__,
                run.position(node.start, first + section.lines[run]),
                run.position(node.end, first + section.lines[run]),
                section.blocks.index(block) if (block := section.block_of(run)) else None,
                _details(node),
            )
            for run in section.runs
            for parsed in run.parse()
            for node in parsed.nodes
        ]
        sections.append((section.closed, nodes))
    return sections


def assert_fast_paths_agree(text, model=None):
    plain, fast = Document(text, skim=False), Document(text)
    assert fast.text == plain.text == text
    assert tree(fast) == tree(plain)
    assert [section.head for section in fast.sections] == [
        section.head for section in plain.sections
    ]
    with without_bulk():
        findings, assignments = Linter(plain, model=model).findings(), _assignments(plain)
    assert Linter(fast, model=model).findings() == findings
    assert _assignments(fast) == assignments


def _assignments(document):
    return [
        (each.target.identifier, each.target.unit, each.key, *each[2:])
        for batch in read_batches(document.placed_sections())
        for each in (*batch.cleared, *batch.assignments())
    ]


def assert_format_is_safe(text):
    before = analyse(text)
    result = format_once(text)
    after = analyse(result)
    assert meaning(after) == meaning(before)
    assert (
        not Counter(f.rule for f in after.findings())
        - Counter(f.rule for f in before.findings())
        - Counter({"unused-suppression": text.count("aimms-lsp:")})
    )
    assert format_once(result) == result


def assert_fixes_converge(text):
    before = analyse(text)
    for unsafe in (False, True):
        after = before.fixed(unsafe)
        assert after.fixed(unsafe).text == after.text
        assert not errors_in(after) - errors_in(before)


def assert_all(text):
    with small_chunks(120):
        assert_fast_paths_agree(text)
    assert_format_is_safe(text)
    assert_fixes_converge(text)
    analyse(text, is_model=True).findings()
