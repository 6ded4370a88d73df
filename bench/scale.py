"""Large networks: time and memory of the whole command, results included."""

import json
import timeit
from pathlib import Path
from statistics import median

from growth import bandwidth, pings, usual, with_events
from harness import Json, ask, caching, cost, flow, heading, line, rocketfuel, row, run, scale_free, searching, write


def large(routers: int, requests: int) -> Json:
    return usual(routers, requests, objects=1_000_000)


def routes() -> None:
    """building Rocketfuel 2914 r0 with a route from every router to every other"""
    heading("routing", "set-up and run (s)")
    for use in ["otf", "sym"]:
        # Every router is the origin of one object, so every table is built.
        job = {"clock": "virtual", "topology": {"file": rocketfuel("2914.r0.cch")}, "routing": {"use": use},
               "content": {"objects": 1000, "popularity": {"zipf": 0}, "origins": "all"},
               "requests": {"rate": 1, "count": 1}}
        timings = [run(job, "--threads", 1)["timing"] for _ in range(5)]
        row(use, f"{median(timing['setup_seconds'] + timing['run_seconds'] for timing in timings):.3f}")


def memory() -> None:
    """the whole command on one thread, beside the memory that `litebed check` expects"""
    forwarding = {"clock": "virtual", "topology": scale_free(1_000_000), "links": {"delay": "5ms"},
                  "apps": flow(999_999, 1e8, 64, 1_000_000)}
    heading("case", "seconds", "peak MiB", "expected MiB")
    for name, job in [("10,000 routers with caches, 1 M requests", large(10_000, 1_000_000)),
                      ("10,000 routers with caches, 10 M requests", large(10_000, 10_000_000)),
                      ("100,000 routers with caches, 1 M requests", large(100_000, 1_000_000)),
                      ("1 M routers with caches, 2 M requests", large(1_000_000, 2_000_000)),
                      ("1 M routers, forwarding 1 M packets", forwarding),
                      ("20,000 routers, each an origin, 200,000 requests", usual(20_000, 200_000, origins=20_000)),
                      ("1,000,000,000 objects, 100 routers, 3 M requests", usual(100, 3_000_000, 1_000_000_000, 5)),
                      *[(f"`{use}` on a 100 x 100 torus, 2,500 requests", searching(100, {"use": use}, 2500))
                        for use in ["nearest_replica", "hash_routing", "neighbor_search"]],
                      ("20,000 applications", pings(20_000)),
                      ("100,000 events that change no route", with_events(100_000, bandwidth))]:
        wall, _, peak = cost(job, "--threads", 1)
        expected = ask("check", write(job))["points"][0]["memory_bytes"] / 2 ** 20
        row(name, f"{wall:.1f}", f"{peak:.0f}", f"{expected:.0f}")


def mapping() -> None:
    """onto 256 hosts of one core"""
    hosts = [{"name": f"h{index}", "cpu": 1, "memory": "32GB", "load": 0.01 + index * 37 % 256 / 256}
             for index in range(256)]
    Path("hosts.json").write_text(json.dumps(hosts))
    heading("case", "hosts used", "links cut", "seconds")
    for name, topology, cpu, method in [
        ("a line of 800 routers", line(800), 0.0125, "groups"),
        ("the same, router by router", line(800), 0.0125, "routers"),
        ("a torus of 100,000", {"generate": "torus", "width": 400, "height": 250}, 0.002, "groups"),
        ("Barabasi-Albert, 100,000", scale_free(100_000), 0.002, "groups"),
    ]:
        job = {"topology": topology, "links": {"delay": "1ms"}, "duration": "1s", "resources": {"cpu": cpu},
               "placement": {"method": method}}
        plans = [ask("map", write(job), "--hosts", "hosts.json") for _ in range(3)]
        row(name, len(set(plans[0]["routers"].values())), plans[0]["cut_links"],
            f"{median(plan['solve_seconds'] for plan in plans):.3f}")


def trace_reading() -> None:
    """5 M rows of time, client, object and size, through the whole of `litebed trace`"""
    heading("distinct objects", "rows a second")
    for objects in [100_000, 1_000_000]:
        Path("trace.csv").unlink(missing_ok=True)
        job = caching(line(100), 1, objects, 1, {"rate": 100, "count": 5_000_000})
        distinct = ask("trace", write(job), "-o", "trace.csv")["objects"]
        seconds = median(timeit.repeat(lambda: ask("trace", "trace.csv"), number=1, repeat=5))
        row(f"{distinct:,}", f"{5e6 / seconds:,.0f}")


def report() -> None:
    """`litebed report` on large results"""
    sweep = caching(line(10), 10, 1000, 1, {"rate": 1, "count": 1000})
    sweep["routers"][0]["chain"][0].update(capacity="$capacity", policy="$policy")
    sweep.update(sweep={"capacity": list(range(1, 51)), "policy": ["lru", "fifo", "random", "lfu"]}, repeat=5)
    heading("results", "seconds", "kB")
    for name, job in [("100,000 routers", large(100_000, 1_000_000)), ("1,000 runs", sweep)]:
        run(job)
        seconds = median(timeit.repeat(lambda: ask("report", "out"), number=1, repeat=3))
        row(name, f"{seconds:.2f}", Path("out/report.html").stat().st_size // 1000)


BENCHMARKS = [routes, memory, mapping, trace_reading, report]
