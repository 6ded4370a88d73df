"""The values of plugins that belong to no instance: globals, class attributes and the variables of closures.

Every process that loads the same plugins has its own of each. So one that a part refers to is saved by its name, and
one that changes makes results depend on which routers share a process.
"""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import types
from typing import Any

_CODE = (type, types.FunctionType, types.ModuleType)


def _is_pythons_own(name: str, value: Any) -> bool:
    """Such as `__doc__`, and the caches that abc and enum keep in a class."""
    return name.startswith("_abc_") or (name.startswith("_") and name.endswith("_") and not callable(value))


def _members_of(value: Any, name: str) -> list[tuple[str, Any]]:
    if isinstance(value, type):
        return [(f"{name}.{key}", getattr(member, "__func__", member)) for key, member in vars(value).items()
                if not _is_pythons_own(key, member)]
    # A constructor gets a copy of its defaults.
    defaults = value.__defaults__ if value.__name__ != "__init__" else None
    members = [(f"a default of {name}", default) for default in defaults or []]
    for key, cell in zip(value.__code__.co_freevars, value.__closure__ or []):
        with contextlib.suppress(ValueError):
            members.append((key, cell.cell_contents))
    return members + _globals_in(value.__globals__)


def _globals_in(names: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(name, value) for name, value in names.items() if not name.startswith("__")]


class SharedValues:
    """Those that can be reached from some modules and classes, as they are when this is made."""

    def __init__(self, modules: list[types.ModuleType], classes: list[type]) -> None:
        self._modules, self._classes = modules, classes
        self._homes = {module.__name__ for module in modules} | {part.__module__ for part in classes}
        self.values = self._collect()
        """By a name that is the same in every process."""
        self._digests = {name: _digest_of(value) for name, value in self.values.items()}

    def _collect(self) -> dict[tuple[str, int], Any]:
        waiting = [named for module in self._modules for named in _globals_in(vars(module))]
        waiting += [(part.__name__, part) for part in self._classes]
        values: dict[tuple[str, int], Any] = {}
        seen: set[tuple[str, int]] = set()
        opened: set[int] = set()
        for name, value in waiting:
            if (name, id(value)) in seen:
                continue
            seen.add((name, id(value)))
            values[name, next(count for count in range(len(values) + 1) if (name, count) not in values)] = value
            is_own_code = isinstance(value, (type, types.FunctionType)) and value.__module__ in self._homes
            if is_own_code and id(value) not in opened:
                opened.add(id(value))
                waiting += _members_of(value, name)
                waiting += [(base.__name__, base) for base in getattr(value, "__bases__", [])]
        return values

    def changed(self) -> list[str]:
        """The names of those that have been changed or replaced since."""
        return sorted({key[0] for key, value in self._collect().items() if _digest_of(value) != self._digests.get(key)})


def _digest_of(value: Any) -> bytes:
    """Empty if it cannot be pickled."""
    digest = hashlib.blake2b()

    class Pickler(pickle.Pickler):
        def persistent_id(self, inner: Any) -> int | None:
            return id(inner) if isinstance(inner, _CODE) else None

    try:
        Pickler(types.SimpleNamespace(write=digest.update), 4).dump(value)
    except Exception:
        return b""
    return digest.digest()
