"""This finds the elements that a file writes out, by section and column, and where each stands."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Iterator
from functools import partial
from itertools import chain

from aimms_lsp.data.reader import PartReader
from aimms_lsp.data.samples import simple_items
from aimms_lsp.data.scalar_batches import scalar_at, scalar_texts
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.repairs import Repair, writing
from aimms_lsp.rules.subjects import Domain, RunElements, Statement, Word
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.nodes import ELEMENT, Head, Header, Item, Node, Reference, Row, Scalar, Token
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.skim_lists import member_texts
from aimms_lsp.syntax.words import is_number, quote, spell, unquote, value_kind

# The `position` of a domain of values. Those of a slice count down from it.
VALUES = -1
# To look for more words than this in each line takes longer than to parse it.
_FEW_WORDS = 50
_NAMED_RANGE = lazy(r"\.\.\s*'?[^\W\d]")
_NESTED_SET = lazy(r":\s*\{")
_ELEMENT_IN_SCALAR = lazy(r"""(?:\A|[\r\n])[^!'"\r\n]*?(?:'|=\s*[^\W\d])""")
_OF_STATEMENT: Cache[list[RunElements]] = Cache()
_OF_PART: Cache[list[RunElements]] = Cache()
_OF_RUN: KeyedCache[list[RunElements]] = KeyedCache()
_LOCATED: KeyedCache[list[Word]] = KeyedCache()


def elements_in(statement: Statement, context: Context) -> Generator[None, None, list[RunElements]]:
    """The engine has those of keys and cells at hand from its check; the others are read here."""
    if statement.section.head:
        return _OF_STATEMENT.recall(statement, partial(_in_statement, statement, context))
    found: list[RunElements] = []
    for run in statement.section.runs:
        if (own := _OF_RUN.get(run, context.model)) is None:
            own = _OF_RUN.put(run, context.model, _joined(_in_scalars(run, context.model), run))
            yield
        found += own
    return found


def _in_statement(statement: Statement, context: Context) -> list[RunElements]:
    section, model = statement.section, context.model
    found: list[RunElements] = []
    for part in statement.parts:
        found += _OF_PART.recall(part, partial(list[RunElements], part.elements()))
    if not (target := section.target):
        for block in section.blocks:
            run, references = block.runs[0], (column.reference for column in block.header.columns)
            found += _joined(chain(*(_in_slice(each, model) for each in references if each)), run)
        # The index columns of a composite table go by its last quantity.
        name = "".join(c.cell.text for b in section.blocks[:1] for c in b.header.columns[-1:])
        return [e if e.domain.identifier else _of_identifier(e, name.lower()) for e in found]
    found += _joined(_in_slice(target, model), section.runs[0])
    for run in () if section.blocks else section.runs:
        find = partial(_in_items, section, run, target, context)
        found += _OF_RUN.recall(run, (target, context), find)
    return found


def _of_identifier(elements: RunElements, name: str) -> RunElements:
    return RunElements(Domain(*elements.domain[:2], name), elements.run, elements.text)


def _joined(found: Iterable[tuple[Domain, str]], run: Run) -> list[RunElements]:
    by_domain: dict[Domain, list[str]] = {}
    for domain, element in found:
        by_domain.setdefault(domain, []).append(element)
    return [RunElements(domain, run, "\n".join(each)) for domain, each in by_domain.items()]


def bounds_of(parts: Iterable[ranges.Part]) -> Iterator[str]:
    """The elements of these parts of keys. The bounds of a range stand for all of it."""
    for atom in chain.from_iterable(map(ranges.atoms, parts)):
        yield from [atom] if isinstance(atom, str) else map(atom.member, {atom.low, atom.last})


def _in_items(section: Section, run: Run, target: Reference, context: Context) -> list[RunElements]:
    """The bounds of the ranges in a set's list, or the members of the sets among values."""
    is_nested = bool(_NESTED_SET.search(run.text))
    if not (is_nested or _NAMED_RANGE.search(run.text)):
        return []
    model, name = context.model, target.name.text.lower()
    declared = model and model.certain(name)
    superset = next(iter(model.lineage(declared)[1:]), None) if model and declared else None
    domain = Domain(superset, "", name, VALUES if is_nested else 0, not is_nested)
    if simple := simple_items(run):
        members = member_texts("".join(value for value in simple[1] if value[:1] == "{"))
        return [RunElements(domain, run, "\n".join(members))] if members else []
    parts: list[ranges.Part] = []
    for batch in PartReader(section, None, context.knowledge).batches_in(run):
        if batch.columns and batch.columns[0].lists_members and (len(batch.keys) > 1) == is_nested:
            parts += (each for each in batch.keys[-1] if is_nested or not isinstance(each, str))
    return _joined(((domain, each) for each in bounds_of(parts)), run)


def _in_slice(reference: Reference, model: Model | None) -> list[tuple[Domain, str]]:
    if not (fixed := _fixed(reference)):
        return []
    sets, name = dict(resolve(reference, model).fixed), reference.name.text.lower()
    return [
        (Domain(sets.get(each), "", name, VALUES - 1 - at), unquote(each.text))
        for at, each in enumerate(fixed)
    ]


def _in_scalars(run: Run, model: Model | None) -> Iterator[tuple[Domain, str]]:
    """Of the scalars of one identifier, the first is parsed to find their sets."""
    domains: dict[tuple[str, str, int], tuple[list[Domain], Domain, bool]] = {}
    for scalar in scalar_texts(run) if _ELEMENT_IN_SCALAR.search(run.text) else ():
        if not scalar.elements and value_kind(scalar.value) != ELEMENT:
            continue
        if (form := (scalar.name, scalar.suffix, len(scalar.elements))) not in domains:
            reference = scalar_at(run, scalar.start).target
            target = resolve(reference, model)
            declared = model.range_set(target.declaration) if model else None
            places = [domain for domain, _ in _in_slice(reference, model)]
            values = Domain(declared, "", scalar.name.lower(), VALUES)
            domains[form] = places, values, target.takes == ELEMENT
        places, values, takes_elements = domains[form]
        yield from zip(places, scalar.elements, strict=False)
        if scalar.value[0] == "'" or (takes_elements and value_kind(scalar.value) == ELEMENT):
            yield values, unquote(scalar.value)


def _words_of(node: Node) -> Iterator[Word]:
    """The words of a node that may be elements."""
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
        needles = [spelling.partition("'")[0] for spelling in spellings]
        needles = needles if len(needles) <= _FEW_WORDS else [""]
        lines = (at for at, text in enumerate(run.segments) if any(map(text.__contains__, needles)))
        nodes = (node for at in lines for node in run.parse_line(at).nodes)
        words = (word for node in nodes for word in _words_of(node) if word.text[0] != '"')
        return [word for word in words if unquote(word.text) in spellings]

    return _LOCATED.recall(run, spellings, find, purpose)


def _fixed(reference: Reference | None) -> list[Token]:
    return [each for each in reference.arguments if each.kind != "index"] if reference else []


def respelling(word: Word, element: str) -> Repair:
    return writing(quote(element) if word.text[0] == "'" or is_number(element) else spell(element))
