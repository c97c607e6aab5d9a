"""This gives document symbols, folding ranges and workspace symbols."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from lsprotocol import types

from aimms_lsp.engine.work import Work
from aimms_lsp.server.model_outline import Named, declared_names, node_folds, outline
from aimms_lsp.server.project_files import from_disk, if_open, workspace_paths
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import stamp
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import Reference, Scalar, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, PlacedRun, Section
from aimms_lsp.workspace.config import ConfigError

MAX_SYMBOLS = 5000
_KINDS = {
    "list": types.SymbolKind.Array,
    "table": types.SymbolKind.Struct,
    "composite": types.SymbolKind.Struct,
}
_SCALARS: Cache[list[Scalar]] = Cache()


def _title(target: Reference) -> str:
    arguments = ", ".join(argument.text for argument in target.arguments)
    return shorten(f"{target.identifier}({arguments})" if arguments else target.identifier, 120)


def _end(section: Section, first: int, run: Run) -> Position:
    """Where the text of a run ends, before its last line end."""
    return run.position(len(run.text.rstrip("\r\n")), first + section.lines[run])


def _scalars(section: Section, first: int) -> Iterator[tuple[Scalar, PlacedRun]]:
    def find(run: Run) -> list[Scalar]:
        return list(run.nodes(Scalar))

    for run in (run for run in section.runs if "=" in run.text):
        place = section.placed(run, first)
        yield from ((scalar, place) for scalar in _SCALARS.recall(run, partial(find, run)))


def _block_symbol(
    file: OpenFile, section: Section, first: int, block: Block
) -> types.DocumentSymbol:
    """It starts at the header, which is the line that sticky scroll then pins."""
    header = block.header
    start, end = section.placed(block.runs[0], first).span(header.start, header.end)
    names = [header.name(at) for at in range(header.captions, len(header.columns))] or ["header"]
    name = ", ".join(names) if len(names) < 4 else f"{names[0]} … {names[-1]}"
    whole = file.range(start, max(_end(section, first, block.runs[-1]), end))
    return types.DocumentSymbol(name, types.SymbolKind.Field, whole, file.range(start, end))


def _scalar_symbol(file: OpenFile, scalar: Scalar, place: PlacedRun) -> types.DocumentSymbol:
    whole, name = (file.range(*place.span(x.start, x.end)) for x in (scalar, scalar.target.name))
    kind, detail = types.SymbolKind.Constant, shorten(scalar.value.text)
    return types.DocumentSymbol(_title(scalar.target), kind, whole, name, detail)


def _symbols(file: OpenFile) -> Iterator[types.DocumentSymbol]:
    for first, section in file.analysis.document.placed_sections():
        if (head := section.head) is None:
            yield from (_scalar_symbol(file, *each) for each in _scalars(section, first))
            continue
        named = head.target.name if head.target else head
        start, end = section.placed(section.runs[0], first).span(named.start, named.end)
        name = _title(head.target) if head.target else head.kind
        if section.blocks and head.kind == "composite":
            quantities = _quantities(file, section)
            name = shorten(", ".join(each.identifier for each in quantities), 120) or name
        blocks = [_block_symbol(file, section, first, block) for block in section.blocks]
        last = max(_end(section, first, section.runs[-1]), end)
        whole = file.range(section.runs[0].position(head.start, first), last)
        yield types.DocumentSymbol(
            name,
            _KINDS[head.kind],
            whole,
            file.range(start, end),
            head.kind,
            children=blocks or None,
        )


def _quantities(file: OpenFile, section: Section) -> list[Reference]:
    block = section.blocks[0]
    schema = file.analysis.linter.schema(section, block)
    columns = block.header.columns[schema.indices.likely :] if schema and schema.indices else ()
    return [column.reference for column in columns if column.reference]


def assigned(file: OpenFile) -> Iterator[tuple[Reference, PlacedRun]]:
    """Each identifier that is assigned, with its run."""
    for first, section in file.analysis.document.placed_sections():
        if section.head is None:
            yield from ((scalar.target, place) for scalar, place in _scalars(section, first))
        elif section.head.target:
            yield section.head.target, section.placed(section.runs[0], first)
        elif section.blocks:
            place = section.placed(section.blocks[0].runs[0], first)
            yield from ((each, place) for each in _quantities(file, section))


def _first_assigned(file: OpenFile) -> Iterator[Named]:
    seen = set()
    for target, place in assigned(file):
        if target.identifier.lower() not in seen:
            seen.add(target.identifier.lower())
            where = file.range(*place.span(target.name.start, target.name.end))
            yield target.identifier, types.SymbolKind.Variable, where


def _workspace_symbols(file: OpenFile) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(name=name, kind=kind, location=types.Location(file.uri, where))
        for name, kind, where in (declared_names if file.setup.is_model else _first_assigned)(file)
    ]


def _folds(file: OpenFile) -> Iterator[types.FoldingRange]:
    if file.setup.is_model:
        yield from node_folds(file)
    for first, section in file.analysis.document.placed_sections():
        spans = [section.runs] if section.head else []
        for runs in spans + [block.runs for block in section.blocks]:
            start, end = first + section.lines[runs[0]], _end(section, first, runs[-1]).line
            if end > start:
                yield types.FoldingRange(start, end)
        for run in section.runs:
            for comment in run.parsed.comments if run.parsed and run.size > 1 else ():
                start, end = (at.line for at in section.placed(run, first).span(*comment[2:]))
                if end > start:
                    yield types.FoldingRange(start, end, kind=types.FoldingRangeKind.Comment)


def _matches(query: str, name: str) -> bool:
    letters = iter(name.lower())
    return all(letter in letters for letter in query.lower())


def _basic(session: Session, capability: str, kind: types.SymbolKind) -> types.SymbolKind:
    is_basic = kind.value <= types.SymbolKind.Array.value
    return session.kind(capability, kind, kind if is_basic else types.SymbolKind.Class)


def _flat(
    uri: str, symbols: Sequence[types.DocumentSymbol], container: str | None = None
) -> Iterator[types.SymbolInformation]:
    for each in symbols:
        where = types.Location(uri, each.range)
        yield types.SymbolInformation(
            name=each.name, kind=each.kind, location=where, container_name=container
        )
        yield from _flat(uri, each.children or (), each.name)


def register(session: Session) -> None:
    on_disk: dict[str, tuple[object, list[types.SymbolInformation]]] = {}

    def read(path: str) -> list[types.SymbolInformation]:
        if on_disk.get(path, [None])[0] != (now := stamp(path)):
            on_disk[path] = now, _workspace_symbols(from_disk(session, path, with_model=False))
        return on_disk[path][1]

    def gather() -> Work[list[types.SymbolInformation]]:
        found = [each for file in session.files.values() for each in _workspace_symbols(file)]
        for path in workspace_paths(session):
            with suppress(SourceError, ConfigError):
                found += [] if if_open(session, path) else read(path)
            yield
        return found

    @session.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(
        params: types.WorkspaceSymbolParams,
    ) -> list[types.SymbolInformation]:
        found = await session.in_slices(gather())
        return [each for each in found if _matches(params.query, each.name)][:MAX_SYMBOLS]

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(
        params: types.DocumentSymbolParams,
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        file, capability = session.file(params.text_document), "text_document.document_symbol"
        found = list(islice(_symbols(file), MAX_SYMBOLS))
        for each in found:
            each.kind = _basic(session, f"{capability}.symbol_kind", each.kind)
        found = outline(file, found) if file.setup.is_model else found
        if session.client_can(f"{capability}.hierarchical_document_symbol_support"):
            return found
        return list(_flat(file.uri, found))

    @session.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    def folding_ranges(params: types.FoldingRangeParams) -> list[types.FoldingRange]:
        capability = "text_document.folding_range"
        limit = min(session.client_can(f"{capability}.range_limit") or MAX_SYMBOLS, MAX_SYMBOLS)
        kinds = session.client_can(f"{capability}.folding_range_kind.value_set")
        found = list(islice(_folds(session.file(params.text_document)), limit))
        for each in found if kinds is not None else ():
            each.kind = each.kind if each.kind in kinds else None
        return found
