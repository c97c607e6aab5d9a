"""In an editor, the file as it was opened and as it was last saved stand in for a revision."""

from collections import defaultdict
from collections.abc import Iterator

from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.history.comparison.rekeyed_tables import find_rekeyed
from aimms_lsp.rules.history.values_changed_key import KeyHistory, Rekeying
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position, split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.stretches import replaced

# Each keystroke compares the edited statement whole, so a longer one is left to `check --since`.
_MAX_CHARACTERS = 100_000
_WORD = lazy(r"[^\s'(),;!/]+")
_FOUND: KeyedCache[list[Rekeying]] = KeyedCache()


def _name(section: Section) -> str:
    """All composite tables have the same."""
    return section.target.identifier.lower() if section.target else ""


def _is_compared(section: Section) -> bool:
    is_short = bool(section.blocks) and section.size * 2 <= _MAX_CHARACTERS
    return is_short and len(section.text) <= _MAX_CHARACTERS


def _has_only_new_words(old: Section, new: Section) -> bool:
    """Whether cells have only been typed in, as is usual, so that nothing can have moved."""
    headers = [[block.runs[0].text for block in each.blocks] for each in (old, new)]
    if old.size != new.size or headers[0] != headers[1]:
        return False
    gone, come = set[str](), set[str]()
    for lines in zip(split_lines(old.text), split_lines(new.text), strict=True):
        if lines[0] != lines[1]:
            was, now = ({(w.start(), w[0]) for w in _WORD.finditer(x.lower())} for x in lines)
            # A tab may move a word, and two words may have run together.
            if len(now) < len(was) or "\t" in lines[0] + lines[1]:
                return False
            gone.update(word for _, word in was - now)
            come.update(word for _, word in now - was)
    return gone.isdisjoint(come)


def _gone_by_name(old: list[Section], new: list[Section]) -> dict[str, list[Section]]:
    gone, come = replaced(old, new)
    present, by_name = set(new[come]), defaultdict(list)
    for section in (each for each in old[gone] if each not in present):
        by_name[_name(section)].append(section)
    return by_name


class SavedTables(KeyHistory):
    """This compares each edited table with the earlier ones, as evidence for the rule on keys.

    Saving settles nothing: headers are rolled on one at a time, and each step alone is a renaming.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self._opened = self._saved = dict.fromkeys(document.sections)
        self._meant: set[int] = set()

    def save(self) -> None:
        self._saved = dict.fromkeys(self._document.sections)

    def accept(self, line: int) -> None:
        """The statement on this line is meant as it stands, and so is what it was."""
        if place := self._document.run_at(Position(line, len(self._document.line(line)))):
            section, present = place.section, set(self._document.sections)

            def renewed(version: dict[Section, None]) -> dict[Section, None]:
                gone = {s for s in version.keys() - present if _name(s) == _name(section)}
                # Other statements of that name that are edited are accepted with it.
                now = [s for s in present - version.keys() if _name(s) == _name(section)]
                self._meant.update(hash(each.text) for each in gone if _is_compared(each))
                return dict.fromkeys([*(s for s in version if s not in gone), *now])

            self._opened, self._saved = renewed(self._opened), renewed(self._saved)

    def rekeyings(self, file: File) -> Iterator[Rekeying | None]:
        document, sections = self._document, self._document.sections
        if file.document is not document:
            return
        come = replaced(list(self._opened), sections)[1]
        edited = [at for at in range(come.start, come.stop) if sections[at] not in self._opened]
        versions = [self._opened, *[self._saved] * (self._saved is not self._opened)]
        earlier = [_gone_by_name(list(each), sections) for each in versions if edited]
        for at in edited:
            section = sections[at]
            olds = [by_name[_name(section)] for by_name in earlier]
            if (found := _FOUND.get(section, olds)) is None:
                found = _FOUND.put(section, olds, self._find(olds, section, file.context.knowledge))
                yield None
            yield from (each.lower_by(document.section_line(at)) for each in found)

    def _find(
        self, versions: list[list[Section]], section: Section, knowledge: Knowledge
    ) -> list[Rekeying]:
        """Lines count from the section's first."""
        if _is_compared(section) and hash(section.text) not in self._meant:
            for olds in versions:
                placed = [(0, each) for each in olds if _is_compared(each)]
                if len(placed) == 1 and _has_only_new_words(placed[0][1], section):
                    continue
                if found := list(find_rekeyed(placed, [(0, section)], knowledge, "")):
                    return [each.told for each in found]
        return []
