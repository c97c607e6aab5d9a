"""The scalar assignments of a run become batches here. Simple ones are not parsed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

from aimms_lsp.data.batches import Batch, DataColumn
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import Reference, Scalar, Token
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.skim_lists import member_texts
from aimms_lsp.syntax.words import unquote

# Takes apart a line that the parser has found flawless.
_SCALAR = lazy(
    r"""(?m)^[ \t]*+((?:\([ ]*+)?)([\w:]+?)(?:\(((?:'[^']*+'|[^')]++)*)\))?"""
    r"""(?:[ ]*+\)[ ]?\[(.*?)\])?[ \t]*+:=[ \t]*+('[^']*+'|"[^"]*+"|[^;]*[^; \t])"""
)
_new = tuple.__new__


class ScalarText(NamedTuple):
    """This is one scalar assignment. `elements` are those of its slice; `start` is an offset."""

    name: str
    suffix: str
    unit: str
    operator: str
    elements: tuple[str, ...]
    value: str
    start: int
    has_indices: bool = False


_OF_RUN: Cache[list[ScalarText]] = Cache()


def scalar_texts(run: Run) -> list[ScalarText]:
    return _OF_RUN.recall(run, partial(_read, run))


def _read(run: Run) -> list[ScalarText]:
    if not run.simple:
        return list(map(_of_node, run.nodes(Scalar)))
    texts = []
    for found in _SCALAR.finditer(run.text.replace("\r", "\n")) if "=" in run.text else ():
        _, name, key, unit, value = found.groups("")
        elements = tuple(member_texts(key)) if key else ()
        texts.append(
            _new(ScalarText, (name, "", unit.strip(), ":=", elements, value, found.start(1), False))
        )
    return texts


def _of_node(scalar: Scalar) -> ScalarText:
    name, arguments, suffix, unit = scalar.target
    elements = tuple(unquote(each.text) for each in arguments if each.kind != "index")
    value = scalar.value.text
    return ScalarText(
        name.text,
        suffix,
        unit,
        scalar.operator,
        elements,
        value,
        scalar.start,
        len(elements) < len(arguments),
    )


def scalar_batches(section: Section, run: Run, first_line: int) -> Iterator[Batch]:
    """Neighbours for one identifier make one batch, whose keys are those of the slices."""
    for _, group in groupby(scalar_texts(run), lambda each: (each[:4], len(each.elements))):
        own = list(group)
        name, suffix, unit, operator = own[0][:4]
        *_, keys, values, starts, _ = zip(*own, strict=True)
        batch = Batch(section, run, first_line, len(own), partial(list, starts))
        target = Reference(Token("name", name, 0, 0), (), suffix, unit)
        batch.operator, batch.keys = operator, list(zip(*keys, strict=True))
        batch.columns = [DataColumn(target, tuple(range(len(batch.keys))))]
        batch.texts = [list(values)]
        yield batch


def scalar_at(run: Run, start: int) -> Scalar:
    """The node of the `ScalarText` with that start."""
    nodes = run.parse_line(run.segment_of(run.position(start).line)).nodes
    return next(node for node in nodes if isinstance(node, Scalar) and node.end > start)
