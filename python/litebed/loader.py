"""Imports the Python files of a job's plugin folder, inside the program."""

from __future__ import annotations

import ast
import importlib
import importlib.util
import inspect
import os
import sys
from collections.abc import Iterator, Sequence
from importlib.machinery import FileFinder, ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import NamedTuple

from litebed import keys, parts, pitfalls, state

_PROVIDED = sys.stdlib_module_names | {"litebed"}

is_inside_program = False
_watch: pitfalls.Watch | None = None


class PartClass(NamedTuple):
    type: type[parts.Part]
    kind: str
    name: str
    summary: str
    paper: str
    plugin: str


class Plugins(NamedTuple):
    """See PythonPlugins in <litebed/python_bridge.hpp>."""

    parts: list[PartClass]
    warnings: list[str]
    imports: list[str]
    outside_files: dict[str, str]


def is_provided(module: str) -> bool:
    """Whether every interpreter that runs plugins has it."""
    return module.partition(".")[0] in _PROVIDED


def own_file(module: str) -> Path | None:
    """The file of a loaded module, unless that comes with Python or is an installed package."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if not isinstance(file, str) or is_provided(module) or module in ("sitecustomize", "usercustomize"):
        return None
    return None if {"site-packages", "dist-packages"} & set(Path(file).parts) else Path(file)


class _SourceLoader(SourceFileLoader):
    """Never reads a .pyc file, which an edit within the second that it was made in would not outdate."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _FolderFinder:
    """Lets plugins import the folder's modules, which hide installed packages but not the standard library."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.found: set[str] = set()

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        parent = name.rpartition(".")[0]
        if is_provided(name) or (parent and parent not in self.found):
            return None
        spec = FileFinder(path[0] if path else str(self.folder), (_SourceLoader, [".py"])).find_spec(name)
        if spec is None or (spec.loader is None and not parent and PathFinder.find_spec(name) is not None):
            return None
        self.found.add(name)
        return spec

    def import_file(self, file: Path) -> None:
        words = file.parent.parts if file.name == "__init__.py" else file.with_suffix("").parts
        name = ".".join(words)
        if words and all(word.isidentifier() for word in words) and self.find_spec(words[0], None) is not None:
            if importlib.import_module(name).__file__ == str(self.folder / file):
                return
        # No `import` can name it, as with queue.py or my-policy.py.
        name = "plugin:" + str(file).replace(".", ":")
        spec = importlib.util.spec_from_loader(name, _SourceLoader(name, str(self.folder / file)))
        assert spec is not None and spec.loader is not None
        self.found.add(name)
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])


def _replace_finder(folder: Path) -> _FolderFinder:
    for earlier in [finder for finder in sys.meta_path if isinstance(finder, _FolderFinder)]:
        sys.meta_path.remove(earlier)
        for name in earlier.found:
            sys.modules.pop(name, None)
    finder = _FolderFinder(folder)
    sys.meta_path.insert(0, finder)
    return finder


def _imported_by(tree: ast.AST) -> Iterator[str]:
    """It names a submodule only if loading has imported that."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.name if alias.name in sys.modules else alias.name.partition(".")[0]
        elif isinstance(node, ast.ImportFrom) and node.module and node.level == 0:
            for alias in node.names:
                names = [f"{node.module}.{alias.name}", node.module]
                yield next((name for name in names if name in sys.modules), node.module.partition(".")[0])


def _parse(file: Path) -> ast.Module:
    """Less the blocks that do not run when it is imported."""
    tree = ast.parse(file.read_bytes(), file)
    never = ["__name__ == '__main__'", "TYPE_CHECKING", "typing.TYPE_CHECKING"]
    for node in tree.body:
        if isinstance(node, ast.If) and ast.unparse(node.test) in never:
            node.body = []
    return tree


def _survey(finder: _FolderFinder, files: list[Path]) -> tuple[dict[str, ast.Module], set[str]]:
    """The code of the folder that these files may come to import, and the modules that it takes from elsewhere."""
    trees: dict[str, ast.Module] = {}
    others: set[str] = set()
    while files:
        file = files.pop()
        if str(file) in trees:
            continue
        trees[str(file)] = _parse(finder.folder / file)
        for name in _imported_by(trees[str(file)]):
            top = name.partition(".")[0]
            if finder.find_spec(top, None) is not None:
                paths = [*finder.folder.glob(f"{top}.py"), *finder.folder.glob(f"{top}/**/*.py")]
                files += [path.relative_to(finder.folder) for path in paths if not path.name.startswith(".")]
            elif not is_provided(name) and (name in sys.modules or importlib.util.find_spec(name) is not None):
                others.add(name)
    return trees, others


def _describe(part: type[parts.Part], plugin: str) -> PartClass:
    if inspect.isabstract(part):
        raise TypeError(f"{part.__name__} in {plugin} lacks {' and '.join(sorted(part.__abstractmethods__))}")
    keys.keys_of(part)
    summary = " ".join((part.__doc__ or "").split())
    # What @dataclass makes up is no docstring.
    summary = "" if summary.startswith(part.__name__ + "(") else summary
    return PartClass(part, part.__part_kind__, part.__part_name__, summary, part.__part_paper__, plugin)


def load_plugins(folder_name: str, files: list[str]) -> Plugins:
    global is_inside_program, _watch
    is_inside_program = True
    # With more threads NumPy's sums would depend on the host's cores, which the runs of a sweep use already.
    for variable in ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]:
        os.environ.setdefault(variable, "1")
    finder = _replace_finder(Path(folder_name).resolve())
    found = []
    for file in files:
        parts.declared.clear()
        finder.import_file(Path(file))
        for part in parts.declared:
            # It may be from another file, which this one imports.
            home = own_file(part.__module__) if part.__module__ in finder.found else None
            found.append(_describe(part, str(home.relative_to(finder.folder)) if home else file))
    trees, imports = _survey(finder, [Path(file) for file in files])
    outside = {name: str(path) for name in list(sys.modules)
               if name not in finder.found and (path := own_file(name)) and path.is_file()}
    classes = [part.type for part in found]
    _watch = pitfalls.Watch([sys.modules[name] for name in sorted(finder.found) if name in sys.modules], classes)
    state.shared = _watch.shared.values
    return Plugins(found, pitfalls.warnings_on(trees, classes), sorted(imports), outside)


def findings() -> list[str]:
    """See PythonBridge::findings."""
    return _watch.findings() if _watch else []
