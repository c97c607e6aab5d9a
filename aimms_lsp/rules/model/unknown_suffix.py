"""This rule reports a suffix that its identifier does not have."""

from collections.abc import Iterator

from aimms_lsp.model.suffixes import suffixes_of
from aimms_lsp.rules.base import WARNING, Fault, Rule, closest
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import Assignee
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "unknown-suffix",
    WARNING,
    "A variable, constraint or parameter has no such suffix",
    "The message gives the nearest suffix. Data for a bound or another numeric suffix is checked "
    "like that of its variable.",
    bad="Flow.uper(d) := DATA { Oslo : 40 } ;",
    good="Flow.upper(d) := DATA { Oslo : 40 } ;",
    fix="Unsafe: puts in the nearest suffix.",
    model="Set Depots { Index: d; }\nVariable Flow { IndexDomain: d; }",
)


@RULE.on(Assignee)
def _check(assignee: Assignee) -> Iterator[Fault]:
    (name, arguments, suffix, *_), model = assignee.reference, assignee.context.model
    declaration = model.certain(name.text) if model and suffix else None
    known = {each.lower(): each for each in (declaration and suffixes_of(declaration)) or ()}
    if not (declaration and known) or suffix[1:].partition(".")[0].lower() in known:
        return
    close = known.get(closest(suffix[1:100].lower(), known, 0.7))
    message = f"the {declaration.kind} {shorten(name.text)} has no suffix {shorten(suffix)}"
    message += f"; did you mean .{close}?" if close else ""
    end = name.end + len(suffix)
    # A suffix may also stand after the arguments.
    if arguments and arguments[0].start <= end:
        yield RULE.fault(name, message)
    else:
        repairs = [writing(f".{close}")] if close else []
        yield RULE.fault(name._replace(start=name.end, end=end), message, *repairs)
