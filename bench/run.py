"""Runs the benchmarks. Each prints a Markdown table. Run nothing else meanwhile."""

import argparse
import os
import tempfile

import accuracy
import cluster
import scale
import speed
from harness import Skip

SUITES = {"speed": speed.BENCHMARKS, "scale": scale.BENCHMARKS, "accuracy": accuracy.BENCHMARKS,
          "cluster": cluster.BENCHMARKS}
BY_NAME = {benchmark.__name__: benchmark for suite in SUITES.values() for benchmark in suite}


def main() -> None:
    listing = "\n".join(f"{name}: {', '.join(one.__name__ for one in suite)}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__, epilog=listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a suite or a benchmark (default: speed scale)")
    names = parser.parse_args().names or ["speed", "scale"]
    if unknown := [name for name in names if name not in SUITES and name not in BY_NAME]:
        parser.error(f"there is no {unknown[0]}; there are\n{listing}")
    for benchmark in [one for name in names for one in SUITES.get(name) or [BY_NAME[name]]]:
        print(f"\n## {benchmark.__name__}: {benchmark.__doc__}\n", flush=True)
        with tempfile.TemporaryDirectory(prefix="litebed-bench-") as folder:
            os.chdir(folder)
            os.environ["LITEBED_HOME"] = f"{folder}/home"
            try:
                benchmark()
            except Skip as reason:
                print(f"Skipped: {reason}")


if __name__ == "__main__":
    main()
