"""The elements that a file writes out: by statement and domain, and where each stands."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial

from aimms_lsp.model.constants import listed_members
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Domain, Elements, File, Statement, Word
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
_NAMED_RANGE = lazy(r"\.\.\s*'?[^\W\d]{3}")
_NESTED = lazy(r":\s*\{([^{}]*)")
_MEMBER = lazy(r"'([^'\r\n]*)'|![^\r\n]*|([\w+-]+)")
_OF_STATEMENT: Cache[ByDomain] = Cache()
_OF_PART: Cache[list[Elements]] = Cache()
_OF_SECTION: KeyedCache[ByDomain] = KeyedCache()
_LOCATED: KeyedCache[list[Word]] = KeyedCache()
_OF_RUN: KeyedCache[list[Elements]] = KeyedCache()


def written(file: File) -> Iterator[tuple[int, Section, ByDomain]]:
    """Each section that has elements, with its first line."""
    model = file.context.model
    for line, statement in file.statements:
        found = _OF_STATEMENT.get(statement)
        if found is None:
            found = _OF_STATEMENT.put(statement, _by_domain(_in_statement(statement, model)))
        yield line, statement.section, found
    for at, section in enumerate(file.document.sections):
        if section.head is None and section.size <= MAX_SCALAR_LINES:
            found = _OF_SECTION.recall(section, model, partial(_in_scalars, section, model))
            if found:
                yield file.document.section_line(at), section, found


def _by_domain(elements: Iterable[Elements]) -> ByDomain:
    found: ByDomain = {}
    for each in elements:
        found.setdefault(each.domain, []).append(each)
    return found


def _in_statement(statement: Statement, model: Model | None) -> Iterable[Elements]:
    section = statement.section
    first, found = section.runs[0], list[Elements]()
    for part in statement.parts:
        known = _OF_PART.get(part)
        found += _OF_PART.put(part, list(part.elements())) if known is None else known
    if section.head and section.head.target:
        if section.size < 50 and any(_NAMED_RANGE.search(run.text) for run in section.runs):
            in_ranges = listed_members(section).difference(*(e.text.split("\n") for e in found))
            own = Domain(None, "", section.head.target.name.text.lower(), 0, True)
            domain = found[0].domain if found else own
            found += [Elements(domain, first, "\n".join(sorted(in_ranges)))] if in_ranges else []
        found += _in_slice(section.head.target, first, model)
        found += _in_sets(section, section.head.target, model)
    for block in () if section.head and section.head.target else section.blocks:
        for column in block.header.columns if block.header.composite else ():
            found += _in_slice(column.reference, block.runs[0], model) if column.reference else ()
    return found


def _in_sets(section: Section, target: Reference, model: Model | None) -> Iterator[Elements]:
    """The members of an indexed set, which stand in the values of a list."""
    is_small_list = not section.blocks and section.size <= MAX_SCALAR_LINES
    if is_small_list and any(_NESTED.search(run.text) for run in section.runs[:3]):
        declared = model and model.certain(target.name.text)
        supersets = model.lineage(declared)[1:] if model and declared else []
        domain = Domain(next(iter(supersets), None), "", target.name.text.lower(), -1)
        for run in section.runs:
            found = _MEMBER.findall("\n".join(_NESTED.findall(run.text)))
            yield Elements(domain, run, "\n".join(map("".join, found)))


def _in_slice(reference: Reference, run: Run, model: Model | None) -> Iterator[Elements]:
    for at, argument in enumerate(reference.arguments):
        if argument.kind != "index":
            declared = dict(resolve(reference, model).fixed).get(argument)
            domain = Domain(declared, "", reference.name.text.lower(), -2 - at)
            yield Elements(domain, run, unquote(argument.text))


def _in_scalars(section: Section, model: Model | None) -> ByDomain:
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

    runs = (run for run in section.runs if "=" in run.text)
    return _by_domain(e for run in runs for e in _OF_RUN.recall(run, model, partial(in_one, run)))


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
