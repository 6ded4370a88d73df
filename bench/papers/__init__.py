"""Running the example jobs, and reading the points of their sweeps."""

import json
import re
import shutil
import sys
from typing import NamedTuple

from harness import ROOT, Json, ask, rocketfuel

AS_NUMBERS = {"Exodus": 3967, "Sprint": 1239, "AT&T": 7018, "NTT": 2914}


class Estimate(NamedTuple):
    mean: float
    ci95: float

    def spelled(self, digits: int = 3) -> str:
        return f"{self.mean:.{digits}f}" + (f" ± {self.ci95:.{digits}f}" if self.ci95 else "")

    def over(self, divisor: float) -> "Estimate":
        return Estimate(self.mean / divisor, self.ci95 / divisor)


class Sweep:
    def __init__(self, summary: Json) -> None:
        self.points = summary["points"]
        for warning in sorted({text for run in summary["runs"] for text in run["warnings"]}):
            print(f"warning: {warning}", file=sys.stderr)
        if drifting := sum(run.get("settled") is False for run in summary["runs"]):
            print(f"warning: {drifting} of {len(summary['runs'])} runs have not settled", file=sys.stderr)

    def __call__(self, metric: str, **variables: object) -> Estimate:
        (point,) = [point for point in self.points if variables.items() <= point["vars"].items()]
        return Estimate(point["metrics"][metric]["mean"], point["metrics"][metric]["ci95"] or 0)


def isp(name: str) -> str:
    return rocketfuel(f"{AS_NUMBERS[name]}.r0.cch")


def example(name: str) -> str:
    return str(ROOT / "jobs/examples" / name)


def document(name: str) -> Json:
    """An example's job, to change more than its variables."""
    with open(f"{example(name)}/job.json", encoding="utf-8") as file:
        return json.loads(re.sub(r"(?m)^\s*//.*$", "", file.read()))


def settings(variables: dict[str, object]) -> list[str]:
    return [f"--set={name}={value}" for name, value in variables.items()]


def measure(job: str, **variables: object) -> Sweep:
    return Sweep(ask("run", job, "-o", "out", "--force", *settings(variables)))


def predict(job: str, **variables: object) -> Sweep:
    return Sweep(ask("predict", job, "-o", "predicted", "--force", *settings(variables)))


def optimize(goal: str, job: str, options: str = "", **variables: object) -> Json:
    """The findings. The new job is in the folder `optimized`."""
    shutil.rmtree("optimized", ignore_errors=True)
    return ask("optimize", goal, job, *options.split(), *settings(variables))["findings"]
