"""This is the one home of the patterns for line ends, comments, quotes and numbers.

The constants are pieces for larger patterns, and hold no group. Repeats of a group are bounded,
as each takes memory.
"""

from __future__ import annotations

from aimms_lsp.source.patterns import lazy

MAX_ELEMENT_LENGTH = 254

EOL = r"(?:\r\n?|\n)"
LINE_COMMENT = r"![^\r\n]*+"
# One that is not closed goes on to the end of the text.
BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
COMMENT = rf"(?:{LINE_COMMENT}|{BLOCK_COMMENT})"

QUOTED = r"'[^'\r\n]*+(?:(?<=\\)'[^'\r\n]*+){0,255}'"
DOUBLE_QUOTED = r'"[^"\\\r\n]*+(?:\\[^\r\n][^"\\\r\n]*+){0,65536}"'
IN_QUOTES = rf"(?:{QUOTED}|{DOUBLE_QUOTED})"
# No comment starts in quotes, and no quote in a comment: search for both at once.
COMMENT_OR_QUOTED = rf"(?:{IN_QUOTES}|{COMMENT})"
# Without escapes, and with nothing to report.
FLAWLESS_QUOTED = rf"'[^'\\\x00-\x1f\x7f]{{0,{MAX_ELEMENT_LENGTH}}}'"
FLAWLESS_STRING = r'"[^"\\\x00-\x1f\x7f]*"'

UNSIGNED = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"

# What other programs leave in a file.
TYPOGRAPHIC = r"[‘’‚](?:[^‘’‚\r\n]++|(?<=\w)’(?=\w)){0,99}[‘’]|[“”„][^“”„\r\n]*[“”]"
ODD_BLANKS = "\u00a0\u2007\u2009\u202f\u3000\x1a"
SPACED_THOUSANDS = "[-+]?[0-9]{1,3}(?:[\u00a0\u2009\u202f][0-9]{3})+(?:[.,][0-9]+)?(?![\\w.])"
SPREADSHEET_ERROR = r"#[A-Z][A-Z/0]*[!?]"
CONFLICT_MARKER = r"(?:<{7}|={7}|>{7}|\|{7})(?: [^\r\n]*)?(?![^\r\n])"
# The comment mark of another language. `#N/A` and `#####` are what a spreadsheet writes.
FOREIGN_MARK = rf"(?!{SPREADSHEET_ERROR}|#N/A|#++[ \t]++[-+.0-9#])(?:#++|//++|%++)|#(?=[ \t])"
# A line that only underlines. Without `=` and the like, it may also be a row of elements.
BARE_RULER = rf"(?=[^\r\n]*?[-=_~─]{{3}})[-=_~─+| \t]++(?={LINE_COMMENT}|[\r\n]|\Z)"
# A constant as Python prints it: `np.int64(14)`, `np.str_('Oslo')` or `b'Oslo'`.
WRAPPED = rf"(?:(?:np|numpy)\.\w++\((?:{QUOTED}|[\w.+-]++)\)|[bu]{QUOTED})"
# Between the bounds of a range. Only two dots are right.
DOTS = r"(?:\.\.++|…)"

_CODE = lazy(rf"(?:{IN_QUOTES}|{SPREADSHEET_ERROR}|[^!;])*")


def code_of(line: str) -> str:
    """A line up to its `!` comment or its `;`."""
    found = _CODE.match(line) if "!" in line or ";" in line else None
    return found[0] if found else line
