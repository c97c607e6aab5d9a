"""Rules that the parser applies as it reads: see `syntax.words` and `syntax.statements`."""

from aimms_lsp.rules.base import ERROR, Rule

RULES = (
    Rule(
        "syntax-error",
        ERROR,
        "Text that is no part of the format",
        "An open quote, bracket or comment, a missing comma or `:=`, a title without `!`, a "
        "merge-conflict marker. Checking goes on at the next row, item or statement. A comma "
        "before `}` is only a warning.",
        "Depot list\nDepots := DATA { Oslo, Gent } ;",
        "! Depot list\nDepots := DATA { Oslo, Gent } ;",
        "Unsafe: turns a title into a comment, or adds a missing `}`.",
    ),
    Rule(
        "missing-semicolon",
        ERROR,
        "A statement is not closed by `;`",
        "At the end of the file it is a warning, since files in use end that way.",
        "Budget := 900\nFleet := 4 ;",
        "Budget := 900 ;\nFleet := 4 ;",
        "Safe: adds it.",
    ),
    Rule(
        "illegal-character",
        ERROR,
        "A control character, or one that only looks right",
        "Word processors and web pages bring in no-break spaces, typographic quotes and dashes.",
        "Balance := −12 ;",
        "Balance := -12 ;",
        "Safe: puts in the plain character. Unsafe for a dash within a name.",
    ),
    Rule(
        "invalid-number",
        ERROR,
        "A number that AIMMS cannot read",
        "A decimal comma, a thousands separator, a currency or percent sign, or a spreadsheet "
        "error such as `#N/A`. `UNDF` is a warning.",
        "Toll := 2,5 ;",
        "Toll := 2.5 ;",
        "Unsafe: turns a decimal comma into a point, or drops thousands separators.",
    ),
    Rule(
        "non-constant-value",
        ERROR,
        "Arithmetic or a call on the right side",
        "A data file holds only constants. A bare word as a scalar's value is a warning: it reads "
        "as an identifier, and as an element it needs quotes.",
        "Hours := 24 * 7 ;",
        "Hours := 168 ;",
        "Unsafe: quotes a bare word.",
    ),
    Rule(
        "needs-quotes",
        ERROR,
        "An element with blanks or punctuation stands unquoted",
        "Only letters, digits, `_`, `+` and `-` may go unquoted, and dates and times.",
        "Stock(d) := DATA { Le Havre : 12 } ;",
        "Stock(d) := DATA { 'Le Havre' : 12 } ;",
        "Safe: quotes it. Unsafe where the words may be two elements, or a string.",
    ),
    Rule(
        "invalid-range",
        ERROR,
        "A range whose bounds do not match",
        "Both bounds have the same text around an integer, the first is not the greater, and a "
        "step is positive. Between two dates it is a warning.",
        "Trucks := DATA { t1 .. v9 } ;",
        "Trucks := DATA { t1 .. t9 } ;",
    ),
    Rule(
        "missing-header",
        ERROR,
        "A table has no line of column identifiers",
        "The first line after the keywords, or after `+`, is taken as the header.",
        "COMPOSITE TABLE\n  Oslo   2.5\n;",
        "COMPOSITE TABLE\n  d     Rate\n  Oslo   2.5\n;",
    ),
    Rule(
        "missing-row-identifier",
        ERROR,
        "A row of a DATA TABLE starts with an entry",
        "Every row names itself; the identifier of the row above does not carry over.",
        "Cost(i,j) := DATA TABLE\n        Lyon  Gent\n  Oslo     1     2\n           3     4\n;",
        "Cost(i,j) := DATA TABLE\n        Lyon  Gent\n  Oslo     1     2\n  Riga     3     4\n;",
    ),
    Rule(
        "composite-continuation",
        ERROR,
        "A composite table is continued with `+`",
        "Only a DATA TABLE can have several blocks.",
        "COMPOSITE TABLE\n  d     Rate\n  Oslo   2.5\n+\n  d     Toll\n  Oslo     3\n;",
        "COMPOSITE TABLE\n  d     Rate  Toll\n  Oslo   2.5     3\n;",
    ),
)
