"""These regular expressions cost nothing until used: compiling them all would double start-up."""

from __future__ import annotations

import re
from typing import Any, cast


class _Deferred:
    """This stands in for a pattern, and compiles it at its first use."""

    def __init__(self, pattern: str | bytes, flags: int) -> None:
        self._arguments: tuple[Any, int] = pattern, flags

    def __getattr__(self, name: str) -> Any:
        value = getattr(re.compile(*self._arguments), name)
        setattr(self, name, value)
        return value


def lazy(pattern: str, flags: int = 0) -> re.Pattern[str]:
    return cast("re.Pattern[str]", _Deferred(pattern, flags))


def lazy_bytes(pattern: str) -> re.Pattern[bytes]:
    return cast("re.Pattern[bytes]", _Deferred(pattern.encode(), 0))
