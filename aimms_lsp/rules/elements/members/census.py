"""How often each element stands in each column of a file. An edit recounts only what it changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import NUMERALS, Lookalikes, shape_of, shapes_of
from aimms_lsp.rules.elements.members.slips import MIN_LETTERS
from aimms_lsp.rules.elements.members.written import ByDomain
from aimms_lsp.rules.subjects import Domain, Elements
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.ranges import Parts, fold_case

MAX_DISTINCT = 5000
# The source of the members that declarations list.
MODEL = "the model"
# What is written more often than this is taken to be meant, unless a set's list leaves it out.
RARE = 3
_SET_OF_IDENTIFIERS = lazy(
    r"(?i)all(?:identifier|symbol|\w*variable|\w*constraint|parameter|set|procedure|function|indice"
    r"|section|assertion|mathematicalprogram|databasetable|file)s"
)
_NO_LETTERS = NUMERALS + b"\n -+:/_,"


def has_words(text: str) -> bool:
    return bool(text.encode(errors="surrogatepass").translate(None, _NO_LETTERS))


def runs_over_identifiers(index_name: str) -> bool:
    """Of a predeclared index, such as `IndexVariables`."""
    stem = index_name.removeprefix("index")
    return stem != index_name and bool(_SET_OF_IDENTIFIERS.fullmatch("all" + stem))


def holds_identifiers(root: Declaration) -> bool:
    return bool(_SET_OF_IDENTIFIERS.fullmatch(root.code("subsetof")))


class ElementCounts:
    """The elements, other than numbers and dates, in one domain of one statement.

    `root` names the root set, if the model knows it, and `source` another file than the one that
    is checked. A column with too many elements `is_crowded`, and has no counts.
    """

    def __init__(self, domain: Domain, model: Model | None, source: str = "") -> None:
        self.domain, self.source = domain._replace(set=None), source
        listed = model.certain(domain.identifier) if model and domain.are_members else None
        declared = domain.set or listed
        lineage = model.lineage(declared) if model and declared else []
        self.lineage = [each.scope + each.name for each in lineage]
        self.owner = listed.scope + listed.name if listed else ""
        self.holds_identifiers = bool(lineage) and holds_identifiers(lineage[-1])
        self.holds_identifiers |= bool(model) and runs_over_identifiers(domain.index_name)
        self.counts: Counter[str] = Counter()
        self.texts: Counter[str] = Counter()
        self.order = 0
        self.crowd: list[str] = []

    @property
    def root(self) -> str:
        return self.lineage[-1] if self.lineage else ""

    @property
    def is_crowded(self) -> bool:
        return bool(self.crowd)

    def recount(self, texts: Counter[str]) -> dict[str, int]:
        """Takes the texts that the column has now, and returns by how much counts have changed."""
        old, self.texts = self.texts, texts
        is_still_crowded = self.crowd and texts.keys() >= set(self.crowd)
        if self.holds_identifiers or is_still_crowded or old.items() == texts.items():
            return {}
        old, self.crowd = Counter() if self.crowd else old, []
        changed = dict(old.items() ^ texts.items()) if old else {}
        gone = self._tally(Counter({text: old[text] - texts[text] for text in changed}))
        new = Counter({text: texts[text] - old[text] for text in changed}) if old else texts
        come = self._tally(new)
        differing = come.items() ^ gone.items() if gone else ()
        changes = {word: come[word] - gone[word] for word, _ in differing} if gone else come
        self.counts.update(changes)
        for word in [word for word in gone if word in changes and not self.counts[word]]:
            del self.counts[word]
        if len(self.counts) > MAX_DISTINCT:
            self.crowd = self.crowd or list(texts)
            self.counts.subtract(changes)
            changes, self.counts = {w: -n for w, n in self.counts.items() if n}, Counter()
        return changes

    def _tally(self, texts: Counter[str]) -> Counter[str]:
        tally: Counter[str] = Counter()
        seen = []
        for text in filter(has_words, texts.elements()):
            tally.update(text.split("\n"))
            seen.append(text)
            if len(tally) > MAX_DISTINCT and len(tally := _words_in(tally)) > MAX_DISTINCT:
                self.crowd = seen
                return tally
        return _words_in(tally)


def _words_in(tally: Counter[str]) -> Counter[str]:
    joined = "\n".join(tally).encode(errors="surrogatepass")
    rests = joined.translate(None, _NO_LETTERS.replace(b"\n", b"")).split(b"\n")
    if b"" in rests:
        for word in [word for word, rest in zip(tally, rests, strict=False) if not rest]:
            del tally[word]
    return tally


class Use(NamedTuple):
    column: ElementCounts
    spelling: str
    times: int


class Census:
    """A *key* is an element as AIMMS compares it. `version` grows whenever a count changes."""

    def __init__(self, model: Model | None, case_sensitive: bool, source: str = "") -> None:
        self.model, self.case_sensitive, self._source = model, case_sensitive, source
        self.version = 0
        self.columns: dict[tuple[Domain, int], ElementCounts] = {}
        # By shape in lower case, then by key.
        self.uses: dict[str, dict[str, dict[tuple[ElementCounts, str], int]]] = {}
        self.parts: dict[ElementCounts, list[Elements]] = {}
        self._lookalikes, self._askers = Lookalikes(), Lookalikes()
        self._unindexed: list[str] = []
        self._near: dict[str, set[str]] = {}

    def key(self, element: str) -> str:
        return element if self.case_sensitive else fold_case(element)

    def update(self, sections: list[ByDomain]) -> Iterator[None]:
        """Yields after each column that has changed, and may be dropped there."""
        ordinals: dict[Domain, int] = {}
        present = set()
        for section in sections:
            for domain, parts in section.items():
                ordinal = ordinals[domain] = ordinals.get(domain, 0) + 1
                if not (column := self.columns.get((domain, ordinal))):
                    column = ElementCounts(domain, self.model, self._source)
                    self.columns[domain, ordinal] = column
                present.add(column)
                if column.order != len(present):
                    column.order, self.version = len(present), self.version + 1
                if self.parts.get(column) is not parts:
                    self.parts[column] = parts
                    self._recount(column, Counter(map(attrgetter("text"), parts)))
                    yield
        if len(present) < len(self.columns):
            for name in [name for name, column in self.columns.items() if column not in present]:
                del self.parts[self.columns[name]]
                self._recount(self.columns.pop(name), Counter())
                self.version += 1

    def _recount(self, column: ElementCounts, texts: Counter[str]) -> None:
        self.version += column.is_crowded and column.texts.items() != texts.items()
        changes = column.recount(texts)
        self.version += bool(changes) or column.is_crowded
        if not changes:
            return
        keys = list(changes) if self.case_sensitive else fold_case("\n".join(changes)).split("\n")
        shapes = shapes_of(map(fold_case, keys) if self.case_sensitive else keys)
        for word, key, shape in zip(changes, keys, shapes, strict=True):
            if shape not in self.uses:
                self.uses[shape] = {}
                self._unindexed.append(shape)
            uses = self.uses[shape].setdefault(key, {})
            if times := column.counts[word]:
                uses[column, word] = times
                continue
            del uses[column, word]
            if not uses:
                del self.uses[shape][key]
            if not self.uses[shape]:
                del self.uses[shape]

    def forget_text(self) -> None:
        """For a file that will not be counted again."""
        self.parts.clear()
        for column in self.columns.values():
            column.texts.clear()
            column.crowd.clear()

    def uses_of(self, element: str) -> list[Use]:
        uses = self.uses.get(fold_case(shape_of(element)), {}).get(self.key(element), {})
        return [Use(*where, times) for where, times in uses.items()]

    def with_shape(self, shape: str) -> list[Use]:
        keys = self.uses.get(shape, {}).values()
        return [Use(*where, times) for uses in keys for where, times in uses.items()]

    def near(self, shape: str) -> set[str]:
        """The shapes that are one slip away, and long enough to be meant. Some may be gone."""
        while self._unindexed:
            new = self._unindexed.pop()
            if sum(map(str.isalpha, new)) >= MIN_LETTERS:
                self._lookalikes.add(new)
                for asker in self._askers.near(new) if self._near else ():
                    self._near[asker].add(new)
        if shape not in self._near:
            self._near[shape] = self._lookalikes.near(shape)
            self._askers.add(shape)
        return self._near[shape]


class OtherFiles:
    """What the rest of the project says, as evidence. Without a project, it says nothing."""

    exist = False

    @property
    def version(self) -> int:
        return 0

    def has(self, shape: str, case_sensitive: bool) -> bool:
        """Whether a word of this shape stands in another file, outside comments and strings."""
        return False

    def near(self, shape: str) -> list[str]:
        """The shapes that differ from it by one slip, or in case. This is quick, and no proof."""
        return []

    def uses(self, shape: str, is_worth_much: bool = True) -> list[Use]:
        """Some of the uses of elements of this shape. This parses files, if need be large ones."""
        return []

    def lists_of(self, name: str) -> tuple[Parts, ...] | None:
        """The members that they list for a set; None if they may fill it in some other way."""
        return ()
