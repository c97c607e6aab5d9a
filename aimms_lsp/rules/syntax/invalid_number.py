from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.repairs import writing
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

RULE.says(Odd.NOT_A_NUMBER, "{text} is not a number")
RULE.says(Odd.BRACKETED_NUMBER, "{text} is not a number; a negative one has a minus sign")
RULE.says(Odd.SPREADSHEET_ERROR, "{text} is a spreadsheet error, not a value")
RULE.says(
    Odd.OVERFLOWED_FIELD,
    "{text} is a number that overflowed its field: write it again, with more room",
)
RULE.says(
    Odd.UNDEFINED_NUMBER,
    "UNDF is the result of a failed calculation, and is not meant as input",
    uncertain=True,
)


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
    repairs = (writing(plain)._replace(on_request=len(readings) > 1) for plain in readings)
    yield RULE.fault(seen, message, *repairs)
