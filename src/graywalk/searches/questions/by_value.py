"""Send a user's function to another process together with the values that it reads.

`pickle` sends only a function's name. The other process would look it up in its own copy of the
module, whose globals are those of the import, or of the moment when that process was forked.
"""

import functools
import importlib
import io
import os
import pickle
import sys
import threading
from types import ModuleType
from typing import Any

from graywalk.errors import InputError
from graywalk.jobs.checkpoint_files import digest
from graywalk.searches.reading import LOCKS, Reading, is_setting, is_users, is_users_module

_lock = threading.Lock()  # cloudpickle's list of modules is global
_CACHED = type(functools.cache(len))


def dumps(values: Any) -> bytes:
    """A pickle that holds the user's own code whole, and that of libraries by name."""
    import cloudpickle

    reading = Reading(values)
    for what in reading.unseen:
        raise _refusal(what)
    settings = {
        (module.__name__, name): _digest(vars(module)[name])
        for module, names in reading.attributes.items()
        for name in names
        if not (is_users_module(module) or name.startswith("__")) and is_setting(vars(module)[name])
    }

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            return _reduced(value, reading) or super().reducer_override(value)

    with _lock, io.BytesIO() as file:
        already = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in _users_modules() if module.__name__ not in already]
        try:
            for module in added:
                cloudpickle.register_pickle_by_value(module)
            Pickler(file).dump((settings, reading.environment, _imported(reading), values))
        except (TypeError, pickle.PicklingError) as error:
            raise _refusal(f"all that it reads ({error})") from None
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
        return file.getvalue()


def loads(pickled: bytes) -> Any:
    settings, environment, imported, values = pickle.loads(pickled)
    differing = [name for name, value in environment.items() if os.environ.get(name) != value]
    for (module, name), theirs in settings.items():
        if _digest(getattr(importlib.import_module(module), name, None)) != theirs:
            differing.append(f"{module}.{name}")
    for name in differing:
        raise InputError(f"{name} has another value in a worker's process; give it in args")
    for module, members in imported.items():
        vars(importlib.import_module(module)).update(members)
    return values


def _imported(reading: Reading) -> dict[str, dict[str, Any]]:
    """An `import` in a function's body finds the worker's own module, which then gets these."""
    return {
        module.__name__: _members(module, reading)
        for module in reading.imported
        if is_users_module(module)
    }


def _members(module: ModuleType, reading: Reading) -> dict[str, Any]:
    names = reading.attributes.get(module, ())
    return {name: vars(module)[name] for name in names if not name.startswith("__")}


def _reduced(value: Any, reading: Reading) -> Any:
    """How to send what cloudpickle would refuse, or send by name. None for all else."""
    if isinstance(value, LOCKS):  # each process has its own
        return _new_lock, (isinstance(value, LOCKS[1]),)
    if isinstance(value, _CACHED) and is_users(value.__wrapped__):
        return _cached, (value.__wrapped__, value.cache_parameters())
    if is_users_module(value) and value in reading.attributes:
        return ModuleType, (value.__name__,), _members(value, reading)
    return None


def _new_lock(is_reentrant: bool) -> Any:
    return threading.RLock() if is_reentrant else threading.Lock()


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _digest(setting: Any) -> str:
    return digest(Reading(setting).outline)


def _refusal(what: str) -> InputError:
    return InputError(
        f"another process cannot be sent {what}; read the data before the search and give it in "
        "args, or use threads"
    )


def _users_modules() -> list[ModuleType]:
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and module.__name__ == name and is_users_module(module)
    ]
