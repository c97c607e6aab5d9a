"""The identifiers that a model declares, and how they relate."""

from collections.abc import Iterator

from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import unquote

SET_KINDS = ("set", "calendar", "horizon")
NUMERIC_KINDS = ("parameter", "variable", "complementarityvariable", "arc")
ELEMENT_KINDS = ("elementparameter", "elementvariable")
DATA_KINDS = (*SET_KINDS, *NUMERIC_KINDS, *ELEMENT_KINDS, "stringparameter", "unitparameter")

_COMMENTS = lazy(r"(?s)![^\n]*|/\*.*?\*/")
_NAME = lazy(r"\s*(?:::)?([^\W\d][\w:]*)\s*")
_CONDITION = lazy(r"(?s)\|.*")
_RESTRICTION = lazy(r"(?i)\s+in\s+[\w:]+(?:\s*\([^()]*\))?")
_PREDECLARED = lazy(r"(?:All|Current|Index)[A-Z]\w+|(?i:integers)")


class Declaration:
    """`scope` is the prefix of its library or module, such as `lib::`, in lower case."""

    __slots__ = ("attributes", "kind", "name", "path", "position", "scope")

    def __init__(
        self,
        name: str,
        kind: str,
        attributes: dict[str, str],
        scope: str,
        path: str,
        position: Position,
    ) -> None:
        self.name, self.kind, self.attributes = name, kind, attributes
        self.scope, self.path, self.position = scope, path, position

    def code(self, attribute: str) -> str:
        """An attribute without its comments."""
        text = self.attributes.get(attribute, "")
        return (_COMMENTS.sub("", text) if "!" in text or "/*" in text else text).strip()

    def prose(self, attribute: str) -> str:
        return " ".join(unquote(self.attributes.get(attribute, "").strip()).split())

    @property
    def is_set(self) -> bool:
        return self.kind in SET_KINDS


def listed_names(text: str) -> list[str] | None:
    """The names in `i`, `(i, j)`, `(i, j) in R` or `i | condition`; None for anything else."""
    text = _RESTRICTION.sub("", _CONDITION.sub("", text))
    text = text.translate(str.maketrans("()[]{}", "      "))
    names = [_NAME.fullmatch(piece) for piece in text.split(",")] if text.strip() else []
    return [name[1] for name in names if name] if all(names) else None


class Model:
    """`partial`: some of the project's own source is missing. `has_unseen_library`: a library's."""

    def __init__(self) -> None:
        self.partial = False
        self.has_unseen_library = False
        self._by_name: dict[str, Declaration] = {}
        self._by_bare_name: dict[str, list[Declaration]] = {}
        self._local_names: set[str] = set()
        self._scopes = {""}

    def add(self, declaration: Declaration) -> None:
        name = declaration.name.lower()
        self._by_name.setdefault(declaration.scope + name, declaration)
        self._by_bare_name.setdefault(name, []).append(declaration)
        self._scopes.add(declaration.scope)

    def add_local(self, name: str) -> None:
        self._local_names.add(name.lower())

    def find(self, name: str, scope: str = "") -> Declaration | None:
        """What a name means in a scope; failing that, the only declaration it can mean."""
        name = name.lower().removeprefix("::")
        while scope and scope + name not in self._by_name:
            scope = scope[: scope.rfind("::", 0, -2) + 2] if scope.count("::") > 1 else ""
        if found := self._by_name.get(scope + name):
            return found
        prefix, _, bare = name.rpartition("::")
        suffix = f"::{prefix}::" if prefix else ""
        matching = [d for d in self._by_bare_name.get(bare, ()) if f"::{d.scope}".endswith(suffix)]
        return matching[0] if len(matching) == 1 else None

    def certain(self, name: str) -> Declaration | None:
        """As `find`, but not if a procedure has a local of that name, which it may read into."""
        return None if name.lower() in self._local_names else self.find(name)

    def may_declare(self, name: str) -> bool:
        """Whether a name that `find` does not know may exist all the same."""
        prefix, _, bare = name.lower().removeprefix("::").rpartition("::")
        if self.partial or bare in self._local_names or _PREDECLARED.fullmatch(name):
            return True
        if not prefix:
            return bare in self._by_bare_name
        return self.has_unseen_library and f"{prefix}::" not in self._scopes

    def declarations(self) -> Iterator[tuple[str, Declaration]]:
        return ((d.scope + d.name, d) for d in self._by_name.values())

    def _named_in(
        self, declaration: Declaration, attribute: str
    ) -> list[Declaration | None] | None:
        names = listed_names(declaration.code(attribute))
        return None if names is None else [self.find(name, declaration.scope) for name in names]

    def domain(self, declaration: Declaration) -> list[Declaration | None] | None:
        """Its indices, each None if undeclared; None if the attribute is beyond us."""
        return self._named_in(declaration, "indexdomain")

    def supersets(self, declaration: Declaration) -> list[Declaration | None]:
        return self._named_in(declaration, "subsetof") or []

    def range_set(self, declaration: Declaration | None) -> Declaration | None:
        """The set of an index or an element parameter; a set is its own."""
        if declaration is None or declaration.is_set:
            return declaration
        found = self.find(declaration.code("range"), declaration.scope)
        return found if found and found.is_set else None

    def lineage(self, declaration: Declaration) -> list[Declaration]:
        """A set and its supersets, up to the root set."""
        sets = [declaration]
        while len(parents := self.supersets(sets[-1])) == 1:
            if not parents[0] or parents[0] in sets:
                break
            sets.append(parents[0])
        return sets

    def components(self, declaration: Declaration | None) -> list[Declaration | None]:
        """The simple sets that the elements of a set come from: several for a relation."""
        parents = self.supersets(self.lineage(declaration)[-1]) if declaration else []
        return parents if len(parents) > 1 else [declaration]

    def related(self, one: Declaration | None, other: Declaration | None) -> bool:
        """Whether two sets may share elements, as far as we can tell."""
        if one is None or other is None:
            return True
        roots = self.lineage(one)[-1], self.lineage(other)[-1]
        return roots[0] is roots[1] or all(root.code("subsetof") for root in roots)
