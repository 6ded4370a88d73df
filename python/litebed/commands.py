"""The commands that take a job. Each is the program's command of that name, with its options as arguments."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from litebed import parts, program
from litebed.errors import InputError, RunError
from litebed.results import Folder, Results
from litebed.staging import Job, Staging

Clock = Literal["real", "virtual"]


def _call_with_job(command: str, job: Job, variables: Mapping[str, Any] | None, options: Mapping[str, Any],
                   progress: bool = True) -> program.Answer:
    with tempfile.TemporaryDirectory(prefix="litebed-script-") as folder:
        staged = Staging(job, variables, Path(folder))
        try:
            return program.call([command, *program.flags(options), *staged.words], staged.text, progress)
        except InputError as error:
            # The program has been given only the classes that the job names.
            names = ", ".join(sorted({part.__part_name__ for part in parts.declared
                                      if f"unknown {part.__part_kind__} " in str(error)}))
            raise InputError(f"{error}. Your classes are named: {names}" if names else str(error)) from None


def _results_of(answer: program.Answer) -> Results:
    results = Results(answer.folder, answer.document)
    if answer.status != 0:
        error = RunError("\n".join(answer.errors) or "not all runs are done")
        error.results = results
        raise error
    return results


def _path(folder: Folder | None) -> str | None:
    return None if folder is None else os.fspath(folder)


def run(job: Job, output: Folder | None = None, *, set: Mapping[str, Any] | None = None, clock: Clock | None = None,
        seed: int | None = None, threads: int | None = None, agents: int | None = None, force: bool = False,
        resume: bool = False, predict: bool = False, shard: str | None = None, progress: bool = True) -> Results:
    """Runs a job on this machine, and writes its results into the folder `output`.

    The job is a path, or a dict whose paths count from the working directory. A dict may have a NetworkX graph as
    its topology, and a DataFrame or an iterable as its trace. Either may name the parts that the caller has defined.
    """
    options = {"output": _path(output), "clock": clock, "seed": seed, "threads": threads, "agents": agents,
               "force": force, "resume": resume, "predict": predict, "shard": shard}
    return _results_of(_call_with_job("run", job, set, options, progress))


def predict(job: Job, output: Folder | None = None, *, set: Mapping[str, Any] | None = None, model: str | None = None,
            against: Folder | None = None, seed: int | None = None, force: bool = False) -> Results:
    """Asks an analytical model instead of running the job."""
    options = {"output": _path(output), "model": model, "against": _path(against), "seed": seed, "force": force}
    return _results_of(_call_with_job("predict", job, set, options))


def check(job: Job, *, set: Mapping[str, Any] | None = None, clock: Clock | None = None) -> dict[str, Any]:
    """Raises the job's mistakes, or returns what its runs would take."""
    return dict(_call_with_job("check", job, set, {"clock": clock}).document)


class ClusterJob:
    """A job on the cluster. It goes on without this process, and `ClusterJob(id)` finds it again."""

    def __init__(self, id: str) -> None:
        self.id = id

    def __repr__(self) -> str:
        return f"ClusterJob({self.id!r})"

    def cancel(self) -> None:
        program.call(["cancel", self.id])

    def wait(self, progress: bool = True) -> dict[str, Any]:
        """Returns the job's row of `litebed jobs` when it has ended. Ctrl-C ends only the waiting."""
        return dict(program.call(["wait", self.id], progress=progress).document)

    def fetch(self, output: Folder | None = None, *, force: bool = False, resume: bool = False,
              progress: bool = True) -> Results:
        """Waits for the job, and copies its results here."""
        self.wait(progress)
        options = program.flags({"output": _path(output), "force": force, "resume": resume})
        return _results_of(program.call(["fetch", *options, self.id]))


def submit(job: Job, *, set: Mapping[str, Any] | None = None, clock: Clock | None = None, seed: int | None = None,
           resume: Folder | None = None) -> ClusterJob:
    """Hands a job to the cluster that `litebed deploy` has started, less the runs that the folder `resume` has."""
    options = {"clock": clock, "seed": seed, "resume": _path(resume)}
    return ClusterJob(_call_with_job("submit", job, set, options).document["id"])
