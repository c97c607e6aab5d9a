"""This module holds the identifiers that a model declares, and says how they relate."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar

from aimms_lsp.model.ams import without_comments
from aimms_lsp.model.predeclared import ATTRIBUTES, IDENTIFIER_SETS, PREDECLARED
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import unquote

K = TypeVar("K")
T = TypeVar("T")

SET_KINDS = ("set", "calendar", "horizon")
NUMERIC_KINDS = ("parameter", "variable", "complementarityvariable", "arc")
ELEMENT_KINDS = ("elementparameter", "elementvariable")
DATA_KINDS = (*SET_KINDS, *NUMERIC_KINDS, *ELEMENT_KINDS, "stringparameter", "unitparameter")

_NAME = lazy(r"\s*((?:::)?[^\W\d][\w:]*)\s*")
_CONDITION = lazy(r"(?s)\|.*")
_RESTRICTION = lazy(r"(?i)\s+in\s+[\w:]+(?:\s*\([^()]*\))?")
_BINDING = lazy(r"(?i)([\w:]+)\s+in\s+([\w:]+)")
_DEFAULT_LEVELS = {"common_warning_default": "warning", "strict_warning_default": "off"}
_ASSIGNMENT = lazy(r"\s*+(?:\([^;=]{0,400}\)\s*+)?[-+*/^:]=")
_FILLED = lazy(r"(?:-->|\b(?:setelementadd|setaddrecursive|elementcast|stringtoelement)\s*\()\s*\Z")


class Declaration:
    """A declaration is one named node of a model, with the texts of its attributes.

    `scope` is the prefix of its library or module, such as `lib::`, in lower case.
    """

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
        return without_comments(self.attributes.get(attribute, "")).strip()

    def prose(self, attribute: str) -> str:
        return " ".join(unquote(self.attributes.get(attribute, "").strip()).split())

    @property
    def is_set(self) -> bool:
        return self.kind in SET_KINDS

    @property
    def unknown_attribute(self) -> str | None:
        """The first whose effect we do not know. One with a prefix is only an annotation."""
        unknown = self.attributes.keys() - ATTRIBUTES
        return min((key for key in unknown if ":" not in key), default=None) if unknown else None


def listed_names(text: str) -> list[str] | None:
    """The names in `i`, `(i, j)`, `(i, j) in R` or `i | condition`; None for anything else."""
    text = _RESTRICTION.sub("", _CONDITION.sub("", text))
    text = text.translate(str.maketrans("()[]{}", "      "))
    names = [_NAME.fullmatch(piece) for piece in text.split(",")] if text.strip() else []
    return [name[1] for name in names if name] if all(names) else None


class Routine(NamedTuple):
    """A routine is a procedure or function. Its `locals` go by their names in lower case."""

    declaration: Declaration
    body: str
    locals: dict[str, Declaration]

    def find(self, name: str, model: Model) -> Declaration | None:
        return self.locals.get(name.lower()) or model.find(name, self.declaration.scope)


class Conventions(NamedTuple):
    """These are the conventions under which a file may be read; None is chosen at run time."""

    all: tuple[Declaration | None, ...]


def outer_scope(scope: str) -> str:
    return scope[: scope.rfind("::", 0, -2) + 2] if scope.count("::") > 1 else ""


def remembered(question: Callable[[Model, K], T]) -> Callable[[Model, K], T]:
    """Has a model keep its answers to a question, which is asked only once it has been read."""

    @wraps(question)
    def answer(model: Model, about: K) -> T:
        known: dict[K, T] = model.answers[question.__qualname__]
        if about not in known:
            known[about] = question(model, about)
        return known[about]

    return answer


class Model:
    """A model has the declarations of a project, and says what a name means.

    It is `partial` if some of the project's own source is missing. The names of an unseen library
    carry its prefix; an unseen module may have public ones too. `options` are those of the
    project, in lower case. `main` is the node of the main model.
    """

    def __init__(self) -> None:
        self.partial = False
        self.has_unseen_library = self.has_unseen_module = False
        self.options: dict[str, str] = {}
        self.main: Declaration | None = None
        self.routines: list[Routine] = []
        self.mappings: list[str] = []
        self.scopes = {""}
        # Those of the libraries that the code creates, in lower case; None if we cannot tell.
        self.runtime_prefixes: frozenset[str] | None = frozenset()
        self._by_name: dict[str, Declaration] = {}
        self._by_bare_name: dict[str, list[Declaration]] = {}
        self._public: dict[str, Declaration] = {}
        self._public_scopes: dict[Declaration, str] = {}
        self._locals: dict[str, list[Declaration]] = {}
        self._unsure_names: set[str] = set()
        self.answers: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        self._assigned: dict[str, bool] = {}
        self._changed: dict[tuple[str, str], bool] = {}
        # Set in the model as one of its own files sees it.
        self.source: str | None = None
        self._scope = ""
        # In the model as a data file sees it: the libraries and modules that read the file.
        self._reading_scopes: frozenset[str] = frozenset()

    def add(self, declaration: Declaration) -> None:
        name = declaration.name.lower()
        known = self._by_name.get(declaration.scope + name)
        # In data, a name cannot mean the model itself.
        if not known or known.kind == "model":
            self._by_name[declaration.scope + name] = declaration
        self._by_bare_name.setdefault(name, []).append(declaration)
        self.scopes.add(declaration.scope)

    def add_local(self, declaration: Declaration) -> None:
        self._locals.setdefault(declaration.name.lower(), []).append(declaration)

    def add_unsure(self, name: str) -> None:
        """A name that text which we could not read may declare."""
        self._unsure_names.add(name.lower())

    def publish(self, scope: str, names: Iterable[str]) -> None:
        """Adds names of a module to the namespace around it."""
        outer = outer_scope(scope)
        for name in map(str.lower, names):
            if found := self._by_name.get(scope + name) or self._public.get(scope + name):
                self._public[outer + name], self._public_scopes[found] = found, outer

    def seen_from(self, path: str, scope: str) -> Model:
        """For the data in one of its own source files, where names need no prefix."""
        return self._view(source=path, _scope=scope)

    def read_in(self, scopes: frozenset[str]) -> Model:
        """For a data file that libraries or modules read, whose own names it may mean."""
        return self._view(_reading_scopes=scopes)

    def _view(self, **changes: object) -> Model:
        view = Model()
        view.__dict__.update(self.__dict__, answers=view.answers, **changes)
        return view

    def global_name(self, declaration: Declaration) -> str:
        """As a data file must write it."""
        return self._public_scopes.get(declaration, declaration.scope) + declaration.name

    def exactly(self, name: str, scope: str | None = None) -> Declaration | None:
        """What a name means in a scope."""
        scope = "" if name.startswith("::") else self._scope if scope is None else scope
        name = name.lower().removeprefix("::")
        while not (found := self._by_name.get(scope + name) or self._public.get(scope + name)):
            if not scope:
                break
            scope = outer_scope(scope)
        return found

    def namesakes(self, name: str) -> list[Declaration]:
        """The declarations that a name could mean if it had more prefixes."""
        prefix, _, bare = name.lower().removeprefix("::").rpartition("::")
        suffix = f"::{prefix}::" if prefix else ""
        return [d for d in self._by_bare_name.get(bare, ()) if f"::{d.scope}".endswith(suffix)]

    def find(self, name: str, scope: str | None = None) -> Declaration | None:
        """What a name means in a scope; failing that, the only declaration it can mean."""
        if found := self.exactly(name, scope):
            return found
        matching = self.namesakes(name)
        return matching[0] if len(matching) == 1 else None

    def meanings(self, name: str) -> set[Declaration]:
        """Gives all that a name may mean, since we do not know in which routine it stands.

        A local name shadows the others, and so does a module's own within its source file,
        or in a file that it reads.
        """
        found = {*self._locals.get(name.lower(), ()), *filter(None, [self.find(name)])}
        found.update(filter(None, (self.exactly(name, each) for each in self._reading_scopes)))
        if self.source and "::" not in name:
            own = (each for each in self.namesakes(name) if each.path == self.source)
            found.update(each for each in own if each is not self.main)
        return found

    @remembered
    def certain(self, name: str) -> Declaration | None:
        """As `find`, but not if a local or a module's own name may be meant."""
        found = self.find(name)
        return found if self.meanings(name) == {found} else None

    def is_local(self, name: str) -> bool:
        return name.lower() in self._locals

    def names(self, name: str) -> bool:
        """Whether it is the name of anything, in any scope."""
        return self.is_local(name) or bool(self.namesakes(name))

    def may_declare(self, name: str) -> bool:
        """Whether a name that `find` does not know may exist all the same."""
        prefix, _, bare = name.lower().removeprefix("::").rpartition("::")
        if self.partial or bare in self._locals or bare in self._unsure_names:
            return True
        # A variable with a definition brings a constraint of that name.
        if bare.endswith("_definition") and bare.removesuffix("_definition") in self._by_bare_name:
            return True
        if not prefix:
            return bare in self._by_bare_name or bare in PREDECLARED
        outermost = prefix.partition("::")[0]
        if any(f"::{outermost}::" in f"::{scope}" for scope in self.scopes):
            return False
        made = self.runtime_prefixes
        return self.has_unseen_library or made is None or outermost in {"errh", *made}

    def level(self, option: str, default: str = "common_warning_default") -> str:
        """What AIMMS does under a warning option: "off", "warning" or "error".

        We stand for a developer's system. An option that the code changes gives no error.
        """
        value, deciding = self.options.get(option, default), [option]
        if value in _DEFAULT_LEVELS:
            deciding.append(value)
            value = self.options.get(value, _DEFAULT_LEVELS[value])
        if value == "error" or value.startswith("error_in_develop"):
            return "warning" if any(map(self.changes_option, deciding)) else "error"
        return "off" if value == "off" else "warning"

    def is_on(self, option: str) -> bool:
        return self.options.get(option) in ("1", "on")

    def may_be_on(self, option: str) -> bool:
        return self.is_on(option) or self.changes_option(option, unless_to="off")

    def changes_option(self, option: str, unless_to: str = "") -> bool:
        """Whether the code names an option, in whichever statement or call.

        A mention that only sets it to the value `unless_to` does not count.
        """
        if not self.routines:
            return False
        if (option, unless_to) not in self._changed:
            name = option.replace("_", "[_ ]")
            mention = re.compile(name + (rf"(?![\s:=,'\"]*+{unless_to}\b)" if unless_to else ""))
            routines = self.routines if mention.search(self.code) else ()
            codes = (without_comments(routine.body).lower() for routine in routines)
            self._changed[option, unless_to] = any(map(mention.search, codes))
        return self._changed[option, unless_to]

    @cached_property
    def code(self) -> str:
        """All bodies and database mappings, in lower case and with their comments."""
        return "\n".join([*(routine.body for routine in self.routines), *self.mappings]).lower()

    def is_assigned(self, declaration: Declaration) -> bool:
        """Whether code or a database table may change it."""
        name = declaration.name.lower()
        if name not in self._assigned:
            code = self.code
            self._assigned[name] = any(
                _ASSIGNMENT.match(code, found.end())
                or _FILLED.search(code, max(found.start() - 40, 0), found.start())
                for found in re.finditer(rf"{re.escape(name)}\b(?<!\w{re.escape(name)})", code)
            )
        return self._assigned[name]

    def of_kind(self, kind: str) -> list[Declaration]:
        return [each for each in self._by_name.values() if each.kind == kind]

    def declarations(self) -> Iterator[tuple[str, Declaration]]:
        return ((d.scope + d.name, d) for d in self._by_name.values())

    def _named_in(
        self, declaration: Declaration, attribute: str
    ) -> list[Declaration | None] | None:
        names = listed_names(declaration.code(attribute))
        return None if names is None else [self.find(name, declaration.scope) for name in names]

    @remembered
    def domain(self, declaration: Declaration) -> Sequence[Declaration | None] | None:
        """Its indices, each None if undeclared; None if the declaration is beyond us."""
        indices = self._named_in(declaration, "indexdomain")
        if indices is None or declaration.unknown_attribute:
            return None
        return None if any(i and i.kind != "index" and not i.is_set for i in indices) else indices

    @remembered
    def domain_sets(self, declaration: Declaration) -> Sequence[Declaration | None] | None:
        """The set of each index. `i in S` binds `i` to `S`, unless it only narrows its own set."""
        if (indices := self.domain(declaration)) is None:
            return None
        sets = list(map(self.range_set, indices))
        for name, within in _BINDING.findall(_CONDITION.sub("", declaration.code("indexdomain"))):
            index, bound = (self.find(each, declaration.scope) for each in (name, within))
            if index and index in indices:
                own = sets[at := indices.index(index)]
                if not (own and bound and self.related(own, bound)):
                    sets[at] = bound if bound and bound.is_set else None
        return sets

    @remembered
    def has_known_dimension(self, declaration: Declaration) -> bool:
        """Whether we can tell of a set if it holds elements or tuples, and how long those are."""
        root = (sets := self.lineage(declaration))[-1]
        parents = self.supersets(root)
        if any(each.unknown_attribute or not each.is_set for each in sets):
            return False
        return len(parents) > 1 or not (name := self.predeclared_root(root)) or name in PREDECLARED

    @remembered
    def predeclared_root(self, declaration: Declaration) -> str:
        """What its last declared superset is a subset of, in lower case, such as `integers`."""
        return self.lineage(declaration)[-1].code("subsetof").lower().strip(":() \t\n")

    def holds_identifiers(self, declaration: Declaration) -> bool:
        return declaration.is_set and self.predeclared_root(declaration) in IDENTIFIER_SETS

    @remembered
    def supersets(self, declaration: Declaration) -> Sequence[Declaration | None]:
        return self._named_in(declaration, "subsetof") or []

    @remembered
    def range_set(self, declaration: Declaration | None) -> Declaration | None:
        """The set of an index or an element parameter; a set is its own."""
        if declaration is None or declaration.is_set:
            return declaration
        found = self.find(declaration.code("range"), declaration.scope)
        return found if found and found.is_set else None

    @remembered
    def lineage(self, declaration: Declaration) -> Sequence[Declaration]:
        """A set and its supersets, up to the root set."""
        sets = [declaration]
        while len(parents := self.supersets(sets[-1])) == 1:
            if not parents[0] or parents[0] in sets:
                break
            sets.append(parents[0])
        return sets

    @remembered
    def components(self, declaration: Declaration | None) -> Sequence[Declaration | None]:
        """The simple sets that the elements of a set come from: several for a relation."""
        parents = self.supersets(self.lineage(declaration)[-1]) if declaration else []
        return parents if len(parents) > 1 else [declaration]

    def related(self, one: Declaration | None, other: Declaration | None) -> bool:
        """Whether two sets may share elements, as far as we can tell."""
        if one is None or other is None:
            return True
        roots = self.lineage(one)[-1], self.lineage(other)[-1]
        return roots[0] is roots[1] or all(root.code("subsetof") for root in roots)
