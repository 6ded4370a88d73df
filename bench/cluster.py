"""Local clusters under faults and load."""

import contextlib
import os
import random
import re
import signal
import subprocess
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

from harness import PROGRAM, Json, Skip, ask, caching, flow, heading, line, row, run, write


@contextlib.contextmanager
def agents(count: int) -> Iterator[None]:
    try:
        ask("deploy", "--local", count)
        yield
    finally:
        ask("teardown", "--discard")


def until(condition: Callable[[], object], patience: float = 60) -> float:
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > patience:
            raise TimeoutError(f"nothing happened in {patience} s")
        time.sleep(0.02)
    return time.monotonic() - start


def leaders() -> list[Json]:
    return [node for node in ask("nodes") if node["leader"] and node["state"] == "up"]


def hosts_of(job: str) -> list[str]:
    return next(list(one["hosts"]) for one in ask("jobs") if one["id"] == job)


def finish(job: str) -> Json:
    ask("wait", job)
    return ask("fetch", job, "-o", "out", "--force")["runs"][0]


def torus(width: int, height: int, seconds: float, clock: str, hosts: int) -> Json:
    job = caching({"generate": "torus", "width": width, "height": height}, 100, 10_000, 4,
                  {"rate": 20, "count": int(20 * width * height * seconds)})
    return {**job, "clock": clock, "links": {"delay": "5ms"}, "placement": {"hosts": hosts}}


def failover() -> None:
    """from killing the leader of five agents until a client sees another, ten times"""
    times = []
    with agents(5):
        for _ in range(10):
            old = leaders()[0]
            os.kill(old["pid"], signal.SIGKILL)
            times.append(until(lambda: [node for node in leaders() if node["name"] != old["name"]]))
            ask("deploy", "--local", 5)
            time.sleep(1)
    heading("median (s)", "longest (s)")
    row(f"{median(times):.2f}", f"{max(times):.2f}")


def migration() -> None:
    """draining a host that has 100 of a real-clock run's 200 routers, with caches of 100 objects, ten times"""
    with agents(3):
        job = ask("submit", write(torus(20, 10, 20, "real", 2)))["id"]
        time.sleep(8)
        for _ in range(10):
            host = hosts_of(job)[0]
            ask("drain", host)
            until(lambda: host not in hosts_of(job))
            ask("undrain", host)
            time.sleep(0.3)
        done = finish(job)
    pauses = [move["pause_ms"] for move in done["moves"]]
    heading("moves", "median pause (ms)", "longest (ms)", "failed or retried requests")
    row(len(pauses), f"{median(pauses):.1f}", f"{max(pauses):.1f}", done["metrics"]["failed"] + done["metrics"]["retries"])


def hog() -> None:
    """two agents on a core each; a program that never sleeps starts on the core that has the run"""
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise Skip("it needs two cores")
    with agents(2):
        core_of = {}
        for node, core in zip(ask("nodes"), cores):
            folder = str(Path(os.environ["LITEBED_HOME"], "agents", node["name"]))
            subprocess.run([PROGRAM, "agent", folder, "--stop"], check=True)
            subprocess.run(["taskset", "-c", str(core), PROGRAM, "agent", folder, "--detach"], check=True)
            core_of[node["name"]] = core
        job = ask("submit", write(torus(10, 10, 15, "real", 1)))["id"]
        time.sleep(3)
        host = hosts_of(job)[0]
        with subprocess.Popen(["taskset", "-c", str(core_of[host]), "sh", "-c", "while :; do :; done"]) as program:
            try:
                took = until(lambda: host not in hosts_of(job), 11)
                done = finish(job)
            finally:
                program.kill()
    heading("moved after (s)", "moves", "pause (ms)", "failed or retried requests")
    row(f"{took:.1f}", done["migrations"], f"{done['moves'][0]['pause_ms']:.1f}",
        done["metrics"]["failed"] + done["metrics"]["retries"])


def soak() -> None:
    """32 agents and 200 jobs on up to 3 hosts each; every 10 jobs an agent is killed, a third of them leaders"""
    dice = random.Random(1)
    jobs = [{**torus(6, 6, 8, "virtual", 1 + seed % 3), "seed": seed} for seed in range(200)]
    wanted = [run(job, "--threads", 1)["metrics"] for job in jobs]
    start = time.monotonic()
    with agents(32):
        names = []
        for job in jobs:
            names.append(ask("submit", write(job))["id"])
            if len(names) % 10 == 0:
                ask("deploy", "--local", 32)
                busy = [node for node in ask("nodes") if node["partitions"] > 0] or ask("nodes")
                os.kill(dice.choice(dice.random() < 1 / 3 and leaders() or busy)["pid"], signal.SIGKILL)
        until(lambda: all(job["ended"] for job in ask("jobs")), 900)
        took = time.monotonic() - start
        listed = {job["id"]: job for job in ask("jobs")}
        done = {name: finish(name) for name in names if listed.get(name, {}).get("state") == "done"}
        for name in set(names) - set(done):
            print(f"Not done: {listed.get(name, name)}\n")
    heading("kills", "jobs done", "with the metrics of a lone run", "started again", "seconds")
    row(len(names) // 10, f"{len(done)} of {len(names)}",
        sum(name in done and done[name]["metrics"] == metrics for name, metrics in zip(names, wanted)),
        sum(any("started again" in text for text in one["warnings"]) for one in done.values()), f"{took:.0f}")


def small_runs() -> None:
    """2,000 runs of ten packets: `run`, against `submit`, `wait` and `fetch` on three agents; three times"""
    job = write({"clock": "virtual", "topology": line(3), "links": {"delay": "1ms"}, "repeat": 2000,
                 "apps": flow(2, 1e6, 64, 10)})
    alone, spread = [], []
    with agents(3):
        for attempt in range(3):
            alone.append(timeit.timeit(lambda: ask("run", job, "-o", f"alone-{attempt}"), number=1))
            spread.append(timeit.timeit(lambda: ask("fetch", ask("submit", job, "--wait")["id"], "-o", f"spread-{attempt}"),
                                        number=1))
    heading("run (s)", "cluster (s)", "ratio")
    row(f"{median(alone):.1f}", f"{median(spread):.1f}", f"{median(spread) / median(alone):.1f}")


def spreading() -> None:
    """one run under the virtual clock, on one thread and over local agents; three times"""
    tree = caching({"generate": "tree", "branching": 3, "levels": 4}, 10, 10_000, 1,
                   {"clients": "leaves", "rate": 10, "count": 250_000})
    tree["content"]["origins"] = 0
    heading("case", "one thread (s)", "agents (s)", "us a window")
    for name, job, count in [("the starter job's tree, 3 agents", {**tree, "links": {"delay": "5ms"}}, 3),
                             ("a 40 x 40 torus, 16 agents", torus(40, 40, 16, "virtual", 1), 16)]:
        pairs = [(run(job, "--threads", 1)["timing"], run(job, "--agents", count)["timing"]) for _ in range(3)]
        alone, spread = (median(timing["run_seconds"] for timing in side) for side in zip(*pairs))
        row(name, f"{alone:.2f}", f"{spread:.1f}", f"{1e6 * spread / pairs[0][1]['windows']:.0f}")


def window_messages() -> None:
    """a 40 x 40 torus in ever more partitions"""
    heading("partitions", "messages a window", "if all wrote to all")
    for count in [2, 4, 8, 16, 32, 64]:
        timing = run(torus(40, 40, 1, "virtual", 1), "--threads", count)["timing"]
        row(count, timing["window_messages"] // timing["windows"], count * (count - 1))


def schedules() -> None:
    """100,000 random schedules of faults on a simulated cluster"""
    total, cores = 100_000, len(os.sched_getaffinity(0))
    shares = [f"{total * core // cores}-{total * (core + 1) // cores}" for core in range(cores)]
    start = time.monotonic()
    with ThreadPoolExecutor(cores) as pool:
        outputs = list(pool.map(lambda share: subprocess.run(
            PROGRAM.with_name("simulation"), env={**os.environ, "LITEBED_SCHEDULES": share}, capture_output=True, text=True,
            check=False).stdout, shares))
    counts = [re.findall(r"^(\d+) schedules, (\d+) runs done, (\d+) restarts, (\d+) .*, (\d+)", text, re.M)[0] for text in outputs]
    failed = sorted(set(re.findall(r"LITEBED_SCHEDULES=\S+", "".join(outputs))))
    heading("schedules", "runs done", "restarts", "from a checkpoint", "migrations", "failed schedules", "seconds")
    row(*(sum(map(int, column)) for column in zip(*counts)), " ".join(failed) or 0, f"{time.monotonic() - start:.0f}")


BENCHMARKS = [failover, migration, hog, small_runs, spreading, window_messages, soak, schedules]
