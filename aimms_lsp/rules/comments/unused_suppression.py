from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Finding, Rule, did_you_mean
from aimms_lsp.rules.subjects import IdleSuppression
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "unused-suppression",
    WARNING,
    "A suppression comment suppresses nothing",
    "The fault is gone, or the comment names a rule that does not exist.",
    bad="Budget := 900 ;  ! aimms-lsp: ignore[invalid-number]",
    good="Budget := 900 ;",
)


@RULE.searches(IdleSuppression)
def _check(idle: IdleSuppression) -> Iterator[Finding]:
    if idle.scope is not None:
        message = f"{shorten(idle.scope)} is unknown; use one of {', '.join(idle.known)}"
    elif idle.known:
        message = f"there is no rule {shorten(idle.rule)}{did_you_mean(idle.rule, idle.known)}"
    else:
        message = f"there is no {idle.rule or 'finding'} to suppress here"
    yield RULE.finding(idle.start, idle.end, message)
