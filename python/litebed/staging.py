"""Turns a job that has Python's objects in it into a command line, a JSON text and files."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Union

from litebed import inputs, parts, script_classes
from litebed.errors import InputError

Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]


def assignments(values: Mapping[str, Any] | None) -> list[str]:
    """As --set takes them."""
    plain = {name: Staging.plain(value) for name, value in (values or {}).items()}
    return [f"{name}={value if isinstance(value, str) else json.dumps(value)}" for name, value in plain.items()]


class Staging:
    """One job's files, in a folder that is the caller's to remove. `words` and `text` then go to the program."""

    def __init__(self, job: Job, variables: Mapping[str, Any] | None, folder: Path) -> None:
        self.folder = folder
        self.words = [f"--set={assignment}" for assignment in assignments(variables)]
        self.text = ""
        self._files: dict[int, tuple[str, object]] = {}
        self._roles: dict[str, str] = {}
        self._classes = [value for value in (variables or {}).values() if isinstance(value, type)]
        if isinstance(job, Mapping):
            self._find_roles(job)
            self.text = json.dumps(self._converted(job, ()), indent=2) + "\n"
            self._add_classes(self.text, Path.cwd())
            self.words.append("-")
        else:
            path = Path(job).absolute()
            file = path / "job.json" if path.is_dir() else path
            if file.is_file():
                self._add_classes(file.read_text(errors="replace"), file.parent)
            self.words += ["--", os.fspath(job)]

    @staticmethod
    def plain(value: Any, place: str = "a value") -> Any:
        """As JSON has it."""
        if inputs.is_instance(value, "numpy", "generic", "ndarray"):
            value = value.tolist()
        if isinstance(value, type) and "__part_name__" in vars(value):
            return vars(value)["__part_name__"]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Mapping):
            return {str(key): Staging.plain(inner, place) for key, inner in value.items()}
        if isinstance(value, (list, tuple, range)):
            return [Staging.plain(inner, place) for inner in value]
        if value is None or isinstance(value, (str, int)) or (isinstance(value, float) and value - value == 0):
            return value
        advice = '; give the class a name, as in `class Mine(litebed.Handler, name="mine")`'
        raise InputError(f"{place} is {value!r}, which a job cannot have{advice if isinstance(value, type) else ''}")

    def _find_roles(self, value: Any) -> None:
        """Notes the variables that stand for a trace or for a file."""
        for key, inner in value.items() if isinstance(value, Mapping) else []:
            if key in ("trace", "file") and isinstance(inner, str) and inner.startswith("$"):
                self._roles[inner[1:]] = key
            self._find_roles(inner)

    def _converted(self, value: Any, place: tuple[Any, ...]) -> Any:
        is_of_variable = len(place) == 3 and place[0] == "sweep"
        role = self._roles.get(place[1]) if is_of_variable else place[-1] if place else None
        if inputs.is_instance(value, "networkx", "Graph"):
            name = self._file_of(value, "topology", ".json", inputs.write_graph)
            return name if role == "file" else {"file": name}
        # A variable, a part's key or a label may be called "trace" too.
        is_trace = role == "trace" and (place == ("requests", "trace") or (place[0] == "sweep" and len(place) > 2))
        if (is_trace and isinstance(value, Iterable) and not isinstance(value, str)
                or inputs.is_instance(value, "pandas", "DataFrame")):
            return self._file_of(value, "trace", ".csv", inputs.write_trace)
        if isinstance(value, Mapping):
            return {str(key): self._converted(inner, (*place, key)) for key, inner in value.items()}
        if isinstance(value, (list, tuple, Iterator)):
            return [self._converted(inner, (*place, index)) for index, inner in enumerate(value)]
        if isinstance(value, type):
            self._classes.append(value)
        return self.plain(value, ".".join(map(str, place)))

    def _file_of(self, value: object, stem: str, suffix: str, write: Any) -> str:
        if id(value) not in self._files:
            count = sum(name.startswith(f"script-{stem}") for name, _ in self._files.values())
            name = f"script-{stem}{f'-{count + 1}' if count else ''}{suffix}"
            write(value, self.folder / name)
            # It keeps the value, so that no other gets its id.
            self._files[id(value)] = name, value
            self.words.append(f"--file={name}={self.folder / name}")
        return self._files[id(value)][0]

    def _add_classes(self, job_text: str, root: Path) -> None:
        """Those of the caller that the job names, in their latest definition, and that its plugin folder lacks."""
        quoted = r'"(?:[^"\\]|\\.)*"'
        texts = set(re.findall(quoted, " ".join([job_text, *self.words])))
        texts |= {json.dumps(word.split("=", 2)[2]) for word in self.words if word.startswith("--set=")}
        named = [part for part in parts.declared
                 if {json.dumps(part.__part_name__), json.dumps(part.__part_name__, ensure_ascii=False)} & texts]
        latest = {(part.__part_kind__, part.__part_name__): part for part in named}
        given: dict[tuple[str, str], Any] = {}
        for part in self._classes:
            key = vars(part)["__part_name__"]
            if given.setdefault((getattr(part, "__part_kind__"), key), part) is not part:
                raise InputError(f'the job has two different classes with the name "{key}"')
        folder = re.search(rf'"plugins"\s*:\s*({quoted})', job_text)
        own = (root / json.loads(folder[1])).resolve() if folder else None
        wanted = [part for part in {**latest, **given}.values() if not script_classes.is_from_folder(part, own)]
        if wanted:
            (self.folder / "plugins").mkdir()
            (self.folder / "plugins/script_classes.py").write_text(script_classes.plugin_with(wanted), encoding="utf-8")
            self.words.append(f"--plugins={self.folder / 'plugins'}")
