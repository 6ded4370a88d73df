"""Turns a job that has Python's objects in it into a command line, a JSON text and files."""

from __future__ import annotations

import functools
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Union

from litebed import inputs, parts, program, script_classes
from litebed.errors import InputError

Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]


def text_of(value: Any) -> str:
    """As --set and --where take a value."""
    plain = Staging.plain(value)
    return plain if isinstance(plain, str) else json.dumps(plain)


def _key_of(part: type[parts.Part]) -> tuple[str, str]:
    return part.__part_kind__, part.__part_name__


@functools.cache
def _built_in_parts() -> set[tuple[str, str]]:
    return {(part["kind"], part["name"]) for part in program.call(["handlers"]).document}


def _is_in_force(part: type[parts.Part]) -> bool:
    """A class that has taken a built-in part's name gives that back when it is deleted, or defined with another."""
    is_current = getattr(sys.modules.get(part.__module__), part.__name__, None) is part
    return is_current or "<locals>" in part.__qualname__ or _key_of(part) not in _built_in_parts()


class Staging:
    """One job's files, in a folder that is the caller's to remove. `words` and `text` then go to the program."""

    def __init__(self, job: Job, variables: Mapping[str, Any] | None, folder: Path) -> None:
        self.folder = folder
        self.words: list[str] = []
        self.text = ""
        self._files: dict[int, tuple[str, object]] = {}
        self._roles: dict[str, str] = {}
        self._classes: list[type[parts.Part]] = []
        self._find_roles(job)
        values = {name: self._converted(value, ("sweep", name, 0)) for name, value in (variables or {}).items()}
        self.words += [f"--set={name}={text_of(value)}" for name, value in values.items()]
        if isinstance(job, Mapping):
            self.text = json.dumps(self._converted(job, ()), indent=2) + "\n"
            self._add_classes(self.text, values, Path.cwd())
            self.words.append("-")
        else:
            file = Path(job, "job.json") if Path(job).is_dir() else Path(job)
            self._add_classes(file.read_text(errors="replace") if file.is_file() else "", values, file.parent)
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
        if value is None or isinstance(value, (str, int)) or (isinstance(value, float) and math.isfinite(value)):
            return value
        advice = ""
        if isinstance(value, type):
            advice = '; give the class a name, as in `class Mine(litebed.Handler, name="mine")`'
        elif isinstance(value, parts.Part):
            advice = '; each router makes its own instance, so write {"use": TheClass} with its keys'
        raise InputError(f"{place} is {value!r}, which a job cannot have{advice}")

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
        if inputs.is_instance(value, "networkx.classes.reportviews", "NodeView"):
            return [str(node) for node in value]
        if isinstance(value, Mapping):
            return {str(key): self._converted(inner, (*place, key)) for key, inner in value.items()}
        if isinstance(value, (list, tuple, Iterator)):
            return [self._converted(inner, (*place, index)) for index, inner in enumerate(value)]
        plain = self.plain(value, ".".join(map(str, place)))
        if isinstance(value, type):
            self._classes.append(value)
            return {"use": plain} if place[-2:-1] == ("chain",) else plain
        return plain

    def _file_of(self, value: object, stem: str, suffix: str, write: Any) -> str:
        if id(value) not in self._files:
            count = sum(name.startswith(f"script-{stem}") for name, _ in self._files.values())
            name = f"script-{stem}{f'-{count + 1}' if count else ''}{suffix}"
            write(value, self.folder / name)
            # It keeps the value, so that no other gets its id.
            self._files[id(value)] = name, value
            self.words.append(f"--file={name}={self.folder / name}")
        return self._files[id(value)][0]

    def _add_classes(self, job_text: str, variables: dict[str, Any], root: Path) -> None:
        """Those of the caller that the job has or names, and that its plugin folder lacks."""
        quoted = r'"(?:[^"\\]|\\.)*"'
        texts = set(re.findall(quoted, job_text + "\n" + json.dumps(variables)))
        chosen = {_key_of(part): part for part in parts.declared
                  if {json.dumps(part.__part_name__), json.dumps(part.__part_name__, ensure_ascii=False)} & texts
                  and _is_in_force(part)}
        given = {_key_of(part): part for part in self._classes}
        for part in dict.fromkeys(self._classes):
            if given[_key_of(part)] is not part:
                raise InputError(f'the job has two different classes with the name "{part.__part_name__}"')
            if chosen.get(_key_of(part), part) is not part:
                program.say("warning", f"the job holds a class {part.__name__} that has been defined again since, and "
                                       "runs the earlier one")
        folder = re.search(rf'"plugins"\s*:\s*({quoted})', job_text)
        own = (root / json.loads(folder[1])).resolve() if folder else None
        wanted = []
        for part in {**chosen, **given}.values():
            if script_classes.is_from_folder(part, own):
                script_classes.warn_if_unlike_file(part)
            else:
                wanted.append(part)
        if wanted:
            (self.folder / "plugins").mkdir()
            (self.folder / "plugins/script_classes.py").write_text(script_classes.plugin_with(wanted), encoding="utf-8")
            self.words.append(f"--plugins={self.folder / 'plugins'}")
