from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import FileFindings
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "invalid-number",
    ERROR,
    "A number that AIMMS cannot read",
    "A decimal comma, a thousands separator, a currency or percent sign, a spreadsheet error such "
    "as `#N/A`, or the `******` of a field that was too narrow. `UNDF` is a warning, "
    "unless the project's option `warning_undf_in_data` says otherwise.",
    bad="Toll := 2,5 ;",
    good="Toll := 2.5 ;",
    fix="Unsafe: turns a decimal comma into a point, or drops thousands separators. Where it may "
    "be either, as in `1,200`, only an editor offers the choice.",
    doubt=Doubt.READING,
)

_COMPLAINTS = {
    Odd.NOT_A_NUMBER: "is not a number",
    Odd.BRACKETED_NUMBER: "is not a number; a negative one has a minus sign",
    Odd.OVERFLOWED_FIELD: "is a number that overflowed its field: write it again, with more room",
    Odd.SPREADSHEET_ERROR: "is a spreadsheet error, not a value",
}


@RULE.on_oddity(*_COMPLAINTS)
def _no_number(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, f"{shorten(seen.text)} {_COMPLAINTS[seen.kind]}")


@RULE.on_oddity(Odd.UNDEFINED_NUMBER)
def _undefined(seen: Oddity) -> Iterator[Fault]:
    message = "UNDF is the result of a failed calculation, and is not meant as input"
    yield RULE.fault(seen, message, uncertain=True)


@RULE.revises(FileFindings)
def _follow_option(file: FileFindings) -> list[Finding]:
    model = file.context.model
    level = model.level("warning_undf_in_data") if model else "warning"
    return [
        each._replace(severity=level) if each.tag is Odd.UNDEFINED_NUMBER else each
        for each in file.findings
        if level != "off" or each.tag is not Odd.UNDEFINED_NUMBER
    ]


@RULE.on_oddity(Odd.SEPARATED_DIGITS)
def _separators(seen: Oddity) -> Iterator[Fault]:
    text = seen.text
    causes, readings = [], []
    if words.DECIMAL_COMMA.fullmatch(text):
        causes.append("a decimal comma")
        readings.append(text.replace(",", "."))
    if thousands := words.THOUSANDS.fullmatch(text):
        invisible = " (a no-break space)" if thousands[1].strip(" ").isspace() else ""
        causes.append("a thousands separator" + invisible)
        readings.append(text.replace(thousands[1], "").replace(",", "."))
    message = f"{shorten(text)} has {' or '.join(causes)}; write {shorten(' or '.join(readings))}"
    # Two readings differ a thousandfold, and the file would pass with either.
    repairs = (
        Repair(f"Write {shorten(plain)}", False, text=plain, on_request=len(readings) > 1)
        for plain in readings
    )
    yield RULE.fault(seen, message, *repairs)
