"""Rates, each beside its peer. A figure is the median of several runs, taken in turn with the peer's."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from functools import partial
from statistics import median
from typing import Callable

import policies
from harness import ROOT, Json, Skip, ask, caching, cost, flow, heading, line, named_folder, rocketfuel, row, run

ROUNDS = 5


def icarus(warmup: int, count: int) -> Json:
    checkout = named_folder("LITEBED_ICARUS", "a checkout of Icarus")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(checkout), os.environ.get("PYTHONPATH", "")])}
    command = [os.environ.get("LITEBED_ICARUS_PYTHON", sys.executable), str(ROOT / "bench/peers/icarus_sprint.py")]
    return json.loads(subprocess.check_output([*command, str(warmup), str(count)], env=environment))


def sprint_job(count: int) -> Json:
    job = caching({"file": rocketfuel("1239.latencies.intra")}, 100, 100_000, 31,
                  {"rate": 10, "warmup": 200_000, "count": count})
    return {**job, "routing": {"metric": "delay"}}


def sprint_in_python(policy: str, *handlers: str) -> Json:
    job: Json = {**sprint_job(600_000), "plugins": str(ROOT / "bench/plugins")}
    job["routers"][0]["chain"][0]["policy"] = policy
    job["routers"][0]["chain"][:0] = [{"use": handler} for handler in handlers]
    return job


def sprint() -> None:
    """LRU everywhere on Rocketfuel 1239, 800,000 requests, one thread"""
    jobs = {"litebed": sprint_job(600_000), "with LRU in Python": sprint_in_python("python_lru"),
            "with a handler in Python before every cache": sprint_in_python("lru", "python_meter")}
    ours: dict[str, list[Json]] = {name: [] for name in jobs}
    theirs = []
    for _ in range(3):
        for name, job in [*jobs.items()] * 3:
            ours[name].append(run(job, "--threads", 1))
        try:
            theirs.append(icarus(200_000, 600_000))
        except Skip as reason:
            print(f"Icarus is skipped: {reason}\n")
            break
    peer = 800_000 / median(one["seconds"] for one in theirs) if theirs else None
    heading("", "requests a second", "hit ratio", "times Icarus")
    for name, runs in ours.items():
        rate = 800_000 / median(one["timing"]["run_seconds"] for one in runs)
        row(name, f"{rate:,.0f}", f"{runs[0]['metrics']['hit_ratio']:.4f}", f"{rate / peer:.1f}" if peer else "")
    if peer:
        row("Icarus", f"{peer:,.0f}", f"{theirs[0]['hit_ratio']:.4f}", "")


def timed(command: Callable[[], Json]) -> tuple[float, Json]:
    shutil.rmtree("out", ignore_errors=True)
    start = time.monotonic()
    answer = command()
    return time.monotonic() - start, answer


def one_cache() -> None:
    """the whole command: a cache of 100,000, and an oracleGeneral trace of 5 M requests for 1 M objects, Zipf 0.9"""
    draws = random.Random(1)
    names = draws.sample(range(1_000_000), 1_000_000)
    policies.save([(names[rank], 1000) for rank in policies.zipf(draws, 1_000_000, 5_000_000)])
    program = None
    try:
        program = policies.cachesim()
    except Skip as reason:
        print(f"libCacheSim is skipped: {reason}\n")
    heading("policy", "litebed (s)", "miss ratio", "libCacheSim (s)", "miss ratio", "litebed is")
    for policy in ["lru", "s3_fifo"]:
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(timed(lambda: run(policies.replay_job(policy, 100_000))["metrics"]["miss_ratio"]))
            if program:
                theirs.append(timed(partial(policies.theirs, program, policies.POLICIES[policy], 100_000, False)))
        own, peer = (median(seconds for seconds, _ in runs) if runs else 0 for runs in [ours, theirs])
        row(f"`{policy}`", f"{own:.2f}", f"{ours[0][1]:.4f}",
            *([f"{peer:.2f}", theirs[0][1], f"{peer / own:.2f} x"] if theirs else [""] * 3))
    curves = [timed(lambda: ask("trace", "trace.oracleGeneral", "--curve", "all")) for _ in range(ROUNDS)]
    row("LRU's whole curve", f"{median(seconds for seconds, _ in curves):.2f}", *[""] * 4)


def line_job(clock: str, packets_per_second: float, count: int) -> Json:
    return {"clock": clock, "topology": line(11), "links": {"delay": "1ms", "bandwidth": "10Gbps"},
            "apps": flow(10, packets_per_second * 512, 64, count)}


def forwarding() -> None:
    """64 B packets over a line of 11 routers, 100,000 a second, one thread"""
    libraries = [f"-lns3-{name}" for name in ["core", "network", "internet", "point-to-point", "applications"]]
    subprocess.run(["g++", "-std=c++17", "-O2", str(ROOT / "bench/peers/ns3_line.cpp"), "-o", "ns3", *libraries], check=True)
    ours, theirs = [], []
    for _ in range(ROUNDS):
        done = run(line_job("virtual", 100_000, 2_000_000), "--threads", 1)
        ours.append(done["metrics"]["packet_hops"] / done["timing"]["run_seconds"])
        received, seconds = subprocess.check_output(["./ns3", "100000"]).split()
        theirs.append(10 * int(received) / float(seconds))
    heading("", "packet-hops a second", "litebed is")
    row("litebed", f"{median(ours):,.0f}", "")
    row("ns-3", f"{median(theirs):,.0f}", f"{median(ours) / median(theirs):.1f} x")


def real_clock() -> None:
    """the same line under the real clock, on one core, 3 s a run"""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    heading("packet-hops a second", "runs that were ok", "p99 lateness (us)")
    for millions in [1, 2, 4, 6, 8, 12, 16]:
        runs = [run(line_job("real", millions * 1e5, millions * 300_000), "--threads", 1)["fidelity"] for _ in range(3)]
        good = sum(one["verdict"] == "ok" for one in runs)
        row(f"{millions} M", f"{good} of 3", f"{median(one['lateness_p99_us'] for one in runs):.0f}")
        if good == 0:
            break
    os.sched_setaffinity(0, cores)


def two_agents() -> None:
    """64 B packets over a 5 ms link between two agents, encrypted, real clock, 4 s a run"""
    heading("packets a second", "lost in 3 runs", "runs that were ok", "p99 lateness (us)")
    for rate in [500_000, 1_000_000]:
        job = {"topology": line(2), "links": {"delay": "5ms"}, "apps": flow(1, rate * 512, 64, 4 * rate)}
        runs = [run(job, "--agents", 2) for _ in range(3)]
        row(f"{rate:,}", sum(4 * rate - one["apps"]["flow"]["received"] for one in runs),
            f"{sum(one['fidelity']['verdict'] == 'ok' for one in runs)} of 3",
            f"{median(one['fidelity']['lateness_p99_us'] for one in runs):.0f}")


def two_cores() -> None:
    """the whole command, on two threads and on one"""
    busy = caching({"generate": "torus", "width": 60, "height": 60}, 50, 100_000, 1, {"rate": 100, "count": 1_000_000})
    busy["content"]["origins"] = {"random": 64}
    busy["links"] = {"delay": "5ms"}
    sweep = caching({"generate": "torus", "width": 10, "height": 10}, 100, 100_000, 4, {"rate": 10, "count": 1_000_000})
    sweep.update(links={"delay": "5ms"}, repeat=8)
    compare_threads({"one run: 60 x 60 torus, 1 M requests": busy, "a sweep: 8 runs of 1 M requests": sweep})


def python_sweep() -> None:
    """the whole command, on two threads and on one"""
    compare_threads({"4 runs of sprint with LRU in Python": {**sprint_in_python("python_lru"), "repeat": 4}})


def compare_threads(jobs: dict[str, Json]) -> None:
    heading("case", "one thread (s)", "two threads (s)", "speed-up")
    for name, job in jobs.items():
        pairs = [[cost(job, "--threads", threads)[0] for threads in [1, 2]] for _ in range(ROUNDS)]
        one, two = (median(times) for times in zip(*pairs))
        row(name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f} x")


BENCHMARKS = [sprint, one_cache, forwarding, real_clock, two_agents, two_cores, python_sweep]
