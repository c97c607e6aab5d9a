"""The scalar assignments of a run are cut into texts here; simple ones are not parsed."""

from __future__ import annotations

from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import Scalar
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import unquote

# Takes apart a line that the parser has found flawless.
_SCALAR = lazy(
    r"""(?m)^[ \t]*+((?:\([ ]*+)?)([\w:]+?)(?:\(((?:'[^']*+'|[^')]++)*)\))?"""
    r"""(?:[ ]*+\)[ ]?\[(.*?)\])?[ \t]*+:=[ \t]*+('[^']*+'|"[^"]*+"|[^;]*[^; \t])"""
)
_ELEMENT = lazy(r"'([^']*+)'|([0-9]++)")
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


def scalar_texts(run: Run) -> list[ScalarText]:
    if not run.simple:
        nodes = (node for parsed in run.parse() for node in parsed.nodes)
        return [_of_node(node) for node in nodes if isinstance(node, Scalar)]
    texts = []
    for found in _SCALAR.finditer(run.text.replace("\r", "\n")) if "=" in run.text else ():
        _, name, key, unit, value = found.groups("")
        elements = tuple(map("".join, _ELEMENT.findall(key))) if key else ()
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


def scalar_at(run: Run, start: int) -> Scalar:
    """The node of the `ScalarText` with that start."""
    nodes = run.parse_line(run.segment_of(run.position(start).line)).nodes
    return next(node for node in nodes if isinstance(node, Scalar) and node.end > start)
