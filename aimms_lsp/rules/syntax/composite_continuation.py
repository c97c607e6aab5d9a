from aimms_lsp.rules.base import ERROR, Doubt, Rule
from aimms_lsp.syntax.oddities import Odd

RULE = Rule(
    "composite-continuation",
    ERROR,
    "A composite table is continued with `+`",
    "Only a DATA TABLE can have several blocks.",
    bad="""\
COMPOSITE TABLE
  d     Rate
  Oslo   2.5
+
  d     Toll
  Oslo     3
;""",
    good="""\
COMPOSITE TABLE
  d     Rate  Toll
  Oslo   2.5     3
;""",
    doubt=Doubt.READING,
)


RULE.says(Odd.PLUS_IN_COMPOSITE, "a composite table cannot be continued with +; start a new one")
