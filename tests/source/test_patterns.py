import re

from support import ROOT


def test_no_group_is_possessive():
    """Python before 3.11.5, which Debian 12 has, matches `(?:…)*+` wrongly. `(?>…)` is right."""
    possessive_group = re.compile(r"(?<!\\)[)}](?:[*?]|\{+[\d,]+\}+)\+|(?<!\\)\)\+\+")
    sources = {
        path.name: path.read_text(encoding="utf-8") for path in (ROOT / "aimms_lsp").rglob("*.py")
    }
    assert [name for name, text in sources.items() if possessive_group.search(text)] == []
