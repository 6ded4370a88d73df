"""Tells whether a class or a function that was defined again is the same as before, but for where it stands."""

from __future__ import annotations

import types
from collections.abc import Iterator
from typing import Any

_PLACE = {"__module__", "__qualname__", "__dict__", "__weakref__", "__firstlineno__", "_abc_impl", "__slotnames__",
          "__annotations__", "__annotations_cache__", "__annotate_func__"}


def _contents_of(value: Any) -> Any:
    """What has to be equivalent for the value to be. None for a value that `==` compares."""
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_freevars, value.co_argcount]
    if isinstance(value, types.FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, value.__closure__, value.__annotations__,
                vars(value)]
    if isinstance(value, types.CellType):
        return [value.cell_contents]
    if isinstance(value, type):
        members = {name: member for name, member in vars(value).items() if name not in _PLACE}
        return [value.__name__, value.__bases__, members]
    if isinstance(value, (staticmethod, classmethod)):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, types.MemberDescriptorType):
        return [value.__name__]
    if type(value).__module__ == "dataclasses":
        return [getattr(value, name) for name in getattr(value, "__slots__", [])]
    if type(value) is dict:
        return [list(value), list(value.values())]
    if type(value) in (list, tuple):
        return list(value)
    if hasattr(value, "cache_parameters") and hasattr(value, "__wrapped__"):
        return [value.__wrapped__, value.cache_parameters()]
    if type(value) in (bool, int, float, complex, str, bytes, set, frozenset):
        return None
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return None
    return [list(one) if isinstance(one, Iterator) else one for one in reduced] if isinstance(reduced, tuple) else None


def are_equivalent(first: Any, second: Any, assumed: dict[tuple[int, int], Any] | None = None) -> bool:
    """The globals of a function are not compared. In doubt the answer is no."""
    assumed = {} if assumed is None else assumed
    if first is second or (id(first), id(second)) in assumed:
        return True
    # It keeps the two, so that nothing else gets their ids.
    assumed[id(first), id(second)] = first, second
    if not are_equivalent(type(first), type(second), assumed):
        return False
    ours, theirs = _contents_of(first), _contents_of(second)
    if ours is None or theirs is None:
        return (first == second) is True
    return len(ours) == len(theirs) and all(are_equivalent(one, other, assumed) for one, other in zip(ours, theirs))
