"""Runs the sprint case in Icarus, which has to be on the path. Only its loop over the requests is timed."""

import importlib
import json
import sys
import time
from typing import Any, Iterator


def main(warmup: int, count: int) -> None:
    importlib.import_module("icarus")
    registry = importlib.import_module("icarus.registry")
    execution = importlib.import_module("icarus.execution")
    topology = registry.TOPOLOGY_FACTORY["ROCKET_FUEL"](asn=1239)
    workload = registry.WORKLOAD["STATIONARY"](topology, n_contents=100_000, alpha=0.8, rate=3150, n_warmup=warmup,
                                               n_measured=count, seed=1)
    registry.CACHE_PLACEMENT["UNIFORM"](topology, cache_budget=31_500)
    registry.CONTENT_PLACEMENT["UNIFORM"](topology, workload.contents, seed=1)
    marks = []

    def timed() -> Iterator[Any]:
        marks.append(time.perf_counter())
        yield from workload
        marks.append(time.perf_counter())

    collectors: dict[str, Any] = {"CACHE_HIT_RATIO": {}, "LATENCY": {}}
    results = execution.exec_experiment(topology, timed(), {}, {"name": "LCE"}, {"name": "LRU"}, collectors)
    print(json.dumps({"seconds": marks[1] - marks[0], "hit_ratio": results["CACHE_HIT_RATIO"]["MEAN"]}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
