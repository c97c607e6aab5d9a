"""This writes a command so that it can be pasted into sh, cmd.exe and PowerShell alike."""

import os
from collections.abc import Sequence

from aimms_lsp.source.patterns import lazy

_BARE = lazy(r"[\w./:=+-]+")
# Each of these means something between double quotes, in one shell or another.
_UNSAFE = lazy(r'["`!“”„\x00-\x1f\x7f]|\$(?!\Z)|%.*%|\\(?:\\|\Z)')


def command_line(arguments: Sequence[str]) -> str | None:
    """None if an argument cannot be quoted so that it stays text everywhere."""
    if any(map(_UNSAFE.search, arguments)):
        return None
    return " ".join(["aimms-lsp", *map(_quoted, arguments)])


def _quoted(argument: str) -> str:
    if _BARE.fullmatch(argument.replace(os.sep, "/")):
        return argument
    option, equals, value = argument.partition("=")
    is_option = equals and option.startswith("--") and _BARE.fullmatch(option)
    return f'{option}="{value}"' if is_option else f'"{argument}"'
