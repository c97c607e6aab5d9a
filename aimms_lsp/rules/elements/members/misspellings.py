"""This decides which elements of a file are misspellings of a known member of their set.

A *stranger* is an element that the project writes just once. It is misspelt if one known member
of its set is a keystroke away, and its column is otherwise mostly made of known members.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from aimms_lsp.model.lookalikes import WORD, difference, stem_of
from aimms_lsp.model.mentions import quoted_in, quoted_in_model, words_of_model
from aimms_lsp.rules.elements.members.known import ElementColumn, KnownMembers, OtherFiles
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document

_DIGITS = lazy(r"([0-9.]+)")
_SEPARATORS = " _-"
# Shorter words, such as Gas and Gap or PJME and PJMW, are alike by chance or by design.
_LETTERS_IN_NAME = 4
_CAPITALS_IN_NAME = 6
_NAME = lazy(rf"[^\W\d_]{{{_LETTERS_IN_NAME}}}")
# Of words shorter than this, nearly any two are alike.
_LETTERS_IN_CODE = 3


class Misspelling(NamedTuple):
    """This says which element is `meant`, and has the column that speaks for it.

    `is_left_out`: that column is the list of its set. `has_fix`: the other spelling is not itself
    in doubt. `may_be_chance`: real names often differ so, as Iceland and Ireland do.
    `is_tie`: it is one word against another, so that only the user can tell which is right.
    """

    meant: str
    witness: ElementColumn
    is_left_out: bool
    has_fix: bool
    may_be_chance: bool
    is_tie: bool = False


def renumbered(element: str, like: str) -> str:
    """An element with the numbers of another one of its series."""
    pieces, numbers = _DIGITS.split(element), _DIGITS.split(like)[1::2]
    if len(numbers) == len(pieces) // 2:
        pieces[1::2] = numbers
    return "".join(pieces)


def _word_at(element: str, start: int, end: int) -> str:
    """The longest word that has part of a range, or that a gap is in or next to."""
    start, end = (start - 1, end + 1) if start == end else (start, end)
    touched = (w[0] for w in WORD.finditer(element) if w.start() < end and start < w.end())
    return max(touched, key=len, default="")


def mistyped_word(typed: str, meant: str) -> str | None:
    """The word of `meant` that one keystroke has spoilt; None if they differ in another way.

    A letter that is a word of its own tells elements apart: PlantA, PlantB, ePlant. So do the
    capitals of Ethane and Methane, which no single keystroke explains.
    """
    if typed.lower() == meant.lower():
        return _word_at(meant, 0, len(meant))
    has_one_case = any(each.isupper() or each.islower() for each in (typed, meant))
    found = difference(typed.lower(), meant.lower()) if has_one_case else difference(typed, meant)
    if not found:
        return None
    at, added, dropped = found
    if not (changed := (added + dropped).strip(_SEPARATORS)):
        return _word_at(meant, at - 1, at + len(dropped) + 1)
    own, word = _word_at(typed, at, at + len(added)), _word_at(meant, at, at + len(dropped))
    is_tag = 1 in (len(word), len(own))
    return word if changed.isalpha() and not is_tag else None


def is_name(word: str, wrong_letters: int = 0) -> bool:
    """Whether enough of it is right to tell it by. If not, it is taken for a code."""
    return len(word) - wrong_letters >= (_CAPITALS_IN_NAME if word.isupper() else _LETTERS_IN_NAME)


def _has_name(element: str) -> bool:
    return any(map(is_name, WORD.findall(element)))


def _are_apart(column: ElementColumn, other: ElementColumn) -> bool:
    roots = column.sets[-1:] + other.sets[-1:]
    is_other_list = other.is_declared and other.lists not in column.sets
    return other.holds_identifiers or is_other_list or len(set(roots)) > 1


def _share_a_set(column: ElementColumn, other: ElementColumn) -> bool:
    """The model says so, or else the name of their index, or else their elements."""
    if column.sets and other.sets:
        return not _are_apart(column, other)
    index = column.domain.index_name
    if len(column.counts) == 1 or column is other or (index and index == other.domain.index_name):
        return True
    shared = len(column.counts.keys() & other.counts.keys())
    return shared > 0 and 2 * shared + 1 >= min(len(column.counts), len(other.counts))


def _leaves_out(witness: ElementColumn, column: ElementColumn) -> bool:
    """Whether one is a list that should have all elements of the other."""
    if witness.lists and column.sets:
        return witness.lists in column.sets and witness is not column
    return witness.is_list and not column.is_list


def _lacks_one(witness: ElementColumn, column: ElementColumn) -> bool:
    return len(column.counts.keys() - witness.counts.keys()) == 1


def _repeats(column: ElementColumn) -> bool:
    written = [tally.written for tally in column.tallies]
    return len(set[str]().union(*written)) < sum(map(Counter.total, written))


class MisspellingSearch:
    """This is one search through a file as it is now. `run` fills `found`, which goes by stem."""

    def __init__(self, document: Document, known: KnownMembers, others: OtherFiles) -> None:
        self._document, self._known, self._others = document, known, others
        self._share_a_set, self._lacks_one = cache(_share_a_set), cache(_lacks_one)
        self._spellings, self._repeats = cache(KnownMembers.spellings), cache(_repeats)
        self._columns_with, self._times = cache(KnownMembers.columns_with), known.times
        self.found: dict[str, Misspelling] = {}

    def run(self) -> Iterator[None]:
        """It yields where it may be paused."""
        known, meant = self._known, set[str]()
        unlisted: dict[ElementColumn, set[str]] = {}
        for stem, times in known.times.items():
            if (times == 1 or stem not in known.listed) and not known.is_declared(stem):
                for tally in known.in_file(stem):
                    unlisted.setdefault(tally.column, set()).add(stem)
        for column, stems in unlisted.items():
            if column.holds_identifiers:
                continue
            found = yield from self._in_column(column, stems)
            meant |= stems - found.keys()
            self.found.update(found)
        self.found = {stem: each for stem, each in self.found.items() if stem not in meant}

    def _in_column(
        self, column: ElementColumn, stems: set[str]
    ) -> Generator[None, None, dict[str, Misspelling]]:
        """Among new elements one more is less suspect, and among mostly new ones not at all.

        The members of a list that nothing uses are not held against it that far.
        """
        has_lookalike = (stem[1:] and self._known.near(stem) for stem in self._suspects(stems))
        if not (any(map(_NAME.search, stems)) or any(has_lookalike)):
            return {}  # no other file need be read
        found, new, stems = {}, list[str](), self._others.lacking(stems)
        familiar = len(column.counts) - sum(self._times[stem] == 1 for stem in stems)
        for stem in self._suspects(stems):
            if misspelling := self._explain(stem, column):
                found[stem] = misspelling
            elif self._times[stem] == 1:
                new.append(stem)
                if len(new) > familiar and not column.is_list:
                    return {}
            yield
        has_new = found and not all(map(self._in_code.get, new))
        return {stem: each for stem, each in found.items() if not (has_new and each.may_be_chance)}

    def _suspects(self, unknown: set[str]) -> list[str]:
        """What is written more than once is suspect only if all else in its column is known."""
        return [stem for stem in unknown if self._times[stem] == 1 or len(unknown) == 1]

    def _explain(self, stem: str, column: ElementColumn) -> Misspelling | None:
        """Beside several look-alikes, an element is rather one more of their kind."""
        if len(stem) < _LETTERS_IN_CODE - 1:
            return None
        typed, model = min(self._spellings(self._known, stem, column)), self._known.model
        # Some word of another file resembles any code, and to see why, it would have to be parsed.
        others = self._others if _has_name(typed) else OtherFiles()
        near = self._known.near(stem) | others.near(stem)
        near = {each for each in near if len(each) >= _LETTERS_IN_CODE}
        if not near or (model and model.names(typed)):
            return None
        compared = (self._compare(typed, stem, each, column, others) for each in near)
        found = list(filter(None, compared))
        return found[0] if len(found) == 1 and not self._in_code[stem] else None

    def _compare(
        self, typed: str, stem: str, other: str, column: ElementColumn, others: OtherFiles
    ) -> Misspelling | None:
        """Whether `typed`, which has this stem, is a misspelling of an element of the other."""
        times = self._times[stem]
        known, witness, in_data = self._witness(other, column, times, others)
        if not witness:
            return None
        seen = in_data + self._in_code[other]
        meant = renumbered(min(self._spellings(known, other, witness)), like=typed)
        if not (word := mistyped_word(typed, meant)) or len(word) < _LETTERS_IN_CODE:
            return None
        is_left_out = _leaves_out(witness, column)
        # A typo takes the place of the right spelling, unless elements repeat in the column.
        beside = self._spellings(self._known, other, column)
        if beside[meant] and (column.is_list or not (is_left_out or self._repeats(column))):
            return None
        is_replaced = len(typed) == len(meant) and sorted(typed.lower()) != sorted(meant.lower())
        # The rest of a name makes up for a short word in it, as in Den Haag.
        is_in_name = not (is_replaced or word.isupper()) and _has_name(meant)
        is_code = not (is_name(word, is_replaced) or is_in_name)
        # The best evidence is a column that has everything else in this one.
        is_odd_one = self._lacks_one(witness, column)
        has_company = is_odd_one and len(column.counts) > 1
        is_in_series = len(beside) > 1 and not is_replaced
        if is_code and not ((has_company and is_left_out) or is_in_series):
            return None
        if typed.isupper() != meant.isupper() and not is_odd_one:
            return None  # a column with a style of its own
        has_fix = times == 1 or seen > times
        found = Misspelling(meant, witness, is_left_out, has_fix, is_replaced or is_code)
        if times > 1:
            is_outweighed = seen >= times or witness.is_declared
            return found if is_left_out and is_odd_one and is_outweighed else None
        if seen > 1:
            # What the model has in quotes may be that very list, or a copy from it.
            return found._replace(is_tie=in_data == 1 and typed.lower() != meant.lower())
        are_twins = (has_company or typed.lower() == meant.lower()) and not found.may_be_chance
        return self._between_equals(typed, found, column, are_twins, (stem, other))

    def _between_equals(
        self,
        typed: str,
        found: Misspelling,
        column: ElementColumn,
        are_twins: bool,
        stems: tuple[str, str],
    ) -> Misspelling | None:
        """Each spelling stands once. That counts only against a list, or in columns that are
        otherwise the same. The model's words say which is right; or the list; or the first."""
        ours, theirs = self._is_in_model(typed), self._is_in_model(found.meant)
        is_listed = _leaves_out(column, found.witness)
        if not (found.is_left_out or is_listed or are_twins):
            return None
        if ours != theirs:
            return found if theirs else None
        found = found._replace(is_tie=typed.lower() != found.meant.lower())
        if found.is_left_out or is_listed:
            return found if found.is_left_out else None
        if found.witness.source:
            return found._replace(has_fix=False)
        here, there = ((self._first_line(stem), stem) for stem in stems)
        return found if here > there else None

    def _is_in_model(self, element: str) -> bool:
        words = words_of_model(self._known.model) if self._known.model else frozenset()
        return words.issuperset(map(str.lower, WORD.findall(element)))

    def _first_line(self, stem: str) -> int:
        runs = (tally.run for tally in self._known.in_file(stem))
        return min((self._known.placed(run, self._document).line for run in runs), default=0)

    def _witness(
        self, stem: str, column: ElementColumn, enough: int, others: OtherFiles
    ) -> tuple[KnownMembers, ElementColumn | None, int]:
        """The column of the same set that best vouches for a stem, after its file; and how often
        the stem is written. No further file is parsed once that is more than `enough`."""
        seen, home, best, declared = 0, self._known, None, set[str]()
        for known in chain([self._known], others.having(stem)):
            for other in self._columns_with(known, stem):
                if best and seen > enough and not other.is_list:
                    break
                if not _are_apart(column, other):
                    # The list in a declaration is met again in the file of the model.
                    seen += other.counts[stem] * (other.lists not in declared)
                    declared.update([other.lists] * other.is_declared)
                    is_better = not best or _leaves_out(other, column) > _leaves_out(best, column)
                    if is_better and self._share_a_set(column, other):
                        home, best = known, other
            if best and seen > enough:
                break
        return home, best, seen

    @cached_property
    def _in_code(self) -> Counter[str]:
        """How often the model has each stem in quotes, outside the lists that are counted."""
        known, found = self._known, Counter[str]()
        if model := known.model:
            quoted = quoted_in_model(model)
            quoted = quoted - quoted_in(self._document.text) if model.source else quoted
            for word, times in quoted.items():
                found[stem_of(word, known.case_sensitive)] += times
        return found
