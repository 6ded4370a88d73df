"""The package's exceptions, and the words in which a plugin's exception reaches the user."""

from __future__ import annotations

import os
import traceback
from typing import TYPE_CHECKING, Any, Callable, NoReturn

if TYPE_CHECKING:
    from litebed.results import Results


class Error(Exception):
    """A command has failed. The message is the command's."""


class InputError(Error, ValueError):
    """There is a mistake in the job, in its files or in the arguments."""


class RunError(Error):
    """Not all runs are done. `results` has those that are, and the errors of the others."""

    results: Results


class Unreachable(Error):
    """No agent of the cluster answers."""


def describe(error: BaseException) -> str:
    """The exception on one line, and then its traceback without the frames of litebed and of `import`."""
    report = traceback.TracebackException.from_exception(error)
    ours = (os.path.dirname(__file__) + os.sep, "<frozen importlib")
    report.stack[:] = [frame for frame in report.stack
                       if not frame.filename.startswith(ours) and not frame.filename.endswith("importlib/__init__.py")]
    headline = f"{type(error).__name__}: {error}".removesuffix(": ")
    text = f"{headline}\n{''.join(report.format())}" if report.stack or isinstance(error, SyntaxError) else headline
    return text.rstrip().encode(errors="backslashreplace").decode()


class UncalledMethod:
    """A method of the SDK, bound to its object. It can be called later, and refuses to stand for its result."""

    __slots__ = ("_function", "_owner")

    def __init__(self, function: Callable[..., Any], owner: object) -> None:
        self._function, self._owner = function, owner

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._function(self._owner, *arguments, **keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._owner, self._function.__name__)

    def __repr__(self) -> str:
        return f"<method {type(self._owner).__name__}.{self._function.__name__}>"

    def _refuse(self, *_: object) -> NoReturn:
        name = self._function.__name__
        raise TypeError(f"{type(self._owner).__name__}.{name} is a method; write {name}()")

    __bool__ = __eq__ = __hash__ = __format__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
