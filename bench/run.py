"""Runs the benchmarks. Each prints a Markdown table. Run nothing else meanwhile."""

import accuracy
import cluster
import growth
import models
import policies
import scale
import speed
import watching
from menu import run_chosen

if __name__ == "__main__":
    run_chosen("./dev bench", __doc__,
               {"speed": speed.BENCHMARKS, "scale": scale.BENCHMARKS, "growth": growth.BENCHMARKS,
                "accuracy": accuracy.BENCHMARKS, "cluster": cluster.BENCHMARKS, "models": models.BENCHMARKS,
                "policies": policies.BENCHMARKS, "watching": watching.BENCHMARKS},
               ["speed", "scale"])
