"""Writes classes of a script or a notebook as the source of a module, with the globals that they use."""

from __future__ import annotations

import __future__
import ast
import contextlib
import dis
import inspect
import itertools
import linecache
import os
import sys
import textwrap
import types
from collections.abc import Iterator
from typing import Any

from litebed import loader, parts
from litebed.equivalence import are_equivalent
from litebed.errors import InputError

HEADING = '"""The classes of the script that ran this job, with what they use."""\n'


class NoPlainSource(Exception):
    """Says why."""


@contextlib.contextmanager
def trial_module(package: str | None = None) -> Iterator[dict[str, Any]]:
    """Globals in which to define parts that do not count as declared."""
    module, declared = types.ModuleType("script_classes_trial"), parts.declared[:]
    module.__package__ = package
    sys.modules[module.__name__] = module
    try:
        yield vars(module)
    finally:
        parts.declared[:] = declared
        del sys.modules[module.__name__]


def _containers_in(value: Any) -> Iterator[Any]:
    if isinstance(value, (list, dict, set)):
        yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, (list, tuple)) else []:
        yield from _containers_in(inner)


def is_the_users(module: str) -> bool:
    """Whether a run could not import it, or not as it is now."""
    return module == "__main__" or module not in sys.modules or loader.own_file(module) is not None


def _functions_of(defined: Any) -> Iterator[types.FunctionType]:
    for member in vars(defined).values() if isinstance(defined, type) else [defined]:
        function = inspect.unwrap(getattr(member, "fget", None) or getattr(member, "__func__", member))
        if isinstance(function, types.FunctionType) and function.__module__ == defined.__module__:
            yield function


def _definitions_in(file: str, name: str) -> Iterator[tuple[range, str]]:
    """The lines and the source of each class or function of that name."""
    lines = linecache.getlines(file)
    with contextlib.suppress(SyntaxError):
        for node in ast.walk(ast.parse("".join(lines))):
            if isinstance(node, (ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)) and node.name == name:
                first, last = min(line.lineno for line in [node, *node.decorator_list]), node.end_lineno or 0
                yield range(first, last + 1), textwrap.dedent("".join(lines[first - 1:last])).rstrip()


def source_of(defined: Any) -> str:
    """`inspect` finds no class of a notebook, and takes the first of two that have one name."""
    for code in (function.__code__ for function in _functions_of(defined)):
        for lines, source in _definitions_in(code.co_filename, defined.__name__):
            if code.co_firstlineno in lines:
                return source
    # For a class without methods this is a guess: the latest in its file, or in a notebook's cells.
    file = getattr(sys.modules.get(defined.__module__), "__file__", None)
    cells = [name for name in list(linecache.cache) if not os.path.exists(name)]
    sources = [source for name in ([file] if file else cells) for _, source in _definitions_in(name, defined.__name__)]
    if not sources:
        raise NoPlainSource(f"the source of {defined.__name__} cannot be found")
    return sources[-1]


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _instructions(inner)


class SourceModule:
    """The source of a module in which each global has the value that the classes see."""

    def __init__(self, classes: list[type[parts.Part]]) -> None:
        self.values: dict[str, Any] = {}
        self.imports = {"import litebed"}
        self.statements: list[str] = []
        self.future = 0
        self._containers: set[int] = set()
        for part in classes:
            self._bind(part.__name__, part)
        for name, value in self.values.items():
            is_named = isinstance(value, type) and "__part_name__" in vars(value) and name == value.__name__
            if is_named and value not in classes and is_the_users(value.__module__):
                self.statements.append(f"litebed.parts.declared.remove({name})  # only the others use it")

    def text(self) -> str:
        future = ["from __future__ import annotations\n"] if self.future else []
        return "\n\n\n".join(["\n".join([HEADING, *future, *sorted(self.imports)]), *self.statements]) + "\n"

    def _bind(self, name: str, value: Any) -> None:
        if name in self.values:
            if self.values[name] is not value:
                raise NoPlainSource(f"`{name}` stands for two things")
            return
        self.values[name] = value
        is_definition = isinstance(value, (type, types.FunctionType)) or hasattr(value, "cache_parameters")
        if isinstance(value, types.ModuleType) and not is_the_users(value.__name__):
            self.imports.add(f"import {value.__name__}" + (f" as {name}" if name != value.__name__ else ""))
        elif is_definition and is_the_users(value.__module__) and value.__name__.isidentifier():
            self._define(name, value)
        else:
            self._refer_to(name, value)

    def _refer_to(self, name: str, value: Any) -> None:
        own_names = [getattr(value, "__name__", name), name]
        homes = [getattr(value, "__module__", None), type(value).__module__, "litebed", "random"]
        for home, own_name in itertools.product(homes if callable(value) else [], own_names):
            if home and not is_the_users(home) and getattr(sys.modules[home], own_name, None) is value:
                self.imports.add(f"from {home} import {own_name}" + (f" as {name}" if name != own_name else ""))
                return
        with contextlib.suppress(ValueError, SyntaxError):
            if are_equivalent(ast.literal_eval(repr(value)), value):
                for container in map(id, _containers_in(value)):
                    if container in self._containers:
                        raise NoPlainSource(f"a list or dict is in `{name}` and in another place too")
                    self._containers.add(container)
                self.statements.append(f"{name} = {value!r}")
                return
        raise NoPlainSource(f"`{name}` is a {type(value).__name__}, and no plain value")

    def _define(self, name: str, defined: Any) -> None:
        if name != defined.__name__:
            self._bind(defined.__name__, defined)
            self.statements.append(f"{name} = {defined.__name__}")
            return
        source, functions = source_of(defined), list(_functions_of(defined))
        known = functions[0].__globals__ if functions else vars(sys.modules[defined.__module__])
        known = {**known, **{base.__name__: base for base in getattr(defined, "__bases__", [])}}
        if "annotations" in known and known["annotations"] is __future__.annotations:
            self.future = __future__.annotations.compiler_flag
        code = list(_instructions(compile(source, name, "exec", dont_inherit=True)))
        for step in code:
            if step.opname == "LOAD_GLOBAL" and step.argval in ("globals", "eval", "exec") and step.argval not in known:
                raise InputError(f"{name} uses {step.argval}(), so litebed cannot tell which globals it needs. "
                                 "Name them directly, or put the class into a file of the job's plugin folder")
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS") and step.argval in known:
                if not step.argval.startswith("__"):
                    self._bind(step.argval, known[step.argval])
        # As after `import scipy.stats`, which a plain `import scipy` would not bring.
        for module in [value.__name__ for value in self.values.values() if isinstance(value, types.ModuleType)]:
            for inner in {f"{module}.{step.argval}" for step in code if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}:
                if inner in sys.modules and self.values.get(module.partition(".")[0]) is sys.modules[module]:
                    self.imports.add(f"import {inner}")
        self.statements.append(source)

    def _rebuilt(self, units: list[str]) -> dict[str, Any]:
        with trial_module() as fresh:
            for unit in units:
                exec(compile(unit, "script_classes.py", "exec", self.future, dont_inherit=True), fresh)
        return fresh

    def verify(self) -> None:
        """The file may have been edited, a class changed, or a global given another value, since the definition."""
        # A notebook compiles statement by statement, which gives other instructions than a whole file does.
        trials = [self._rebuilt([self.text()]), self._rebuilt([*self.imports, *self.statements])]
        for name, value in self.values.items():
            if not any(are_equivalent(trial[name], value) for trial in trials):
                raise NoPlainSource(f"`{name}` is not what its source alone gives")
