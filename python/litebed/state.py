"""Saves and restores a part's attributes, for migration and checkpoints."""

from __future__ import annotations

import io
import pickle
import sys
import threading
from typing import Any

pickler: type[pickle.Pickler] = pickle.Pickler
"""Classes that came as a pickle need the pickler that made it."""

shared: dict[Any, Any] = {}
"""By name, the plugins' values that belong to no instance, such as a sentinel that a part compares by `is`."""

_ATOMS = (int, float, str, bytes, type(None))


def _referents_by_name(of_engine: list[Any]) -> dict[str, Any]:
    """The names are texts, since a pickler would search any other name for referents."""
    referents = {repr(name): value for name, value in shared.items() if not isinstance(value, _ATOMS)}
    return referents | {str(index): value for index, value in enumerate(of_engine)}


def _pickled(state: Any, referents: dict[str, Any], base: Any) -> bytes:
    names = {id(referent): name for name, referent in referents.items()}
    output = io.BytesIO()
    naming = type("Pickler", (base,), {"persistent_id": lambda _, value: names.get(id(value))})
    naming(output, pickle.HIGHEST_PROTOCOL).dump(state)
    return output.getvalue()


def _pickled_on_deep_stack(state: Any, referents: dict[str, Any]) -> bytes:
    """Pickling recurses into each node of a linked list, as many caches keep one."""
    from concurrent.futures import ThreadPoolExecutor
    stack, depth = threading.stack_size(1 << 30), sys.getrecursionlimit()
    sys.setrecursionlimit(1_000_000)
    try:
        with ThreadPoolExecutor(1) as thread:
            # Python 3.12 and 3.13 do not let the pickler that is written in C go deeper.
            base = pickle._Pickler if pickler is pickle.Pickler else pickler
            return thread.submit(_pickled, state, referents, base).result()
    finally:
        threading.stack_size(stack)
        sys.setrecursionlimit(depth)


def _overrides(part: Any, method: str) -> bool:
    """Whether a class other than `object` gives the part that method."""
    return any(method in vars(base) for base in type(part).__mro__[:-1])


def _state_of(part: Any) -> Any:
    reduced = part.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
    if _overrides(part, "__reduce__") or any(reduced[3:]):
        raise TypeError("a part is restored in place, so it cannot have a __reduce__ or be a container itself")
    return reduced[2]


_deep_stack = threading.Lock()


def save(part: Any, referents: list[Any]) -> bytes:
    """`referents` are the part, its router's handlers and the packets that it holds. They are not copied."""
    state, named = _state_of(part), _referents_by_name(referents)
    try:
        return _pickled(state, named, pickler)
    except RecursionError:
        with _deep_stack:
            return _pickled_on_deep_stack(state, named)


def restore(part: Any, saved: bytes, referents: list[Any]) -> None:
    """`part` has been constructed and started. A `__getstate__` may leave out what that has built anew."""
    named = _referents_by_name(referents)

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return named[name]

    state = Unpickler(io.BytesIO(saved)).load()
    if hasattr(part, "__setstate__"):
        if state is not None:
            part.__setstate__(state)
        return
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    if not _overrides(part, "__getstate__"):
        vars(part).clear()
    vars(part).update(attributes or {})
    for name, value in slots.items():
        object.__setattr__(part, name, value)
