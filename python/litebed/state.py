"""Saves and restores a part's attributes, for migration and checkpoints."""

from __future__ import annotations

import io
import pickle
import sys
import threading
from typing import Any

pickler: type[pickle.Pickler] = pickle.Pickler
"""Classes that came as a pickle need the pickler that made it."""


def _referent(index: int) -> Any:
    """Stands in a pickle for an object that the engine moves itself. `restore` puts its own in its place."""
    raise LookupError(index)


def _pickled(state: Any, referents: list[Any]) -> bytes:
    places = {id(referent): index for index, referent in enumerate(referents)}
    usual = getattr(pickler, "reducer_override", lambda self, value: NotImplemented)

    def reduce(self: pickle.Pickler, value: Any) -> Any:
        return (_referent, (places[id(value)],)) if id(value) in places else usual(self, value)

    output = io.BytesIO()
    type("Pickler", (pickler,), {"reducer_override": reduce})(output, pickle.HIGHEST_PROTOCOL).dump(state)
    return output.getvalue()


def _pickled_on_deep_stack(state: Any, referents: list[Any]) -> bytes:
    """Pickling recurses into each node of a linked list, as many caches keep one."""
    from concurrent.futures import ThreadPoolExecutor
    stack, depth = threading.stack_size(1 << 30), sys.getrecursionlimit()
    sys.setrecursionlimit(1_000_000)
    try:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(_pickled, state, referents).result()
    finally:
        threading.stack_size(stack)
        sys.setrecursionlimit(depth)


def _state_of(part: Any) -> Any:
    reduced = part.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
    if any("__reduce__" in vars(base) for base in type(part).__mro__[:-1]) or any(reduced[3:]):
        raise TypeError("a part is restored in place, so it cannot have a __reduce__ or be a container itself")
    return reduced[2]


_deep_stack = threading.Lock()


def save(part: Any, referents: list[Any]) -> bytes:
    """`referents` are the part, its router's handlers and the packets that it holds. They are not copied."""
    state = _state_of(part)
    try:
        return _pickled(state, referents)
    except RecursionError:
        with _deep_stack:
            return _pickled_on_deep_stack(state, referents)


def restore(part: Any, saved: bytes, referents: list[Any]) -> None:
    """`part` has been constructed and started. A `__getstate__` may leave out what that has built anew."""

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            found = super().find_class(module, name)
            return referents.__getitem__ if found is _referent else found

    state = Unpickler(io.BytesIO(saved)).load()
    if hasattr(part, "__setstate__"):
        if state is not None:
            part.__setstate__(state)
        return
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    if getattr(type(part), "__getstate__", None) is getattr(object, "__getstate__", None):
        vars(part).clear()
    vars(part).update(attributes or {})
    for name, value in slots.items():
        object.__setattr__(part, name, value)
