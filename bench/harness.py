"""What the benchmarks share: running litebed, parts of jobs, and tables."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/litebed"
Json = Any


class Skip(Exception):
    """Something that the benchmark needs is not there."""


def named_folder(variable: str, what: str) -> Path:
    if not os.environ.get(variable):
        raise Skip(f"set ${variable} to {what}")
    return ROOT / os.environ[variable]


def public_file(name: str) -> str:
    path = named_folder("LITEBED_DATA", f"a folder that has {name}") / name
    if not path.exists():
        raise Skip(f"$LITEBED_DATA has no {name}")
    return str(path)


def rocketfuel(name: str) -> str:
    return public_file(f"rocketfuel/{name}")


def ask(*words: object) -> Json:
    done = subprocess.run([PROGRAM, *map(str, words), "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"litebed {words[0]} exited with {done.returncode}: {done.stderr}")
    return json.loads(done.stdout)


def write(job: Json) -> str:
    Path("job.json").write_text(json.dumps(job))
    return "job.json"


def run(job: Json, *flags: object) -> Json:
    """The summary of the job's first run."""
    return ask("run", write(job), "-o", "out", "--force", *flags)["runs"][0]


def cost(job: Json, *flags: object) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and the largest process's peak MiB, of the whole command."""
    # A child of this process would count Python's memory as its own.
    command = ["/usr/bin/time", "-o", "cost", "-f", "%U %S %M", str(PROGRAM), "run", write(job), "-o", "out", "--force"]
    start = time.monotonic()
    done = subprocess.run([*command, *map(str, flags)], capture_output=True, text=True, check=False)
    wall = time.monotonic() - start
    if done.returncode != 0:
        raise RuntimeError(f"litebed run exited with {done.returncode}: {done.stderr}")
    user, system, kibibytes = map(float, Path("cost").read_text().split())
    return wall, user + system, kibibytes / 1024


def log() -> str:
    return "".join(path.read_text() for path in sorted(Path("out").glob("runs/*/logs/*.log")))


def line(routers: int) -> Json:
    return {"generate": "line", "routers": routers}


def scale_free(routers: int) -> Json:
    return {"generate": "barabasi_albert", "routers": routers, "attach": 2}


def flow(to: int, bits_per_second: float, size: int, count: int) -> Json:
    return [{"use": "flow", "at": 0, "to": to, "rate": f"{bits_per_second:f}bps", "size": f"{size}B", "count": count}]


def caching(topology: Json, capacity: int, objects: int, origins: int, requests: Json) -> Json:
    return {"clock": "virtual", "topology": topology,
            "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": capacity}]}],
            "content": {"objects": objects, "size": "1kB", "popularity": {"zipf": 0.8},
                        "origins": {"top_degree": origins}},
            "requests": {"clients": "all", **requests}}


def searching(side: int, search: Json, count: int) -> Json:
    """A torus with caches and this search handler, and 500 objects at four origins."""
    job = caching({"generate": "torus", "width": side, "height": side}, 50, 500, 4, {"rate": 1, "count": count})
    job["routers"][0]["chain"].append(search)
    job["content"]["origins"] = [0, side // 2, side // 2 * side, side // 2 * (side + 1)]
    return {**job, "links": {"delay": "1ms"}}


def heading(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
