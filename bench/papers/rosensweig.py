"""E. Rosensweig, "On the Analysis and Management of Cache Networks"."""

import csv

from harness import heading, row
from papers import example, measure, predict


def breadcrumbs() -> None:
    """figure 5.7, the hit ratio on a torus"""
    heading("torus", "capacity", "strategy", "paper", "litebed")
    for side, capacity, theirs in [(10, 10, [0.448, 0.503, 0.543]), (10, 20, [0.580, 0.633, 0.655]),
                                   (15, 10, [0.524, 0.579, 0.641])]:
        half = side // 2
        ours = measure(example("breadcrumbs"), side=side, capacity=capacity,
                       origins=[0, half, half * side, half * side + half])
        for strategy, figure in zip(["LRU", "coordinated", "BECONS"], theirs):
            row(f"{side} x {side}", capacity, strategy, f"{figure:.3f}", ours("hit_ratio", strategy=strategy).spelled())


def initial_state_fifo() -> None:
    """table 4.2, how much of the time the second of two FIFO caches holds an object"""
    ours = measure(example("initial-state-fifo"))
    heading("both start with", "object", "paper", "Markov chain", "measured")
    for start, theirs in {"1 and 2": [0.46651, 0.63134, 0.90214], "1 and 3": [0.33054, 0.76861, 0.90083]}.items():
        predict(example("initial-state-fifo"), start=start)
        with open("predicted/runs/001/router_objects.csv", encoding="utf-8") as file:
            exact = {line["object"]: float(line["value"]) for line in csv.DictReader(file) if line["router"] == "2"}
        for name, figure in zip("123", theirs):
            row(start, name, figure, f"{exact[name]:.5f}", ours(f"figures.occupancy.{name}", start=start).spelled(4))


def initial_state_lru() -> None:
    """4.3.1, the hit ratio of two LRU caches"""
    ours = measure(example("initial-state-lru"))
    heading("start", "paper", "litebed")
    for start, theirs in {"own objects": "no miss, ever", "empty": "misses for good"}.items():
        row(start, theirs, ours("hit_ratio", start=start).spelled())


EXPERIMENTS = [breadcrumbs, initial_state_fifo, initial_state_lru]
