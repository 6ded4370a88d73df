"""Looks through plugins' source for what makes results wrong without an error."""

from __future__ import annotations

import ast
import difflib
from collections.abc import Iterator

from litebed import parts

_RANDOM = "whose numbers do not follow the run's seed; draw them from router.random()"
_CLOCK = "which reads the host's clock, so that the run does not repeat; use router.now()"
_UNREPEATABLE = {"random": _RANDOM, "numpy.random": _RANDOM, "secrets": _RANDOM, "os.urandom": _RANDOM,
                 "uuid.uuid1": _RANDOM, "uuid.uuid4": _RANDOM, "time": _CLOCK, "datetime.datetime.now": _CLOCK,
                 "datetime.datetime.utcnow": _CLOCK, "datetime.datetime.today": _CLOCK, "datetime.date.today": _CLOCK}
_GENERATORS = {"Random", "default_rng", "RandomState", "Generator", "PCG64", "MT19937", "SeedSequence"}
_SHARED = ("Routers share it only if they are in one process, so results then depend on the placement. Make it an "
           "attribute in __init__, or for a read-only table, use router.shared()")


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
            imported |= {alias.asname or alias.name: (node.lineno, f"{node.module}.{alias.name}") for alias in node.names}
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


def _changed_in_functions(tree: ast.Module) -> Iterator[ast.expr]:
    """What functions assign to, assign into, or call a container's changing method on."""
    changing = {"add", "append", "appendleft", "extend", "insert", "setdefault", "update", "move_to_end", "pop"}
    for function in ast.walk(tree):
        for node in ast.walk(function) if isinstance(function, (ast.FunctionDef, ast.AsyncFunctionDef)) else []:
            if isinstance(node, (ast.Subscript, ast.Attribute)) and isinstance(node.ctx, ast.Store):
                yield node.value
            elif isinstance(node, ast.Attribute) and node.attr in changing:
                yield node.value.value if isinstance(node.value, ast.Subscript) else node.value


def _shared_state(tree: ast.Module) -> Iterator[tuple[int, str]]:
    classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    changed = {ast.unparse(node): node.lineno for node in _changed_in_functions(tree)}
    assigned = {node.attr if isinstance(node, ast.Attribute) else node.id for function in ast.walk(tree)
                if isinstance(function, ast.FunctionDef) for node in ast.walk(function)
                if isinstance(node, (ast.Attribute, ast.Name)) and isinstance(node.ctx, ast.Store)}
    changed_names = {name.rpartition(".")[2] for name in changed}
    for body in [tree.body, *(node.body for node in classes)]:
        for statement in body:
            if isinstance(statement, (ast.Assign, ast.AnnAssign)):
                name = ast.unparse(statement.targets[0] if isinstance(statement, ast.Assign) else statement.target)
                is_changed = name in changed if body is tree.body else name in changed_names
                if is_changed and name not in assigned:
                    yield statement.lineno, f"`{name}` belongs to no instance, and changes. {_SHARED}"
    for name in [node.name for node in classes] + ["type(self)", "self.__class__"]:
        if name in changed:
            yield changed[name], f"it changes an attribute of the class `{name}`. {_SHARED}"
    for node in ast.walk(tree):
        if isinstance(node, ast.Global):
            yield node.lineno, f"it changes the global `{node.names[0]}`. {_SHARED}"


def _uncalled_hooks(part: type[parts.Part], mentioned: set[str]) -> Iterator[str]:
    hooks = parts.hooks_of(part)
    for name in sorted({name for base in part.__mro__ for name in vars(base)} - hooks - mentioned):
        near = difflib.get_close_matches(name, hooks, 1, 0.8)
        if (near or name.startswith("on_") or name in parts.hooks_of(parts.CacheGuide)) and callable(getattr(part, name)):
            advice = f"did you mean {near[0]}?" if near else "it has " + ", ".join(sorted(hooks))
            yield f"{part.__name__}.{name} is never called, since its base has no such hook; {advice}"


def warnings_on(trees: dict[str, ast.Module], classes: list[type[parts.Part]]) -> list[str]:
    warnings = [f"{file}, line {line}: {text}" for file, tree in sorted(trees.items())
                for line, text in sorted({*_unrepeatable(tree), *_shared_state(tree)})]
    mentioned = {node.attr for tree in trees.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    return warnings + [text for part in classes for text in _uncalled_hooks(part, mentioned)]
