"""The analytical models: their error against the engine, and their speed."""

import timeit
from statistics import median
from typing import Callable

from harness import Json, ask, caching, heading, line, rocketfuel, row, run, write


def network(topology: Json, capacity: int, objects: int, origins: Json, clients: str = "all") -> Json:
    job = caching(topology, capacity, objects, 1, {"rate": 10, "clients": clients, "warmup": 300_000, "count": 1_000_000})
    job["content"]["origins"] = origins
    job["routers"][0]["chain"].append({"use": "arrivals"})
    return job


def with_policy(job: Json, policy: str) -> Json:
    job["routers"][0]["chain"][0]["policy"] = policy
    return job


def tree(branching: int, levels: int) -> Json:
    return network({"generate": "tree", "branching": branching, "levels": levels}, 50, 500, 0, "leaves")


def torus() -> Json:
    job = network({"generate": "torus", "width": 10, "height": 10}, 10, 500, [0, 5, 50, 55])
    return {**job, "routing": {"multipath": True}}


def predicted(*flags: object) -> Json:
    return ask("predict", "job.json", "-o", "predicted", "--force", *flags)["runs"][0]


def model_error() -> None:
    """hit ratios, and the measured chance of a miss at a cache over a-NET's, with its three causes"""
    heading("network", "measured", "a-net", "dan-towsley", "total", "dependence", "single cache", "propagation")
    cases: list[tuple[str, Callable[[], Json]]] = [
        ("one LRU cache", lambda: network(line(1), 50, 500, 0)),
        ("one FIFO cache", lambda: with_policy(network(line(1), 50, 500, 0), "fifo")),
        ("tree, 2 x 4 levels", lambda: tree(2, 4)),
        ("tree, 4 x 4 levels", lambda: tree(4, 4)),
        ("tree, 2 x 4 levels, random", lambda: with_policy(tree(2, 4), "random")),
        ("torus", torus),
        ("torus, 75 ms links", lambda: {**torus(), "links": {"delay": "75ms"}}),
        ("Exodus", lambda: network({"file": rocketfuel("3967.r0.cch")}, 50, 2000, {"top_degree": 10})),
    ]
    for name, job in cases:
        measured = run(job())
        ours, theirs = predicted("--model", "a-net", "--against", "out"), predicted("--model", "dan-towsley")
        row(name, *[f"{one['metrics']['hit_ratio']:.4f}" for one in [measured, ours, theirs]],
            *[f"{ours['figures'][f'error.{cause}']:.3f}" for cause in ["total", "dependence", "single_cache", "propagation"]])


def model_speed() -> None:
    """a-NET, through the whole of `litebed predict`"""
    large = network({"generate": "barabasi_albert", "routers": 1000, "attach": 2}, 100, 10_000, {"top_degree": 10})
    heading("case", "seconds")
    for name, job in [("10 x 10 torus, 500 objects", torus()), ("1,000 routers, 10,000 objects", large)]:
        write(job)
        row(name, f"{median(timeit.repeat(predicted, number=1, repeat=5)):.2f}")


BENCHMARKS = [model_error, model_speed]
