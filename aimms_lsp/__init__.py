"""Check, format, read and write AIMMS text data files.

The names in `__all__` are the public API; every module of this package is private.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from aimms_lsp._api import (
        Entry,
        Error,
        Finding,
        Formatted,
        check_file,
        check_text,
        format_text,
        load,
        loads,
        read_entries,
        write_composite,
        write_statement,
    )

__version__ = "0.1.0"
__all__ = [
    "Entry",
    "Error",
    "Finding",
    "Formatted",
    "check_file",
    "check_text",
    "format_text",
    "load",
    "loads",
    "read_entries",
    "write_composite",
    "write_statement",
]


def __getattr__(name: str) -> object:
    # Imported on demand, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from aimms_lsp import _api

    return getattr(_api, name)
