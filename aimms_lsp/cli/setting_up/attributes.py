"""`.gitattributes` names our drivers for the data files, and for no other file."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from aimms_lsp.cli.setting_up.own_files import EditedFile
from aimms_lsp.rules.base import plural
from aimms_lsp.source.files import names_in
from aimms_lsp.source.patterns import lazy
from aimms_lsp.workspace.globs import Glob, last_match, parse_glob

_KINDS = ("diff", "merge")
_LINE = lazy(r'(?m)^\ufeff?[ \t]*(?:"(.*?)"|(\S+))(.*)')
_SPECIAL = lazy(r"[*?\[\\]")
_BLANK = lazy(r"[ \t\r\n]")


def name_drivers(root: str, names: list[str]) -> Iterator[str]:
    """The names count from the root, with forward slashes."""
    file = EditedFile(os.path.join(root, ".gitattributes"))
    settings = list(_driver_settings(file.text))
    lacking: dict[str, list[str]] = defaultdict(list)
    foreign = []
    for name in names:
        drivers = {kind: said for glob, kind, said in settings if last_match([glob], name, False)}
        if set(drivers.values()) - {"aimms"}:
            foreign.append(name)
        if attributes := " ".join(f"{kind}=aimms" for kind in _KINDS if kind not in drivers):
            lacking[attributes].append(name)
    lines = [f"{p} {said}\n" for said, those in lacking.items() for p in _patterns(root, those)]
    if lines:
        file.append("".join(lines))
        count = plural(sum(map(len, lacking.values())), "data file")
        yield f"Named the drivers for {count} in {file.name}. Commit that file."
    if foreign:
        more = f" and {len(foreign) - 1:,} more" * (len(foreign) > 1)
        yield f"Kept the diff or merge that {file.name} has for {foreign[0]}{more}."


def _driver_settings(text: str) -> Iterator[tuple[Glob, str, str]]:
    """Gives each pattern that sets `diff` or `merge`, with that word and its driver."""
    for quoted, plain, attributes in _LINE.findall(text):
        with suppress(ValueError):
            if not (glob := parse_glob(quoted or plain)):
                continue
            for word in attributes.split():
                for each in ("-diff", "-merge") if word == "binary" else (word,):
                    kind, _, driver = each.removeprefix("-").partition("=")
                    if kind in _KINDS and each != kind:
                        yield glob, kind, driver


def _patterns(root: str, names: list[str]) -> Iterator[str]:
    """Where all files of a kind in a folder are data, later ones will be too."""
    kinds = defaultdict(list)
    for name in names:
        folder, slash, last = name.rpartition("/")
        kinds[folder + slash, os.path.splitext(last)[1]].append(last)
    for (folder, ending), ours in kinds.items():
        alike = {
            n for n in names_in(os.path.join(root, folder)) if n.lower().endswith(ending.lower())
        }
        if ending and alike <= set(ours):
            yield f"/{_literal(folder)}*{_literal(ending)}"
        else:
            yield from (f"/{_literal(folder + last)}" for last in ours)


def _literal(text: str) -> str:
    return _BLANK.sub("[[:space:]]", _SPECIAL.sub(r"\\\g<0>", text))
