"""This checks the parameters of our own requests, since pygls knows only those of LSP."""

from typing import Any

_COUNT = range(2**31)
_POSITION = {"line": _COUNT, "character": _COUNT}
_DOCUMENT = {"textDocument": {"uri": str}}
_VERSIONED = {"textDocument": {"uri": str, "version": int}}
_EDITED_LINE = {"line": _COUNT, "before": str, "splices": [(_COUNT, _COUNT, _COUNT)]}

# A dict has the fields that must be there, a list the form of any item, and a tuple that of each.
# A set or a range has the values to choose from.
_PARAMETERS: dict[str, Any] = {
    "aimms/isDataFile": {"uri": str},
    "aimms/encoding": {"uri": str},
    "aimms/cell": _DOCUMENT | {"position": _POSITION},
    "aimms/rowsInView": _DOCUMENT | {"first": int, "last": int},
    "aimms/tableCommand": _DOCUMENT | {"range": {"start": _POSITION, "end": _POSITION}},
    "aimms/keepColumns": {
        **_VERSIONED,
        "lines": [_EDITED_LINE],
        "positions": [_POSITION],
        "typed": bool,
    },
    "aimms/key": {
        **_VERSIONED,
        "position": _POSITION,
        "key": {"next", "previous", "down"},
        "arrival": {"typing", "key", "other"},
    },
}


def _fits(value: object, form: Any) -> bool:
    if isinstance(form, dict):
        return isinstance(value, dict) and all(_fits(value.get(k), f) for k, f in form.items())
    if isinstance(form, list):
        return isinstance(value, list) and all(_fits(item, form[0]) for item in value)
    if isinstance(form, tuple):
        return isinstance(value, list) and len(value) == len(form) and all(map(_fits, value, form))
    if isinstance(form, set | range):
        return type(value) is (str if isinstance(form, set) else int) and value in form
    return type(value) is form


def are_malformed(method: str, params: object) -> bool:
    return method in _PARAMETERS and not _fits(params, _PARAMETERS[method])
