"""This says whether the file, its model or the other files of its project have an element."""

from collections.abc import Generator, Iterator

from aimms_lsp.model.lookalikes import stem_of
from aimms_lsp.rules.elements.members.known import KnownMembers, Tally, known_members, other_files
from aimms_lsp.rules.subjects import File
from aimms_lsp.syntax.ranges import fold_case


def known_now(file: File) -> Generator[None, None, KnownMembers]:
    """The elements of the file, with those that the model lists for their sets."""
    known = known_members(file)
    yield from known.update(file)
    return known


def tallies_with(file: File, known: KnownMembers, element: str) -> Iterator[Tally]:
    """Where it stands, in this file first. Another file is parsed only when it is reached."""
    stem = stem_of(element, known.case_sensitive)
    yield from _in_file(known, stem, element)
    for other in other_files(file).having(stem):
        yield from _in_file(other, stem, element)


def is_mentioned(file: File, known: KnownMembers, element: str) -> bool:
    return any(tallies_with(file, known, element))


def _in_file(known: KnownMembers, stem: str, element: str) -> Iterator[Tally]:
    for tally in list(known.places.get(stem, ())):
        spellings = tally.spellings[stem]
        if element in spellings or (
            not known.case_sensitive and fold_case(element) in map(fold_case, spellings)
        ):
            yield tally
