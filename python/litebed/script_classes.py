"""Makes a plugin of classes that a script or a notebook has defined.

The plugin is their source, with the present values of the globals that they use, if that gives the very same
classes again. Otherwise, as for a closure or a class without source, it holds a pickle by cloudpickle.
"""

from __future__ import annotations

import base64
import contextlib
import io
import pickle
import sys
import textwrap
import types
from pathlib import Path
from typing import Any

from litebed import loader, parts, program, state
from litebed.equivalence import are_equivalent
from litebed.errors import InputError
from litebed.script_source import HEADING, NoPlainSource, SourceModule, is_the_users, source_of, trial_module


def is_from_folder(part: type, folder: Path | None) -> bool:
    file = loader.own_file(part.__module__) if part.__module__ != "__main__" else None
    return file is not None and folder is not None and file.resolve().is_relative_to(folder)


def warn_if_unlike_file(part: type) -> None:
    """For a class of the plugin folder that the caller has imported. The run loads that file anew."""
    module = sys.modules[part.__module__]
    with trial_module(module.__package__) as fresh, contextlib.suppress(Exception):
        exec(compile(Path(module.__file__ or "").read_bytes(), part.__module__, "exec", dont_inherit=True), fresh)
        for name, value in fresh.items():
            if not name.startswith("__") and not are_equivalent(value, vars(module).get(name)):
                program.say("warning", f"`{name}` of {module.__file__} has another value here than in the file, and "
                                       "the runs use the file. Pass a value that you want to vary as a key")


def _pickle_of(classes: list[type[parts.Part]], reason: str) -> tuple[bytes, set[str]]:
    """And the modules that it refers to."""
    try:
        import cloudpickle
    except ImportError:
        raise InputError(f"the script's classes cannot go with the job as source, since {reason}. Install cloudpickle, "
                         "or put them into a file of the job's plugin folder") from None
    modules = {"litebed", "cloudpickle"}

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            home = value.__name__ if isinstance(value, types.ModuleType) else getattr(value, "__module__", None)
            if isinstance(home, str) and not is_the_users(home):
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
    return pickled.getvalue(), {name for name in modules if not name.startswith("_")}


def _pickled_plugin(classes: list[type[parts.Part]], reason: str) -> str:
    pickled, modules = _pickle_of(classes, reason)
    major, minor = sys.version_info[:2]
    program.say("notice", f"the script's classes go with the job as a pickle, since {reason}. It needs Python "
                          f"{major}.{minor} and cloudpickle, and `resume` may not reuse its runs")
    lines = [HEADING, "# The pickle has these modules, and a host needs them.",
             *(f"import {name}" for name in sorted(modules)), "from litebed.script_classes import adopt", ""]
    for part in classes:
        try:
            lines += [textwrap.indent(source_of(part), "# ", lambda _: True), ""]
        except NoPlainSource:
            lines += [f"# {part.__name__} has no source.", ""]
    return "\n".join([*lines, f'adopt({major, minor}, """', base64.encodebytes(pickled).decode() + '""")\n'])


def adopt(version: tuple[int, int], pickled: str) -> None:
    """Stored plugins call this, so it stays as it is."""
    if version != sys.version_info[:2]:
        raise ImportError(f"these classes were pickled by Python {version[0]}.{version[1]}, which alone can load them")
    import cloudpickle
    state.pickler = cloudpickle.CloudPickler
    parts.declared += pickle.loads(base64.b64decode(pickled))


def plugin_with(classes: list[type[parts.Part]]) -> str:
    """The text of a plugin that defines these parts."""
    try:
        module = SourceModule(classes)
        module.verify()
        return module.text()
    except InputError:
        raise
    except NoPlainSource as reason:
        return _pickled_plugin(classes, str(reason))
    except Exception as error:
        return _pickled_plugin(classes, f"their source does not run by itself ({type(error).__name__}: {error})")
