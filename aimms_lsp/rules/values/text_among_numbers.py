from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.misspelt_numbers import meant_number
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import ValueNiche, Word, WordCheck
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, STRING, shorten

RULE = Rule(
    "text-among-numbers",
    WARNING,
    "A word stands in a column or list of numbers",
    "Such as `1O0` with the letter O, the `nan` or `-` that a script writes for a gap, or the "
    "`1-Mar` that a spreadsheet makes of a number. AIMMS "
    "reads it as an element, and refuses that for a numeric parameter. Among integers, which may "
    "be elements themselves, only such look-alikes count. With a model, `wrong-value-type` speaks.",
    bad="Stock(d) := DATA { Oslo : 40, Gent : 1O0, Riga : 8 } ;",
    good="Stock(d) := DATA { Oslo : 40, Gent : 100, Riga : 8 } ;",
    fix="Unsafe: puts in the digits that the letters look like, `INF` for `Infinity`, or `-12` "
    "for `12-`.",
)

_MONTHS = "jan|feb|ma[riy]|mr[tz]|mär|apr|mei|ju[nl]|aug|sep|o[ck]t|nov|de[cz]"
_TEXT = frozenset({ELEMENT, STRING})
_GAP = lazy(r"(?i)[-+]+|[-+]?(?:nan|nat|null|none|nil|n-a|tbd|x{2,})")
# What a spreadsheet makes of `1-3`, `1/3` or `3.1`.
_DATE = lazy(r"(?i)(?:[0-9]{1,2}-@|@-[0-9]{2})".replace("@", f"(?:{_MONTHS})"))
_NUMERALS = lazy(r"(?:-?[0-9.]++(?: |\Z))+")
_SAMPLED = 60


@RULE.plans(ValueNiche)
def _plan(niche: ValueNiche) -> WordCheck | None:
    sample = niche.sample[:_SAMPLED]
    if niche.target.declaration or niche.stars or not sample:
        return None
    joined = "".join(sample)
    if _NUMERALS.fullmatch(" ".join(sample)):
        return _AMONG_DECIMALS if "." in joined else _AMONG_INTEGERS
    others = [text for text in sample if not _is_number(text)]
    texts = [text for text in others if not _looks_like_number(text)]
    numbers = len(sample) - len(others)
    if len(texts) * 3 > numbers or not numbers:
        return None
    has_decimals = "." in joined and any("." in text and text[0] not in "'\"" for text in sample)
    # A word beside other words is rather one more element.
    return _AMONG_DECIMALS if has_decimals else None if texts else _AMONG_INTEGERS


def _is_number(text: str) -> bool:
    return words.is_number(words.split_unit(text)[0])


def _looks_like_number(text: str) -> bool:
    return bool(_GAP.fullmatch(text) or _DATE.fullmatch(text) or meant_number(text))


def _word(word: Word, any_text: bool) -> Fault | None:
    text = word.text
    content = words.unquote(text)
    # Files in use quote their numbers.
    if words.is_number(content) or not (any_text or _looks_like_number(text)):
        return None
    message = f"{shorten(text)} is no number, unlike the other values here"
    if mended := meant_number(text):
        return RULE.fault(word, f"{message}; did you mean {shorten(mended)}?", writing(mended))
    if _DATE.fullmatch(content):
        return RULE.fault(word, f"{message}; a spreadsheet may have taken it for a date")
    hint = "; for a gap, leave the entry out or write NA" if _GAP.fullmatch(content) else ""
    return RULE.fault(word, message + hint)


_AMONG_DECIMALS, _AMONG_INTEGERS = WordCheck(_word, True, _TEXT), WordCheck(_word, False, _TEXT)
