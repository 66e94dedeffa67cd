"""All that a user's function reads from outside itself, described by values that can be stored.

Compiled code is kept under this description, a checkpoint is known by it, and it says what must
travel to another process with the function.
"""

import _thread
import csv
import importlib
import os
import re
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from graywalk.public import Public

LOCKS = (_thread.LockType, _thread.RLock)
"""They hold no data."""
_STORED_AS_THEY_ARE = (type(None), bool, int, float, complex, str, bytes, Fraction, Decimal)
_KNOWN_TO_NUMBA = ("numpy", "numba", "random")
_BY_COMPUTED_NAMES = {"getattr", "vars", "__dict__", "attrgetter"}
_ANYTHING = {"globals", "eval", "exec", "__import__", "import_module"}
_BOOKKEEPING = re.compile(r"__\w+__|_abc_impl")


def names_in(code: CodeType) -> Iterator[str]:
    """Of the globals and attributes that it uses, also in its inner functions."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from names_in(inner)


def read_by(function: FunctionType) -> tuple[dict[str, Any], list[Any]]:
    """Its globals by name, and the values that it closes over."""
    names = sorted(function.__globals__.keys() & names_in(function.__code__))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return {name: function.__globals__[name] for name in names}, cells


def is_compiled_with_its_caller(value: Any) -> bool:
    library = (getattr(value, "__module__", None) or "").partition(".")[0]
    return isinstance(value, FunctionType) and library not in _KNOWN_TO_NUMBA


@cache
def _installed() -> tuple[str, ...]:
    folders = (sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib"))
    ours = os.path.dirname(os.path.dirname(__file__)) + os.sep
    return *folders, *site.getsitepackages(), site.getusersitepackages(), ours


@cache
def _is_recorded(file: str) -> bool:
    """Whether an installer put it elsewhere on the path, as with a cluster's modules."""
    file = os.path.abspath(file)
    folders = (os.path.abspath(folder) for folder in sys.path)
    return any(file in _recorded_in(folder) for folder in folders if file.startswith(folder))


@cache
def _recorded_in(folder: str) -> frozenset[str]:
    """`importlib.metadata` would add the sources in the `.egg-info` of a user's own project."""
    records = Path(folder).glob("*.dist-info/RECORD")
    lines = (
        line for record in records for line in record.read_text("utf-8", "replace").splitlines()
    )
    return frozenset(os.path.abspath(Path(folder, row[0])) for row in csv.reader(lines) if row)


def is_users_module(module: Any) -> bool:
    """Whether it is Python source that is not installed, or has no file, as in a notebook."""
    if not isinstance(module, ModuleType):
        return False
    if file := vars(module).get("__file__"):
        return not (
            file.endswith((".so", ".pyd")) or file.startswith(_installed()) or _is_recorded(file)
        )
    return getattr(vars(module).get("__spec__"), "origin", None) not in ("built-in", "frozen")


def is_users(thing: Any) -> bool:
    """Of a function or a class."""
    name = getattr(thing, "__module__", None)
    return name not in sys.modules or is_users_module(sys.modules[name])


class Reading:
    """The description of some `values` has two parts.

    The `outline` names modules and classes without looking inside. Checkpoints of every release
    are known by it, so it must never change. The `details` have the rest.

    `attributes` has the names that may be read of each module, and some modules are `imported` in
    a function's body. `environment` has the variables that may be read.
    `unseen` says what could not be looked into. A reading `for_numba` opens only
    what Numba can take, and has the other values in `unopened`.
    """

    def __init__(self, values: Any, for_numba: bool = False) -> None:
        self.details: list[Any] = []
        self.unseen: list[str] = []
        self.unopened: list[Any] = []
        self.attributes: dict[ModuleType, set[str]] = {}
        self.environment: dict[str, str] = {}
        self.imported: set[ModuleType] = set()
        self.classes: list[type] = []
        self._for_numba, self._is_in_a_library, self._place = for_numba, False, "args"
        self._names: set[str] = set()
        self._waiting: list[type] = []
        self.outline = self._described(values, ())
        while self._open_a_class() or self._open_attributes():
            pass

    def _described(self, value: Any, above: tuple[Any, ...]) -> Any:
        """`above` are the values that contain it, which ends a cycle."""
        if type(value) in _STORED_AS_THEY_ARE:
            if type(value) is str and not self._is_in_a_library:
                self._names.add(value)  # it may be the name of an attribute
            return value
        if any(value is other for other in above):
            return None
        above = (*above, value)
        self._note_its_kind(value, above)
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            return np.asarray(value)
        value = getattr(value, "py_func", value)
        if self._for_numba and not _is_opened_for_numba(value):
            self.unopened.append(value)
            return None
        if isinstance(value, Set):
            return self._of_set(value, above)
        if isinstance(value, FunctionType) and value.__module__ != "graywalk":
            return self._of_function(value, above)
        return [self._described(part, above) for part in self._parts(value, above)]

    def _note(self, *details: Any) -> None:
        if not self._is_in_a_library:
            self.details += details

    def _note_its_kind(self, value: Any, above: tuple[Any, ...]) -> None:
        """Its type, and whatever a subclass adds to a collection."""
        self._note((kind := type(value)).__name__)
        if kind in (list, tuple, dict, FunctionType) or self._is_in_a_library or self._for_numba:
            return
        self._meet_a_class(kind)
        if isinstance(value, np.ma.MaskedArray):
            self._note(np.ma.getmaskarray(value))
        if isinstance(value, list | tuple | Mapping | Set | np.ndarray):
            own = getattr(value, "__dict__", None) if is_users(kind) else None
            self._note(self._described([own, getattr(value, "default_factory", None)], above))

    def _of_set(self, items: Set[Any], above: tuple[Any, ...]) -> Any:
        """Its order differs from one process to the next."""
        from graywalk.jobs.checkpoint_files import digest

        earlier, pairs = self.details, []
        for item in items:
            self.details = []
            pairs.append((digest(self._described(item, above)), digest(self.details)))
        self.details = earlier
        self._note(sorted(pairs))
        return sorted(outline for outline, _ in pairs)

    def _of_function(self, function: FunctionType, above: tuple[Any, ...]) -> Any:
        before, code = (self._is_in_a_library, self._place), function.__code__
        self._is_in_a_library = not (self._for_numba or is_users(function))
        self._note(code.co_argcount, code.co_varnames, getattr(code, "co_exceptiontable", b""))
        if not (self._is_in_a_library or self._for_numba):
            self._note(self._described(vars(function), above))
            for name in sorted(_ANYTHING.intersection(names_in(code)) - {*function.__globals__}):
                self.unseen.append(f"whatever {name}() finds")
            self._meet_imports(code, function.__globals__.get("__package__"))
        global_values, cell_values = read_by(function)
        defaults = function.__defaults__, function.__kwdefaults__
        outline: list[Any] = [
            self._described(code, above),
            self._described(defaults, above),
            [],
            [],
        ]
        for self._place, value in global_values.items():
            outline[2].append([self._place, self._described(value, above)])
        for self._place, value in zip(code.co_freevars, cell_values):
            outline[3].append(self._described(value, above))
        self._is_in_a_library, self._place = before
        return outline

    def _parts(self, value: Any, above: tuple[Any, ...]) -> Any:
        if isinstance(value, list | tuple):
            return value
        if isinstance(value, Mapping):
            return value.items()
        if isinstance(value, CodeType):
            return value.co_code, value.co_consts, value.co_names
        if isinstance(value, ModuleType) and not self._is_in_a_library:
            self.attributes.setdefault(value, set())
        elif isinstance(value, type) and not self._is_in_a_library:
            self._meet_a_class(value)
        if isinstance(value, type | ModuleType | FunctionType):
            return [value.__name__]
        try:
            made = value.__reduce_ex__(4)
        except Exception:  # an open file, a connection or the like
            is_harmless = isinstance(value, LOCKS) or value is sys.stdout or value is sys.stderr
            if not (self._is_in_a_library or is_harmless):
                self.unseen.append(f"the {type(value).__name__} in {self._place}")
            return [type(value).__name__]
        if isinstance(made, str):  # it goes by its name, as a cached function does
            inner = getattr(value, "__wrapped__", None)
            self._note(getattr(value, "__module__", None))
            self._note(self._described(inner, above) if inner and is_users(inner) else None)
            return [made]
        maker = made[0]  # the outline has only its name, and of a family not even that
        is_own = isinstance(maker, FunctionType) and is_users(maker)
        self._note(
            maker.name
            if isinstance(maker, Public)
            else self._described(maker, above)
            if is_own
            else None
        )
        # What follows the arguments and the state are iterators over its items.
        return (
            getattr(made[0], "__name__", type(made[0])),
            *made[1:3],
            *map(list, filter(None, made[3:5])),
        )

    def _meet_imports(self, code: CodeType, package: str | None) -> None:
        """Those in a function's body."""
        import dis

        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, step in zip(steps, steps[2:]):
            if step.opname == "IMPORT_NAME":
                with suppress(Exception):  # the function will say so, if it gets there
                    name = "." * level.argval + step.argval
                    for whole in (name, name.partition(".")[0]):
                        self.imported.add(module := importlib.import_module(whole, package))
                        self.attributes.setdefault(module, set())
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                self._meet_imports(inner, package)

    def _meet_a_class(self, kind: type) -> None:
        for base in kind.__mro__:
            if is_users(base) and base not in self.classes:
                self.classes.append(base)
                self._waiting.append(base)

    def _open_a_class(self) -> bool:
        """False if none is waiting. They go by name, since a set may have led to them."""
        if not self._waiting:
            return False
        self._waiting.remove(kind := min(self._waiting, key=lambda one: one.__qualname__))
        for name, member in list(vars(kind).items()):
            if isinstance(member, property):
                member = member.fget
            elif isinstance(member, staticmethod | classmethod | cached_property):
                member = getattr(member, "__func__", None) or member.func  # type: ignore[union-attr]
            if isinstance(member, FunctionType) or not _BOOKKEEPING.fullmatch(name):
                self._place = f"{kind.__name__}.{name}"
                self._note(self._place, self._described(member, ()))
        return True

    def _open_attributes(self) -> bool:
        """Of any module, those whose name occurs anywhere. False if none is new."""
        has_any = False
        for module in sorted(self.attributes, key=lambda one: one.__name__):
            known, members = self.attributes[module], vars(module)
            names = members.keys() & self._names
            is_own = self._for_numba or is_users_module(module)
            if is_own and not self._for_numba and self._names & _BY_COMPUTED_NAMES:
                names = set(members)
            for name in sorted(names - known):
                known.add(name)
                if not _BOOKKEEPING.fullmatch(name):
                    self._place, has_any = f"{module.__name__}.{name}", True
                    member = members[name] if is_own else self._of_a_library(members[name])
                    self._note(self._place, self._described(member, ()))
        return has_any

    def _of_a_library(self, member: Any) -> Any:
        """What counts of an installed module: a setting, and nothing of its own machinery."""
        if member is os.environ or member is os.getenv:
            self.environment = {
                name: os.environ[name] for name in sorted(self._names & os.environ.keys())
            }
            return self.environment
        is_users_function = isinstance(member, FunctionType) and is_users(member)
        return (
            member
            if is_setting(member) or is_users_function or isinstance(member, ModuleType)
            else None
        )


def is_setting(value: Any) -> bool:
    """Whether it is plain data."""
    if type(value) in (list, tuple, set, frozenset, dict):
        return all(map(is_setting, value.items() if type(value) is dict else value))
    return type(value) in _STORED_AS_THEY_ARE or isinstance(value, np.ndarray | np.generic)


def _is_opened_for_numba(value: Any) -> bool:
    is_container = isinstance(value, list | tuple | CodeType | ModuleType)
    return is_container or is_compiled_with_its_caller(value)
