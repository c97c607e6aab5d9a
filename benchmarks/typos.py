"""Plants one typo at a time in the elements of real projects, and counts what is found.

    python benchmarks/typos.py FOLDER... [--no-model] [--seed N] [--misses]

No file is changed. A typo counts as found if it is reported with the fix that undoes it.
"""

import argparse
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from random import Random
from string import ascii_lowercase
from typing import NamedTuple

from aimms_lsp.engine.views import views
from aimms_lsp.model.project import Buffer
from aimms_lsp.rules.base import Finding
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import ELEMENT
from aimms_lsp.syntax.words import unquote
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.projects import project_root
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.settings import Overrides
from aimms_lsp.workspace.siblings import ProjectResolver
from tables import heading, row

KINDS = ("dropped", "added", "swapped", "wrong")
LINES_SAMPLED = 1500
WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


class Spot(NamedTuple):
    analysis: Analysis
    path: str
    start: Position
    text: str


def spots(analysis: Analysis, path: str, random: Random) -> Iterator[Spot]:
    lines = range(analysis.document.last_line + 1)
    for line in sorted(random.sample(lines, min(len(lines), LINES_SAMPLED))):
        for view in views(analysis.linter, line, line):
            for name in (name for word in view.words(line, line) for name in word.names):
                start = view.span(name.start, name.end)[0]
                if name.kind == ELEMENT and start.line == line:
                    yield Spot(analysis, path, analysis.embedding.to_host(start), name.text)


def misspelt(text: str, kind: str, random: Random) -> str:
    at = random.choice([at for at, letter in enumerate(text) if letter.isalpha()])
    letter = random.choice(ascii_lowercase)
    letter = (
        letter.upper() if text.isupper() or (kind == "wrong" and text[at].isupper()) else letter
    )
    if kind == "swapped":
        pair = text[at : at + 2]
        return text[:at] + pair[::-1] + text[at + 2 :] if pair.isalpha() else text
    return text[:at] + ("" if kind == "dropped" else letter) + text[at + (kind != "added") :]


def _undoes(finding: Finding, spot: Spot, new: str, old: str) -> bool:
    start, end = finding.start.column, finding.end.column
    fixed = (new[:start] + repair.text + new[end:] for repair in finding.repairs)
    is_at_spot = start <= spot.start.column < end
    return is_at_spot and _letters(old) in map(_letters, fixed)


def _letters(line: str) -> str:
    return "".join(line.lower().replace("'", "").split())


def findings_of(analysis: Analysis, path: str, resolver: ProjectResolver) -> list[Finding]:
    """A model is read again, or it would still know the right spelling."""
    if not analysis.setup.is_model:
        return analysis.findings()
    text = analysis.text
    resolver.buffers[path] = Buffer(hash(text), lambda: text)
    resolver.forget()
    found = Analysis(text, resolver.settings(path).setup()).findings()
    del resolver.buffers[path]
    resolver.forget()
    return found


def outcome(spot: Spot, typo: str, resolver: ProjectResolver) -> tuple[bool, bool]:
    """Whether it is found with its fix, and whether the file has any new finding."""
    analysis, (line, column) = spot.analysis, spot.start
    old = analysis.line(line)
    rest = old[column + len(spot.text) :]
    # The neighbours stay in their columns, if there is room.
    rest = " " + rest if len(typo) < len(spot.text) and rest[:1] == " " else rest
    rest = rest[1:] if len(typo) > len(spot.text) and rest[:3] == "   " else rest
    new = old[:column] + typo + rest
    before = len(analysis.findings())
    analysis.edit(Position(line, 0), Position(line, len(old)), new)
    findings = findings_of(analysis, spot.path, resolver)
    analysis.edit(Position(line, 0), Position(line, len(new)), old)
    is_found = any(_undoes(each, spot, new, old) for each in findings if each.start.line == line)
    return is_found, is_found or len(findings) > before


def category(element: str) -> str | None:
    words = WORD.findall(element)
    if any(len(word) >= (6 if word.isupper() else 4) for word in words):
        return "names"
    return "codes" if sum(map(len, words)) >= 3 else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--no-model", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--each", type=int, default=40, help="typos in a project, at most")
    parser.add_argument("--misses", action="store_true")
    options = parser.parse_args()
    random, resolver = Random(options.seed), ProjectResolver(Overrides(model=not options.no_model))
    projects = defaultdict(list)
    for path in map(os.path.abspath, Discovery(resolver).files(options.folders)):
        if not (options.no_model and resolver.settings(path).is_model):
            projects[project_root(resolver, os.path.dirname(path))].append(path)
    planted: Counter[tuple[str, str]] = Counter()
    found: Counter[tuple[str, str]] = Counter()
    for paths in projects.values():
        elements = defaultdict(list)
        for path in paths:
            source = read_source(read_bytes(path), resolver.settings(path))
            for spot in spots(Analysis(source.text, source.settings.setup()), path, random):
                elements[unquote(spot.text).lower()].append(spot)
        # Of an element that is written only once, nothing can tell the spelling.
        usable = [own for own in elements.values() if len(own) > 1 and category(own[0].text)]
        for places in random.sample(usable, min(len(usable), options.each)):
            spot, kind = random.choice(places), random.choice(KINDS)
            typo = misspelt(spot.text, kind, random)
            if unquote(typo).lower() not in elements:
                where = "models" if spot.analysis.setup.is_model else "data files"
                key = f"{category(spot.text)} in {where}", kind
                is_found, is_noticed = outcome(spot, typo, resolver)
                found[key[0], "noticed"] += is_noticed
                planted[key] += 1
                found[key] += is_found
                if options.misses and not is_found and category(spot.text) == "names":
                    print(f"{spot.path}:{spot.start.line + 1}: {typo} for {spot.text}", is_noticed)
    heading("elements", *KINDS, "found with the fix", "noticed")
    for name in sorted({name for name, _ in planted}, reverse=True):
        counts = [(found[name, kind], planted[name, kind]) for kind in KINDS]
        hits, total = map(sum, zip(*counts, strict=True))
        shares = (f"{count / max(total, 1):.1%}" for count in (hits, found[name, "noticed"]))
        row(f"{total} {name}", *(f"{a} of {b}" for a, b in counts), *shares)


if __name__ == "__main__":
    main()
