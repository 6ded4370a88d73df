"""What the live page costs a run."""

import json
import subprocess
import time
import urllib.request
from pathlib import Path
from statistics import median

from harness import PROGRAM, Json, caching, heading, row, scale_free, write


def processor_seconds(pid: int) -> float:
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def poll_as_the_page_does(running: "subprocess.Popen[bytes]") -> float:
    """Returns the share of a core that `watch` took, after the map was laid out."""
    while not Path("out/.control").exists():
        time.sleep(0.01)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen([PROGRAM, "watch", "out"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as watch:
        assert watch.stdout
        address = watch.stdout.readline().strip().replace("/?", "/state?")
        key, spent = "", []
        while running.poll() is None:
            run = json.load(opener.open(f"{address}&map={key}"))["run"]
            if run["state"] == "running" and "routers" in run:
                key = run["map_key"].replace(" ", "+")
                spent.append((time.monotonic(), processor_seconds(watch.pid)))
            time.sleep(1)
        watch.terminate()
    return (spent[-1][1] - spent[0][1]) / (spent[-1][0] - spent[0][0])


def run_once(job: Json, threads: int, watched: bool) -> tuple[Json, float]:
    command = [str(PROGRAM), "run", write(job), "-o", "out", "--force", "--threads", str(threads)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as running:
        share = poll_as_the_page_does(running) if watched else 0
    return json.loads(Path("out/summary.json").read_text())["runs"][0], share


def network(routers: int, requests: Json) -> Json:
    return {**caching(scale_free(routers), 50, 10_000, 10, requests), "links": {"delay": "5ms"}}


def watched_speed() -> None:
    """1,000 routers under the virtual clock, in 11 pairs of runs with and without a page"""
    heading("threads", "alone", "watched", "median of the pairs' ratios", "their range", "`watch` takes of a core")
    job = network(1000, {"rate": 100, "count": 10_000_000})
    for threads in (1, 2):
        alone, watched, shares = [], [], []
        for pair in range(11):
            runs = {is_watched: run_once(job, threads, is_watched) for is_watched in (pair % 2 == 0, pair % 2 == 1)}
            assert runs[True][0]["metrics"] == runs[False][0]["metrics"]
            alone.append(runs[False][0]["timing"]["run_seconds"])
            watched.append(runs[True][0]["timing"]["run_seconds"])
            shares.append(runs[True][1])
        ratios = [one / other for one, other in zip(watched, alone)]
        row(threads, f"{median(alone):.2f} s", f"{median(watched):.2f} s", f"{median(ratios):.3f}",
            f"{min(ratios):.2f} to {max(ratios):.2f}", f"{median(shares):.1%}")


def watched_lateness() -> None:
    """10,000 requests a second for 8 s under the real clock; medians of 3 runs with and 3 without a page"""
    heading("routers", "p99 lateness alone", "watched")
    for routers in (1000, 20_000):
        job = {**network(routers, {"rate": 10_000 / routers}), "clock": "real", "duration": "8s"}
        late = [[run_once(job, 1, watched)[0]["fidelity"]["lateness_p99_us"] for watched in (False, True)] for _ in range(3)]
        row(f"{routers:,}", *(f"{median(column):.0f} us" for column in zip(*late)))


BENCHMARKS = [watched_speed, watched_lateness]
