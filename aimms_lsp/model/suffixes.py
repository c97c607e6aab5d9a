"""This module lists the suffixes of identifiers, by the vendor's function reference."""

from __future__ import annotations

from aimms_lsp.model.declarations import Declaration

VARIABLE_KINDS = ("variable", "complementarityvariable", "arc")

# These hold a number for each entry of their variable.
_NUMBERS = """
    Level Lower Upper Nonvar Relax Priority ReducedCost Violation DefinitionViolation Complement
    SmallestCoefficient NominalCoefficient LargestCoefficient SmallestValue LargestValue
"""
_OF_CONSTRAINTS = """
    ShadowPrice SmallestShadowPrice LargestShadowPrice Convex RelaxationOnly
    SmallestRightHandSide NominalRightHandSide LargestRightHandSide
"""
_OTHERS = "Basic ExtendedConstraint ExtendedVariable Robust Adjustable Dependency"
_OF_ALL = "Level Stochastic Derivative Dim Txt Text Type Unit"
# From older versions.
_SHORT = "l lo up m fx prior scale"


def is_like_its_owner(declaration: Declaration, suffix: str) -> bool:
    """Whether it has the type and the indices of what it follows."""
    return declaration.kind in VARIABLE_KINDS and suffix[1:].lower() in _NUMBERS.lower().split()


def suffixes_of(declaration: Declaration) -> list[str] | None:
    """None where we do not know them all. Any variable may stand for its own constraint."""
    if declaration.kind in (*VARIABLE_KINDS, "constraint"):
        return f"{_NUMBERS} {_OF_CONSTRAINTS} {_OTHERS} {_OF_ALL} {_SHORT}".split()
    return _OF_ALL.split() if declaration.kind == "parameter" else None
