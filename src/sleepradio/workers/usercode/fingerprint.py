"""A digest of a value and of all the code that it can reach, the same in every process.

A pickle's hash would not do: it changes with the order of sets, with line numbers, and with
random identifiers of classes, and it holds only the name of a function that can be imported.
"""

import dis
import marshal
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.types import is_single_hop
from . import ownership
from .libraries import IMPORTING_NAMES
from .rngs import global_getter, is_generator

# What Python and attrs keep in a class or a module for themselves. Some of it varies.
_BOOKKEEPING = frozenset(
    {
        *("__annotate__", "__annotate_func__", "__annotations__", "__annotations_cache__"),
        *("__attrs_props__", "__builtins__", "__cached__", "__dict__", "__doc__", "__file__"),
        *("__firstlineno__", "__loader__", "__module__", "__path__", "__slotnames__", "__spec__"),
        *("__warningregistry__", "__weakref__", "_abc_impl"),
    }
)


@attrs.frozen
class Fingerprint:
    digest: str
    """It holds only the names of sleepradio's own classes and functions."""
    tracked: str
    """A digest of the code behind those names, for built-in protocols and the claims' probes."""
    user_modules: frozenset[str]
    """The modules that a worker cannot be expected to have."""
    imports: frozenset[str] = frozenset()
    """The user's modules that the code imports only when it runs."""
    has_generator: bool = False
    """Whether it holds a random generator of its own. The state of that does not count."""
    libraries: frozenset[str] = frozenset()
    """The installed packages that it uses, those of Python included."""

    def user_files(self) -> list[Path]:
        return sorted(Path(file) for file in map(ownership.module_file, self.user_modules) if file)


def fingerprint(value: object) -> Fingerprint:
    """Users' code counts by its bytecode, with the globals and closures that it refers to.
    Installed code counts by its name and its module's source."""
    walk = _Walk()
    try:
        digest = walk.digest(value)
    except RecursionError:
        raise OptionError("the protocol refers to data that is nested too deeply") from None
    return Fingerprint(
        sha256(digest).hexdigest(),
        ownership.tracked_digest(walk.own) if walk.own else "",
        frozenset(walk.users),
        frozenset(walk.imports & walk.users),
        bool(walk.generators),
        frozenset(walk.libraries),
    )


def generators_in(value: object) -> list[Any]:
    """The random generators that it can reach, but for the global ones."""
    (walk := _Walk()).digest(value)
    return walk.generators


class _Walk:
    def __init__(self) -> None:
        self.own: set[str] = set()
        self.users: set[str] = set()
        self.imports: set[str] = set()
        self.libraries: set[str] = set()
        self.generators: list[Any] = []
        self._seen: dict[int, tuple[object, bytes]] = {}  # holding the object keeps its id unique
        self._depth = 0

    def digest(self, value: Any) -> bytes:
        if value is None or type(value) in (bool, float, complex, str):
            return sha256(ascii(value).encode()).digest()
        if type(value) is int:
            return sha256(hex(value).encode()).digest()
        if type(value) is bytes:
            return sha256(b"b" + value).digest()
        if type(value) in (tuple, list) and set(map(type, value)) <= {int, float}:
            return sha256(marshal.dumps(value, 2)).digest()  # a graph has a great many of these
        if id(value) not in self._seen:
            self._seen[id(value)] = value, sha256(b"cycle %d" % self._depth).digest()
            self._depth += 1
            total = sha256(type(value).__name__.encode())
            for part in self._parts(value):
                total.update(self.digest(part))
            self._depth -= 1
            self._seen[id(value)] = value, total.digest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[object]:
        if type(value) in (tuple, list):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, set | frozenset):
            yield type(value), getattr(value, "__dict__", None)
            yield from sorted(map(self.digest, value))
        elif isinstance(value, CodeType):
            if not IMPORTING_NAMES.isdisjoint(value.co_names):
                self.libraries.add("importlib")
            yield value.co_code, value.co_consts, value.co_names, value.co_exceptiontable
            yield value.co_varnames, value.co_freevars, value.co_flags
            yield value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
        elif isinstance(value, CellType):
            with suppress(ValueError):  # an empty cell
                yield value.cell_contents
        elif isinstance(value, MethodType):
            yield value.__func__, value.__self__
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, type):
            yield value.__qualname__
            # A type that Cython made has a descriptor there, for the sake of its instances.
            module = value.__module__ if isinstance(value.__module__, str) else "builtins"
            if self._is_users(module, value.__qualname__) or _is_made_at_run_time(value):
                yield type(value), value.__bases__, _namespace(value)
            else:
                yield _installed(module)
        elif isinstance(value, ModuleType):
            name = value.__name__
            yield _namespace(value) if self._is_users(name, name) else (name, _installed(name))
        elif is_generator(value):  # each run seeds it anew
            if not global_getter(value):
                self.generators.append(value)
            own = getattr(value, "__dict__", {})
            yield type(value), {name: own[name] for name in own if name != "gauss_next"}
        elif _is_graph(value) and is_single_hop(value):
            yield "single-hop", value.graph, list(value.nodes(data=True))
        elif _is_graph(value):  # its pickle depends on which views of it have been used
            # A loaded graph hides some attributes from items(), but not from dict().
            yield value.is_directed(), dict(value.graph)
            yield [(label, dict(data)) for label, data in value.nodes(data=True)]
            for _, adjacent in value.adjacency():
                yield list(adjacent)
                yield from (link for link in adjacent.items() if link[1])
        elif attrs.has(type(value)) and ownership.is_ours(type(value).__module__):
            yield type(value), _chosen_fields(value)
        else:
            yield from _state(value)

    def _function(self, function: FunctionType) -> Iterator[object]:
        code, space = function.__code__, function.__globals__
        if code.co_filename.startswith("<attrs generated"):  # it holds a salted hash
            return
        if not self._is_users(module := space.get("__name__") or "__main__", code.co_qualname):
            yield code.co_qualname, _installed(module)
            if "<locals>" in code.co_qualname:  # a decorator's wrapper may hold the user's code
                yield function.__closure__
            return
        yield code, function.__closure__, function.__defaults__, function.__kwdefaults__
        yield vars(function)
        for operation, name in sorted(set(_names_in(code))):
            if operation == "IMPORT_NAME":
                yield from self._imported(name, space.get("__package__"))
            elif name in space:
                yield name, space[name]

    def _imported(self, name: str, package: str | None) -> Iterator[object]:
        """A module that a function imports when it runs, which a worker reads from the disk."""
        try:
            module = import_module(name, package)
        except Exception:  # the run will report it, if it gets that far
            return
        self.imports.add(module.__name__)
        file = None if ownership.is_ours(module.__name__) else getattr(module, "__file__", None)
        yield module, ownership.file_digest(file)

    def _is_users(self, module: str, name: str) -> bool:
        """Tell whether the module is the user's, and note that its ``name`` is in use."""
        if ownership.is_ours(module):
            self.own.add(name.partition(".")[0] if name != module else module)
        elif ownership.is_users(module):
            self.users.add(module)
            return True
        else:
            self.libraries.add(module.partition(".")[0])
        return False


def _chosen_fields(value: Any) -> list[tuple[str, object]]:
    """The fields that differ from their defaults, so that a release can add a field."""
    chosen = []
    for field in attrs.fields(type(value)):
        item, default = getattr(value, field.name, None), field.default
        if isinstance(default, attrs.Factory) and not default.takes_self:  # type: ignore[arg-type]
            default = default.factory()
        if field.init and not (type(item) is type(default) and item == default):
            chosen.append((field.name, item))
    return sorted(chosen, key=lambda pair: pair[0])


def _namespace(owner: object) -> list[tuple[str, object]]:
    space = vars(owner)
    return [(name, space[name]) for name in sorted(space.keys() - _BOOKKEEPING)]


def _is_graph(value: object) -> bool:
    networkx, kind = sys.modules.get("networkx"), type(value)
    if networkx is None or not isinstance(value, networkx.Graph):
        return False
    return kind in (networkx.Graph, networkx.DiGraph) or ownership.is_ours(kind.__module__)


def _is_made_at_run_time(kind: type) -> bool:
    """Was it made at run time, by ``exec`` or a factory, under the name of some other module?"""
    if ownership.is_ours(str(kind.__module__)):  # the package fills its namespace only on demand
        return False
    found: object = sys.modules.get(kind.__module__)
    for name in kind.__qualname__.split("."):
        found = getattr(found, "__dict__", {}).get(name)
    return found is not kind and any(isinstance(x, FunctionType) for x in vars(kind).values())


def _installed(module: str) -> tuple[str, ...]:
    package = module.partition(".")[0]
    if ownership.is_ours(module):  # where we keep a thing makes no difference
        return (package,)
    if package in sys.stdlib_module_names:
        return (module,)
    version = getattr(sys.modules.get(package), "__dict__", {}).get("__version__", "")
    return module, str(version), ownership.file_digest(ownership.module_file(module))


def _names_in(code: CodeType) -> Iterator[tuple[str, str]]:
    """The globals that the code reads, and the modules that it may import."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for at, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield "LOAD_GLOBAL", step.argval
        elif step.opname == "IMPORT_NAME":
            module = "." * steps[at - 2].argval + step.argval
            yield step.opname, module
            for member in steps[at - 1].argval or ():
                yield step.opname, f"{module}.{member}" if step.argval else module + member
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _state(value: Any) -> Iterator[object]:
    """Any other object is what a pickle would make of it, or its type if it has no pickle."""
    import cloudpickle

    yield type(value)
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # cloudpickle comes second, since some of its forms hold a random identifier
        try:
            reduced = cloudpickle.Pickler.dispatch_table[type(value)](value)
        except Exception:
            return
    if isinstance(reduced, str):  # a name to import, which for a cached function hides its code
        yield reduced, getattr(value, "__wrapped__", None)
    else:
        yield reduced[:3]
        yield from (list(items or ()) for items in reduced[3:5])
