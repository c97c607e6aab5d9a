"""This module says what each unit of a model measures, and how large it is."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache, partial
from math import isfinite, nan
from typing import NamedTuple

from aimms_lsp.model.constants import constant_number
from aimms_lsp.model.declarations import Conventions, Declaration, Model
from aimms_lsp.model.expressions import split_outermost
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import UNSIGNED

_MAX_LENGTH = 200
_MAX_STEPS = 20
_NAMING = frozenset({"baseunit", "conversions", "conversion", "requiredunits"})
_SYMBOL = r"[^\s\d*/^()\[\]{},:=#.+-][^\s*/^()\[\]{},:=#+-]*+"
_TOKEN = lazy(rf"\^\s*\(?[-+]?\d{{1,2}}\)?(?![\d.])|{UNSIGNED}|{_SYMBOL}|\S")
_IS_SYMBOL = lazy(_SYMBOL)
_CONVERSION = lazy(r"([^,:#]+?)->([^,:#]+):\s*#\s*->((?:[^,(]|\([^()]*\))*)")
_FACTOR = lazy(r"(?:([^#*/]+)\*)?#((?:[*/][^#*/]+)*)")
_OPERAND = lazy(r"([*/])([^*/]+)")
_OFFSET = lazy(r"(?<![0-9][eE])[-+]")
_PAIR = lazy(r"([^,]+?)\s*(?<!:):(?!:)([^,]+)")


class Unit(NamedTuple):
    """A unit is `size` times a product of `powers` of base units; NaN times, if not constant."""

    powers: frozenset[tuple[str, int]] = frozenset()
    size: float = 1

    def times(self, other: Unit, power: int) -> Unit:
        powers = Counter(dict(self.powers))
        powers.update({base: each * power for base, each in other.powers})
        try:
            size = self.size * other.size**power
        except ArithmeticError:
            size = nan
        return Unit(frozenset(pair for pair in powers.items() if pair[1]), size)


def _plain(declaration: Declaration, attribute: str) -> str:
    """A list may stand in braces of its own."""
    return declaration.code(attribute).strip("{} \t\n")


class Units:
    """These are the units that a model's quantities declare."""

    def __init__(self, model: Model) -> None:
        self._model = model
        # Each symbol is a multiple of an expression, or of nothing if it is a base unit.
        self.symbols: dict[str, tuple[str, float]] = {}
        self._bases: dict[Declaration, str] = {}
        self._owners: dict[str, Declaration] = {}
        self._shifted: list[str] = []
        self._parsed: dict[str, Unit | None] = {}
        for quantity in model.of_kind("quantity"):
            self._add(quantity)
        # Whatever these attributes name is a unit, even where we cannot follow them.
        texts = (
            each.code(key)
            for _, each in model.declarations()
            for key in each.attributes.keys() & _NAMING
        )
        others = _IS_SYMBOL.findall(" ".join(texts).replace("->", " "))
        self._folded = {symbol.lower() for symbol in (*self.symbols, *others)}

    def _add(self, quantity: Declaration) -> None:
        symbol, _, expression = map(str.strip, _plain(quantity, "baseunit").partition("="))
        self._bases[quantity] = symbol
        if _IS_SYMBOL.fullmatch(symbol):
            self.symbols.setdefault(symbol, (expression, 1))
        known = {symbol}
        listed = _plain(quantity, "conversions") or _plain(quantity, "conversion")
        for conversion in _CONVERSION.finditer(listed):
            new, old = conversion[1].strip(), conversion[2].strip()
            formula = "".join(conversion[3].split())
            factor = self._factor(formula, quantity.scope)
            if new in known or not _IS_SYMBOL.fullmatch(new):
                new, old, factor = old, new, 1 / factor
            if _OFFSET.search(formula) or not _FACTOR.fullmatch(formula):
                self._shifted.append(new)
            if new not in known:
                self.symbols[new] = old, factor
                known.add(new)
        self._owners = dict.fromkeys(known, quantity) | self._owners

    def _factor(self, formula: str, scope: str) -> float:
        found = _FACTOR.fullmatch(formula)
        if not found:
            return nan
        factor = 1.0
        for operator, text in [("*", found[1] or "1"), *_OPERAND.findall(found[2])]:
            number = constant_number(self._model, text, scope) or nan
            factor = factor * number if operator == "*" else factor / number
        return factor or nan

    def unknown_symbol(self, text: str) -> str | None:
        """The first that is neither a unit in any letter case, nor an identifier."""
        model = self._model
        if model.partial or model.has_unseen_module or ":" in text or "." in text:
            return None
        tokens = [each for each in _TOKEN.findall(text) if _IS_SYMBOL.fullmatch(each)]
        if any(model.namesakes(each) for each in tokens if each not in self.symbols):
            return None
        return next((each for each in tokens if each.lower() not in self._folded), None)

    def unit(self, text: str, steps: int = _MAX_STEPS) -> Unit | None:
        """None for an expression that is not constant."""
        if text not in self._parsed:
            if len(self._parsed) > 10_000:
                self._parsed.clear()
            # What is defined by itself is no unit.
            self._parsed[text] = None
            tokens = (
                _TOKEN.findall(text.strip("[]{} \t\n"))[::-1] if len(text) <= _MAX_LENGTH else []
            )
            unit = self._product(tokens, steps)
            self._parsed[text] = None if tokens else unit
        return self._parsed[text]

    def _product(self, tokens: list[str], steps: int) -> Unit | None:
        """Takes its tokens from the end."""
        unit, sign = Unit(), 1
        while tokens and steps and (factor := self._operand(tokens, steps - 1)):
            has_power = tokens and tokens[-1].startswith("^") and tokens[-1] != "^"
            unit = unit.times(factor, sign * int(tokens.pop().strip("^() \t") if has_power else 1))
            if not tokens or tokens[-1] not in "*/":
                return unit
            sign = 1 if tokens.pop() == "*" else -1
        return None

    def _operand(self, tokens: list[str], steps: int) -> Unit | None:
        token = tokens.pop()
        if token == "(":
            inner = self._product(tokens, steps)
            return inner if tokens and tokens.pop() == ")" else None
        if token == "-" or token.lstrip(".")[:1] in tuple("0123456789"):
            return Unit(size=1 if token == "-" else float(token))
        if token not in self.symbols:
            return None
        expression, factor = self.symbols[token]
        unit = self.unit(expression, steps) if expression else Unit(frozenset({(token, 1)}))
        return unit and unit._replace(size=unit.size * factor)

    def quantities(self, text: str) -> list[Declaration]:
        """Gives those that a unit may measure. Energy and torque have the same base units."""
        if owner := self._owners.get(text := text.strip("[] ")):
            return [owner]
        unit = self.unit(text)
        measured = ((quantity, self.unit(base)) for quantity, base in self._bases.items())
        return [each for each, base in measured if unit and base and base.powers == unit.powers]

    def base_unit(self, quantity: Declaration | None) -> str:
        return self._bases.get(quantity, "") if quantity else ""

    def keeps_sign(self, text: str) -> bool:
        """False where units may have zeros of their own, as those of temperature do."""
        unit = self.unit(text)
        shifted = filter(None, map(self.unit, self._shifted))
        return not any(unit is None or unit.powers == each.powers for each in shifted)

    def ratio(self, given: str | None, declared: str) -> float | None:
        """What takes a number from one unit to the other, if that is constant."""
        if given == declared:
            return 1
        one, other = self.unit(given or ""), self.unit(declared or "1")
        if not (one and other and one.powers == other.powers and other.size):
            return None
        ratio = one.size / other.size
        return ratio if isfinite(ratio) else None

    def in_file(self, declaration: Declaration, conventions: Conventions | None) -> str | None:
        """The unit of a bare number for an identifier; None if we cannot tell."""
        declared = declaration.code("unit")
        if not conventions:
            return declared
        units = {self._under(each, declaration) if each else None for each in conventions.all}
        return units.pop() if len(units) == 1 else None

    def _under(self, convention: Declaration, declaration: Declaration) -> str | None:
        declared = declaration.code("unit")
        lists = [_pairs(convention, key) for key in ("peridentifier", "perquantity", "perunit")]
        by_name, by_quantity, by_unit = lists
        if by_name is None or convention.unknown_attribute:
            return None
        find = partial(self._model.find, scope=convention.scope)
        if own := [text for name, text in by_name if find(name) is declaration]:
            return own[0]
        if not declared:
            return declared
        if by_quantity is None or by_unit is None or not (unit := self.unit(declared)):
            return None
        quantities = self.quantities(declared)
        if own := [text for name, text in by_quantity if find(name) in quantities]:
            return own[0] if len(quantities) == 1 else None
        if own := [text for name, text in by_unit if self.unit(name) == unit]:
            return own[0]
        # A convention also applies to the parts of a compound unit.
        others = [self.unit(text) for _, text in by_unit]
        others += (
            each for _, t in by_quantity if not (each := self.unit(t)) or each.powers != unit.powers
        )
        bases = dict(unit.powers).keys()
        is_apart = all(other and bases.isdisjoint(dict(other.powers)) for other in others)
        return declared if is_apart else None


def _pairs(convention: Declaration, attribute: str) -> list[tuple[str, str]] | None:
    """Gives the `name : unit` of a list; None if it has anything else."""
    text = _plain(convention, attribute)
    pairs = [_PAIR.fullmatch(each) for each in split_outermost(text) if each]
    return [(pair[1], pair[2].strip()) for pair in pairs if pair] if all(pairs) else None


units_of = lru_cache(maxsize=8)(Units)
