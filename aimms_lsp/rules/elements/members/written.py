"""The elements that a file writes out: by statement and domain, and where each stands."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import partial

from aimms_lsp.model.constants import listed_members
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Domain, Elements, File, Part, Statement, Word
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    Head,
    Header,
    Item,
    Node,
    Reference,
    Row,
    Scalar,
    shorten,
)
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import is_number, quote, spell, unquote

ByDomain = dict[Domain, list[Elements]]

# Scalars are parsed one by one, which only a file that a person wrote is worth.
MAX_SCALAR_LINES = 1000
_MAX_RANGE_LINES = 50
_NAMED_RANGE = lazy(r"\.\.\s*'?[^\W\d]{3}")
_NESTED = lazy(r":\s*\{([^{}]*)")
_MEMBER = lazy(r"'([^'\r\n]*)'|![^\r\n]*|([\w+-]+)")
_QUOTED_IN_SCALARS = lazy(r"""'([^']*)'|![^\r\n]*|"[^"]*"|\[[^\]]*\]""")
_OF_STATEMENT: Cache[ByDomain] = Cache()
_OF_PART: Cache[list[Elements]] = Cache()
_OF_SECTION: KeyedCache[ByDomain] = KeyedCache()
_LOCATED: KeyedCache[list[Word]] = KeyedCache()
_OF_RUN: KeyedCache[list[Elements]] = KeyedCache()


def written(file: File) -> Iterator[tuple[int, Section, ByDomain]]:
    """Each section that has elements, with its first line."""
    model = file.context.model
    for line, statement in file.statements:
        if (found := _OF_STATEMENT.get(statement)) is None:
            pieces: list[Part | Statement] = [*statement.parts, statement]
            found = _OF_STATEMENT.put(statement, _by_domain(pieces, model))
        yield line, statement.section, found
    for line, section in file.document.placed_sections():
        if section.head is None:
            if (found := _OF_SECTION.get(section, model)) is None:
                found = _OF_SECTION.put(section, model, _by_domain([section], model))
            yield line, section, found


def _by_domain(pieces: Iterable[Part | Statement | Section], model: Model | None) -> ByDomain:
    found: ByDomain = {}
    for piece in pieces:
        for each in elements_in(piece, model):
            found.setdefault(each.domain, []).append(each)
    return found


def elements_in(piece: Part | Statement | Section, model: Model | None) -> list[Elements]:
    """Of a statement, only those that its parts do not give. A section holds scalars."""
    if isinstance(piece, Part):
        known = _OF_PART.get(piece)
        return _OF_PART.put(piece, list(piece.elements())) if known is None else known
    if isinstance(piece, Section):
        return _in_scalars(piece, model) if piece.size <= MAX_SCALAR_LINES else []
    section, found = piece.section, list[Elements]()
    if not (section.head and (target := section.head.target)):
        for block in section.blocks:
            for _, _, reference in block.header.columns:
                if reference and reference.arguments:
                    found += _in_slice(reference, block.runs[0], model)
        return found
    found += _in_slice(target, section.runs[0], model)
    if not section.blocks and section.size <= MAX_SCALAR_LINES:
        text = "".join([run.text for run in section.runs])
        found += _in_ranges(piece, target) if ".." in text else ()
        found += _in_sets(section, target, model) if text.count("{") > 1 else ()
    return found


def texts_in(piece: Part | Statement | Section) -> list[str]:
    """Those of `elements_in` without a model, less any numbers, and sooner."""
    if isinstance(piece, Part):
        return piece.element_texts()
    if isinstance(piece, Section):
        texts = [run.text for run in piece.runs if "'" in run.text]
        if not texts or piece.size > MAX_SCALAR_LINES:
            return []
        if all(run.simple for run in piece.runs):
            return list(filter(None, _QUOTED_IN_SCALARS.findall("".join(texts))))
    else:
        section, run = piece.section, piece.section.runs[0]
        is_flat = section.blocks or (run.items and run.step.closes and run.text.count("{") < 2)
        if is_flat and run.head and run.head.target and "'" not in run.text[: run.head.end]:
            return []
    return [each.text for each in elements_in(piece, None)]


def _in_ranges(statement: Statement, target: Reference) -> Iterator[Elements]:
    section = statement.section
    if section.size < _MAX_RANGE_LINES and any(_NAMED_RANGE.search(r.text) for r in section.runs):
        plain = list(statement.elements())
        members = listed_members(section).difference(*(each.text.split("\n") for each in plain))
        own = Domain(None, "", target.name.text.lower(), 0, True)
        yield Elements(
            plain[0].domain if plain else own, section.runs[0], "\n".join(sorted(members))
        )


def _in_sets(section: Section, target: Reference, model: Model | None) -> Iterator[Elements]:
    """The members of an indexed set, which stand in the values of a list."""
    declared = model and model.certain(target.name.text)
    supersets = model.lineage(declared)[1:] if model and declared else []
    domain = Domain(next(iter(supersets), None), "", target.name.text.lower(), -1)
    for run in section.runs:
        if found := _MEMBER.findall("\n".join(_NESTED.findall(run.text))):
            yield Elements(domain, run, "\n".join(map("".join, found)))


def _in_slice(reference: Reference, run: Run, model: Model | None) -> Iterator[Elements]:
    for at, argument in enumerate(reference.arguments):
        if argument.kind != "index":
            declared = dict(resolve(reference, model).fixed).get(argument)
            domain = Domain(declared, "", reference.name.text.lower(), -2 - at)
            yield Elements(domain, run, unquote(argument.text))


def _in_scalars(section: Section, model: Model | None) -> list[Elements]:
    def in_one(run: Run) -> list[Elements]:
        found: list[Elements] = []
        for scalar in nodes_with(run, ["'", "="] if model else ["'"]):
            if isinstance(scalar, Scalar):
                found += _in_slice(scalar.target, run, model)
                target = resolve(scalar.target, model)
                if scalar.value.kind == ELEMENT and target.takes in (ELEMENT, None):
                    declared = model.range_set(target.declaration) if model else None
                    domain = Domain(declared, "", scalar.target.name.text.lower(), -1)
                    found.append(Elements(domain, run, unquote(scalar.value.text)))
        return found

    runs = [run for run in section.runs if "=" in run.text and (model or "'" in run.text)]
    return [each for run in runs for each in _OF_RUN.recall(run, model, partial(in_one, run))]


def nodes_with(run: Run, needles: Iterable[str]) -> Iterator[Node]:
    """The nodes of at least those lines that hold one of the needles."""
    if held := [needle for needle in needles if needle in run.text]:
        for at, line in enumerate(split_lines(run.text) if run.is_body else [run.text]):
            if any(needle in line for needle in held):
                yield from run.parse_line(at).nodes


def words_of(node: Node) -> Iterator[Word]:
    """Those that may be elements."""
    if isinstance(node, Head | Scalar):
        yield from _fixed(node.target)
    if isinstance(node, Item | Row) and node.key:
        yield from node.key.elements
    if isinstance(node, Item):
        yield from (element for member in node.members for element in member.elements)
    if isinstance(node, Item | Scalar) and node.value and node.value.kind == ELEMENT:
        yield node.value
    elif isinstance(node, Row) and not node.broken:
        yield from (cell for cell in node.cells if not node.key or cell.kind == ELEMENT)
    elif isinstance(node, Header):
        for _, key, reference in node.columns[node.captions :]:
            yield from key.elements if key else _fixed(reference)


def located(run: Run, spellings: frozenset[str], purpose: Hashable = None) -> list[Word]:
    """Where a run has these elements."""

    def find() -> list[Word]:
        nodes = nodes_with(run, (spelling.partition("'")[0] for spelling in spellings))
        words = (word for node in nodes for word in words_of(node) if word.text[0] != '"')
        return [word for word in words if unquote(word.text) in spellings]

    return _LOCATED.recall(run, spellings, find, purpose)


def _fixed(reference: Reference | None) -> list[Word]:
    return [each for each in reference.arguments if each.kind != "index"] if reference else []


def respelling(word: Word, element: str) -> Repair:
    text = quote(element) if word.text[0] == "'" or is_number(element) else spell(element)
    return Repair(f"Write {shorten(text)}", False, text=text)
