"""Checks the layout of the tree that is given as the argument, or of this one.

- A file includes no folder that comes after its own in LAYERS, so no two folders depend on each other.
- tests/ mirrors the source: tests/PATH/NAME_test.cpp or NAME_system.cpp tests PATH/NAME.*, or if NAME is that of
  the folder, PATH as a whole.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Every folder that holds source files. A file may include those of its own folder and of the folders before it.
LAYERS = """
io io/system io/text io/log io/command
solver
srouter/include/litebed srouter/statistics srouter/network srouter/routing srouter/events srouter/engine
srouter/consumer srouter/partition srouter/clock
handlers handlers/routing handlers/cache handlers/admission handlers/replacement handlers/search handlers/fin
handlers/queue handlers/redundancy handlers/mobility handlers/apps handlers/apps/exec
jobs/settings jobs/topology jobs/topology/formats jobs/workload/formats jobs/workload
jobs/plugins jobs/spec jobs jobs/inspection
results/format results/metrics results/run results/sweep results/study results/report
runner/partitioning runner/live runner
models models/optimize
leader/hosts leader/ledger leader/mapping leader
agent/protocol agent/state agent/client agent/worker agent/daemon agent/watch
deploy
python/bridge
cli cli/commands
""".split()

TOP_FOLDERS = list(dict.fromkeys(layer.split("/")[0] for layer in LAYERS))
INCLUDE = re.compile(r'^\s*#\s*include\s*(?:"([^"]+)"|<(litebed/[^>]+)>)', re.MULTILINE)


def sources(root: Path) -> list[Path]:
    found = [path.relative_to(root) for folder in TOP_FOLDERS for path in (root / folder).rglob("*.[ch]pp")]
    return sorted(path for path in found if not path.is_relative_to("jobs/examples"))


def wrong_includes(root: Path, source: Path) -> list[str]:
    own = str(source.parent)
    if own not in LAYERS:
        return [f"{source}: its folder is not in LAYERS of cmake/check_layout.py"]
    allowed = LAYERS[:LAYERS.index(own) + 1]
    headers = [Path(quoted or f"srouter/include/{sdk}") for quoted, sdk in INCLUDE.findall((root / source).read_text())]
    return [f"{source}: includes {header}, whose folder does not come before {own} in LAYERS"
            for header in headers if str(header.parent) not in allowed]


def misplaced_tests(root: Path) -> list[str]:
    faults = []
    for path in sorted([*root.glob("tests/**/*_test.cpp"), *root.glob("tests/**/*_system.cpp")]):
        test = path.relative_to(root / "tests")
        folder, name = root / test.parent, test.stem.rpartition("_")[0]
        # The golden tests span all folders.
        if not (any(folder.glob(f"{name}.*")) or (folder.is_dir() and folder.name == name) or name == "golden"):
            faults.append(f"tests/{test}: there is no {test.parent / name}.* for it to test")
    return faults


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT
    faults = [fault for source in sources(root) for fault in wrong_includes(root, source)] + misplaced_tests(root)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
