"""Send a user's function to another process together with the values that it reads.

`pickle` sends only a function's name. The other process would look it up in its own copy of the
module, whose globals are those of the import, or of the moment when that process was forked.
"""

import site
import sys
import sysconfig
import threading
from types import ModuleType
from typing import Any

_lock = threading.Lock()  # cloudpickle's list of modules is global


def dumps(function: Any) -> bytes:
    """A pickle that holds the user's own functions whole, and those of libraries by name."""
    import cloudpickle

    with _lock:
        already = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in _users_modules() if module.__name__ not in already]
        try:
            for module in added:
                cloudpickle.register_pickle_by_value(module)
            return bytes(cloudpickle.dumps(function))
        except Exception:  # it reads a lock, an open file or the like, which cannot travel
            pass
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return bytes(cloudpickle.dumps(function))


def _users_modules() -> list[ModuleType]:
    """Those of Python source that is not installed, apart from ours."""
    installed = (
        *(sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib")),
        *site.getsitepackages(),
        site.getusersitepackages(),
    )
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and module.__name__ == name
        and name.partition(".")[0] != "graywalk"
        and (file := vars(module).get("__file__") or "").endswith(".py")
        and not file.startswith(installed)
    ]
