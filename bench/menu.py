"""The command line of a set of measurements."""

import argparse
import os
import tempfile
from typing import Callable

from harness import Skip

Suites = dict[str, list[Callable[[], None]]]


def run_chosen(command: str, description: str, suites: Suites, usual: list[str]) -> None:
    by_name = {one.__name__: one for suite in suites.values() for one in suite}
    listing = "\n".join(f"{name}: {', '.join(one.__name__ for one in suite)}" for name, suite in suites.items())
    parser = argparse.ArgumentParser(prog=command, description=description, epilog=listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"a suite or one of its parts (default: {' '.join(usual)})")
    names = parser.parse_args().names or usual
    if unknown := [name for name in names if name not in suites and name not in by_name]:
        parser.error(f"there is no {unknown[0]}; there are\n{listing}")
    for measurement in [one for name in names for one in suites.get(name) or [by_name[name]]]:
        print(f"\n## {measurement.__name__}: {' '.join(str(measurement.__doc__).split())}\n", flush=True)
        with tempfile.TemporaryDirectory(prefix="litebed-bench-") as folder:
            os.chdir(folder)
            os.environ["LITEBED_HOME"] = f"{folder}/home"
            try:
                measurement()
            except Skip as reason:
                print(f"Skipped: {reason}")
