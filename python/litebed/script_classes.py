"""Makes a plugin of classes that a script or a notebook has defined.

The plugin is their source, with the present values of the globals that they use, if that gives the very same
classes again. Otherwise, as for a closure or a class without source, it holds a pickle by cloudpickle.
"""

from __future__ import annotations

import __future__
import ast
import base64
import contextlib
import dis
import inspect
import io
import itertools
import linecache
import os
import pickle
import sys
import textwrap
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from litebed import loader, parts, program, state
from litebed.equivalence import are_equivalent
from litebed.errors import InputError

_HEADING = '"""The classes of the script that ran this job, with what they use."""\n'


class _NoPlainSource(Exception):
    """Says why."""


def is_from_folder(part: type, folder: Path | None) -> bool:
    file = loader.own_file(part.__module__) if part.__module__ != "__main__" else None
    return file is not None and folder is not None and file.resolve().is_relative_to(folder)


def warn_if_unlike_file(part: type) -> None:
    """For a class of the plugin folder that the caller has imported. The run loads that file anew."""
    module = sys.modules[part.__module__]
    with _trial_module(module.__package__) as fresh, contextlib.suppress(Exception):
        exec(compile(Path(module.__file__ or "").read_bytes(), part.__module__, "exec", dont_inherit=True), fresh)
        for name, value in fresh.items():
            if not name.startswith("__") and not are_equivalent(value, vars(module).get(name)):
                program.say("warning", f"`{name}` of {module.__file__} is not here what it is in that file, and the runs "
                                       "use the file. Pass a value that you want to vary as a key")


@contextlib.contextmanager
def _trial_module(package: str | None = None) -> Iterator[dict[str, Any]]:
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


def _is_the_users(module: str) -> bool:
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


def _source_of(defined: Any) -> str:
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
        raise _NoPlainSource(f"the source of {defined.__name__} cannot be found")
    return sources[-1]


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _instructions(inner)


class _SourceModule:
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
            if is_named and value not in classes and _is_the_users(value.__module__):
                self.statements.append(f"litebed.parts.declared.remove({name})  # only the others use it")

    def text(self) -> str:
        future = ["from __future__ import annotations\n"] if self.future else []
        return "\n".join([_HEADING, *future, *sorted(self.imports)]) + "".join(f"\n\n\n{one}" for one in self.statements) + "\n"

    def _bind(self, name: str, value: Any) -> None:
        if name in self.values:
            if self.values[name] is not value:
                raise _NoPlainSource(f"`{name}` stands for two things")
            return
        self.values[name] = value
        is_definition = isinstance(value, (type, types.FunctionType)) or hasattr(value, "cache_parameters")
        if isinstance(value, types.ModuleType) and not _is_the_users(value.__name__):
            self.imports.add(f"import {value.__name__}" + (f" as {name}" if name != value.__name__ else ""))
        elif is_definition and _is_the_users(value.__module__) and value.__name__.isidentifier():
            self._define(name, value)
        else:
            self._refer_to(name, value)

    def _refer_to(self, name: str, value: Any) -> None:
        homes = [getattr(value, "__module__", None), type(value).__module__, "litebed", "random"]
        for home, own_name in itertools.product(homes, [getattr(value, "__name__", name), name]) if callable(value) else []:
            if home and not _is_the_users(home) and getattr(sys.modules[home], own_name, None) is value:
                self.imports.add(f"from {home} import {own_name}" + (f" as {name}" if name != own_name else ""))
                return
        with contextlib.suppress(ValueError, SyntaxError):
            if are_equivalent(ast.literal_eval(repr(value)), value):
                for container in map(id, _containers_in(value)):
                    if container in self._containers:
                        raise _NoPlainSource(f"a list or dict is in `{name}` and in another place too")
                    self._containers.add(container)
                self.statements.append(f"{name} = {value!r}")
                return
        raise _NoPlainSource(f"`{name}` is a {type(value).__name__}, and no plain value")

    def _define(self, name: str, defined: Any) -> None:
        if name != defined.__name__:
            self._bind(defined.__name__, defined)
            self.statements.append(f"{name} = {defined.__name__}")
            return
        source, functions = _source_of(defined), list(_functions_of(defined))
        known = functions[0].__globals__ if functions else vars(sys.modules[defined.__module__])
        known = {**known, **{base.__name__: base for base in getattr(defined, "__bases__", [])}}
        if "annotations" in known and known["annotations"] is __future__.annotations:
            self.future = __future__.annotations.compiler_flag
        code = list(_instructions(compile(source, name, "exec", dont_inherit=True)))
        for step in code:
            if step.opname == "LOAD_GLOBAL" and step.argval in ("globals", "eval", "exec") and step.argval not in known:
                raise InputError(f"{name} uses {step.argval}(), so litebed cannot tell which of the script's globals it "
                                 "needs. Name them directly, or put the class into a file of the job's plugin folder")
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
        with _trial_module() as fresh:
            for unit in units:
                exec(compile(unit, "script_classes.py", "exec", self.future, dont_inherit=True), fresh)
        return fresh

    def verify(self) -> None:
        """The file may have been edited, a class changed, or a global given another value, since the definition."""
        # A notebook compiles statement by statement, which gives other instructions than a whole file does.
        trials = [self._rebuilt([self.text()]), self._rebuilt([*self.imports, *self.statements])]
        for name, value in self.values.items():
            if not any(are_equivalent(trial[name], value) for trial in trials):
                raise _NoPlainSource(f"`{name}` is not what its source alone gives")


def _pickled_plugin(classes: list[type[parts.Part]], reason: str) -> str:
    try:
        import cloudpickle
    except ImportError:
        raise InputError(f"the script's classes cannot go with the job as source, since {reason}. Install cloudpickle, "
                         "or put them into a file of the job's plugin folder") from None
    modules = {"litebed", "cloudpickle"}

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            home = value.__name__ if isinstance(value, types.ModuleType) else getattr(value, "__module__", None)
            if isinstance(home, str) and not _is_the_users(home):
                modules.add("numpy.random" if home.startswith("numpy.random") else home.partition(".")[0])
            return super().reducer_override(value)

    by_value = [module for name, module in list(sys.modules.items()) if name != "__main__" and loader.own_file(name)
                and name not in cloudpickle.list_registry_pickle_by_value() and module.__name__ == name]
    pickled = io.BytesIO()
    try:
        for module in by_value:
            cloudpickle.register_pickle_by_value(module)
        Pickler(pickled).dump(classes)
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise InputError(f"the script's classes use something that cannot go with the job: {error}") from None
    finally:
        for module in by_value:
            cloudpickle.unregister_pickle_by_value(module)
    program.say("notice", f"the script's classes go with the job as a pickle, since {reason}. It needs Python "
                          f"{sys.version_info[0]}.{sys.version_info[1]} and cloudpickle, and `resume` may not reuse its runs")
    lines = [_HEADING, "# The pickle has these modules, and a host needs them.", *(f"import {name}" for name in sorted(modules) if name[0] != "_"),
             "from litebed.script_classes import adopt", ""]
    for part in classes:
        try:
            lines += [textwrap.indent(_source_of(part), "# ", lambda _: True), ""]
        except _NoPlainSource:
            lines += [f"# {part.__name__} has no source.", ""]
    return "\n".join([*lines, f'adopt({sys.version_info[:2]}, """', base64.encodebytes(pickled.getvalue()).decode() + '""")\n'])


def adopt(version: tuple[int, int], pickled: str) -> None:
    """Stored plugins call this, so it stays as it is."""
    if version != sys.version_info[:2]:
        raise ImportError(f"these classes were pickled by Python {version[0]}.{version[1]}, and only that can load them")
    import cloudpickle
    state.pickler = cloudpickle.CloudPickler
    parts.declared += pickle.loads(base64.b64decode(pickled))


def plugin_with(classes: list[type[parts.Part]]) -> str:
    """The text of a plugin that defines these parts."""
    try:
        module = _SourceModule(classes)
        module.verify()
        return module.text()
    except InputError:
        raise
    except _NoPlainSource as reason:
        return _pickled_plugin(classes, str(reason))
    except Exception as error:
        return _pickled_plugin(classes, f"their source does not run by itself ({type(error).__name__}: {error})")
