"""A part's keys in a job are the arguments of its constructor, and their annotations say how to read them."""

from __future__ import annotations

import collections.abc
import copy
import dataclasses
import functools
import inspect
import json
import types
import typing
from typing import Any

from litebed._sdk import Params
from litebed.values import Capacity, PerObject, Quantity, Time

_PLAIN: dict[Any, str] = {bool: "bool", int: "int", float: "float", str: "str", Capacity: "Capacity",
                          PerObject[float]: "PerObject[float]", PerObject[Time]: "PerObject[Time]", Params: "Params"}


@dataclasses.dataclass
class Key:
    """One argument. The bridge reads these fields."""

    name: str
    is_required: bool
    default: Any = None
    type: str = ""
    depth: int = 0
    """How many lists the type is inside."""
    words: tuple[str, ...] = ()
    help: str = ""
    entry: Any = None
    """For a list of entries with keys of their own, their dataclass."""


def _take_annotation(key: Key, annotation: Any) -> None:
    origin, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        key.help = next((note for note in inner[1:] if isinstance(note, str)), key.help)
        key.type = next((note.name for note in inner[1:] if isinstance(note, Quantity)), "")
        if not key.type:
            _take_annotation(key, inner[0])
    elif origin in (typing.Union, types.UnionType) and len(inner) == 2 and type(None) in inner and key.depth == 0:
        _take_annotation(key, inner[inner[0] is type(None)])
    elif origin is typing.Literal and all(isinstance(word, str) for word in inner) and key.depth == 0:
        key.type, key.words = "str", inner
    elif origin in (list, collections.abc.Sequence) and inner:
        key.depth += 1
        _take_annotation(key, inner[0])
    elif annotation in _PLAIN:
        key.type = _PLAIN[annotation]
    elif dataclasses.is_dataclass(annotation) and key.depth == 1:
        key.type, key.entry = "entry", annotation


def _key_of(owner: type, parameter: inspect.Parameter) -> Key:
    key = Key(parameter.name, is_required=parameter.default is parameter.empty)
    if not key.is_required:
        key.default = parameter.default
    for field in dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else []:
        if field.name == key.name and field.default_factory is not dataclasses.MISSING:
            key.default = field.default_factory()
    _take_annotation(key, type(key.default) if parameter.annotation is parameter.empty else parameter.annotation)
    if not key.type or parameter.kind is parameter.POSITIONAL_ONLY:
        raise TypeError(f"a job cannot give `{parameter}` of {owner.__name__}. Annotate it with bool, int, float, str, "
                        "a Literal, a type such as litebed.Time, or a list of one of these")
    if key.depth == 0 and isinstance(key.default, int) and key.type == "Capacity":
        key.default = Capacity(key.default)
    if key.depth == 0 and isinstance(key.default, (int, float)) and key.type.startswith("PerObject"):
        key.default = PerObject(key.default)
    return key


@functools.cache
def keys_of(owner: type) -> list[Key]:
    """A constructor with `**keywords` has the keys of its base class too."""
    keys: dict[str, Key] = {}
    for base in owner.__mro__[:-1]:
        if "__init__" not in vars(base):
            continue
        parameters = list(inspect.signature(vars(base)["__init__"], eval_str=True).parameters.values())[1:]
        for parameter in parameters:
            if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                keys.setdefault(parameter.name, _key_of(base, parameter))
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
            break
    return list(keys.values())


def _read(key: Key, params: Params) -> Any:
    if key.type == "Params":
        return params
    if key.entry is not None:
        entries = params._each(key.name, key.help, functools.partial(construct, key.entry))
        if key.is_required and not params.has(key.name):
            params.refuse(key.name, "a list")
        return entries if params.has(key.name) else copy.deepcopy(key.default)
    try:
        params._declare(key)
    except (RuntimeError, TypeError, AttributeError):
        raise TypeError(f"the default of `{key.name}`, {key.default!r}, does not fit its annotation. Times are numbers "
                        "of seconds, and sizes numbers of bytes") from None
    if not key.is_required and not params.has(key.name):
        # Routers share nothing, and so no list either.
        return copy.deepcopy(key.default)
    value = params._read(key.name, key.type, key.depth)
    if key.words and value not in key.words:
        params.refuse(key.name, "one of " + ", ".join(map(json.dumps, key.words)))
    return value


def construct(owner: type, params: Params) -> Any:
    return owner(**{key.name: _read(key, params) for key in keys_of(owner)})
