"""Looks for what makes results wrong without an error: in plugins' source, and in what they do during a run."""

from __future__ import annotations

import ast
import difflib
import os
import warnings
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from litebed import parts
from litebed.shared_values import SharedValues

_show_warning = warnings.showwarning

_RANDOM = "whose numbers do not follow the run's seed; draw them from router.random()"
_CLOCK = "which reads the host's clock, so that the run does not repeat; use router.now()"
_UNREPEATABLE = {"random": _RANDOM, "numpy.random": _RANDOM, "secrets": _RANDOM, "os.urandom": _RANDOM,
                 "uuid.uuid1": _RANDOM, "uuid.uuid4": _RANDOM, "time": _CLOCK, "datetime.datetime.now": _CLOCK,
                 "datetime.datetime.utcnow": _CLOCK, "datetime.datetime.today": _CLOCK, "datetime.date.today": _CLOCK}
_GENERATORS = {"Random", "default_rng", "RandomState", "Generator", "PCG64", "MT19937", "SeedSequence"}


def _dotted_names(tree: ast.Module) -> Iterator[tuple[int, str]]:
    """Each use of something imported, by its full name, and each import that is not used.

    A generator that a function makes from a seed is left out, since it repeats.
    """
    imported: dict[str, tuple[int, str]] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                first = alias.name.partition(".")[0]
                imported[alias.asname or first] = node.lineno, alias.name if alias.asname else first
                if not _has_uses(tree, alias.asname or first):
                    yield node.lineno, alias.name
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                imported[alias.asname or alias.name] = node.lineno, f"{node.module}.{alias.name}"
    in_functions = {inner for node in ast.walk(tree) if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
                    for statement in node.body for inner in ast.walk(statement)}
    seeded = {node.func for node in in_functions if isinstance(node, ast.Call) and (node.args or node.keywords)}
    inner = {node.value for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    for node in ast.walk(tree):
        if isinstance(node, (ast.Name, ast.Attribute)) and node not in inner:
            first, dot, rest = ast.unparse(node).partition(".")
            name = imported[first][1] + dot + rest if first in imported and "(" not in rest else ""
            if name and not (node in seeded and name.rpartition(".")[2] in _GENERATORS):
                yield node.lineno, name
    yield from (place for name, place in imported.items() if not _has_uses(tree, name))


def _has_uses(tree: ast.Module, name: str) -> bool:
    return any(isinstance(node, ast.Name) and node.id == name for node in ast.walk(tree))


def _unrepeatable(tree: ast.Module) -> Iterator[tuple[int, str]]:
    names = sorted(_dotted_names(tree))
    for source, reason in _UNREPEATABLE.items():
        lines = [line for line, name in names if (name + ".").startswith(source + ".")]
        if lines:
            yield lines[0], f"it uses `{source}`, {reason}"


def _kinds_compared_with_constants(tree: ast.Module) -> Iterator[tuple[int, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare) and ast.unparse(node.left) in ("packet.kind", "request.kind", "response.kind"):
            if any(isinstance(inner, ast.Constant) for other in node.comparators for inner in ast.walk(other)):
                yield node.lineno, "a packet's kind equals no text or number; compare it with a litebed.PacketKind"


def _uncalled_hooks(part: type[parts.Part], mentioned: set[str]) -> Iterator[str]:
    hooks = parts.hooks_of(part)
    if all(parts.is_default(getattr(part, hook)) for hook in hooks) and not hasattr(part, "run"):
        yield f"{part.__name__} does nothing, since it overrides none of {', '.join(sorted(hooks))}"
    for name in sorted({name for base in part.__mro__ for name in vars(base)} - hooks - mentioned):
        near = difflib.get_close_matches(name, hooks, 1, 0.8)
        is_like_hook = near or name.startswith("on_") or name in parts.hooks_of(parts.CacheGuide)
        if is_like_hook and callable(getattr(part, name)):
            advice = f"did you mean {near[0]}?" if near else "it has " + ", ".join(sorted(hooks))
            yield f"{part.__name__}.{name} is never called, since its base has no such hook; {advice}"


def warnings_on(trees: dict[str, ast.Module], classes: list[type[parts.Part]]) -> list[str]:
    found = [f"{file}, line {line}: {text}" for file, tree in sorted(trees.items())
                for line, text in sorted({*_unrepeatable(tree), *_kinds_compared_with_constants(tree)})]
    mentioned = {node.attr for tree in trees.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    return found + [text for part in classes for text in _uncalled_hooks(part, mentioned)]


class Watch:
    """Follows the plugins that have just been loaded, through the run that this process or its fork makes."""

    def __init__(self, modules: list[ModuleType], classes: list[type[parts.Part]]) -> None:
        self.shared = SharedValues(modules, [*classes])
        self._noted: list[str] = []
        self._told: set[str] = set()
        warnings.showwarning = self._note

    def _note(self, message: Any, category: type[Warning], filename: str, lineno: int, file: Any = None,
              line: Any = None) -> None:
        """Such as a coroutine that was never awaited, or a division by zero in NumPy."""
        if issubclass(category, RuntimeWarning):
            self._noted.append(f"{os.path.basename(filename)}, line {lineno}: {message}")
        else:
            _show_warning(message, category, filename, lineno, file, line)

    def findings(self) -> list[str]:
        found = self._noted + [
            f"`{name}` in a plugin belongs to no instance, and has changed. Routers share it only if they are in one "
            "process, so results can depend on the placement. Make it an attribute in __init__, or for a table that "
            "never changes, use router.shared()" for name in self.shared.changed()]
        new = [text for text in dict.fromkeys(found) if text not in self._told]
        self._told.update(new)
        return new
