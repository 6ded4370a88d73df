"""Whether cost grows faster than the work: each case at a usual size, and at ten times it."""

import csv
from pathlib import Path
from typing import Callable

from harness import Json, ask, caching, cost, heading, row, scale_free, searching, write

Case = Callable[[int], Json]
SEARCHES: dict[str, Json] = {
    "breadcrumbs": {"timeout": "5s"}, "coordinated": {}, "directory": {}, "fin": {"radius": 1, "breadth": 2}, "hash_routing": {},
    "nearby_search": {}, "nearest_replica": {}, "neighbor_search": {}, "partition": {},
    "random_walk": {"ttl": "10ms", "hop_rate": 1000}, "scoped_flooding": {"radius": 2, "wait": "5ms"}, "shadow_requests": {}}


def measure(job: Json) -> tuple[float, float, int]:
    """Seconds, peak MiB, and the packet-hops of all runs."""
    seconds, _, peak = cost(job, "--threads", 1)
    hops = 0
    for path in Path("out").glob("runs/*/links.csv"):
        with path.open() as table:
            hops += sum(int(link["sent"]) for link in csv.DictReader(table))
    return seconds, peak, hops


def compare(cases: dict[str, Case]) -> None:
    heading("case", "usual (s)", "tenfold (s)", "time grows", "packet-hops grow", "usual (MiB)", "tenfold (MiB)")
    for name, case in cases.items():
        (small, small_peak, few_hops), (large, large_peak, many_hops) = (measure(case(times)) for times in [1, 10])
        row(name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f} x", f"{many_hops / few_hops:.1f} x",
            f"{small_peak:.0f}", f"{large_peak:.0f}")


def search_growth() -> None:
    """each search handler on a torus of 1,024 routers and of 10,000, with ten requests from each"""
    def case(name: str) -> Case:
        sides = {1: 32, 10: 100}
        return lambda times: searching(sides[times], {"use": name, **SEARCHES[name]}, 10 * sides[times] ** 2)

    compare({f"`{name}`": case(name) for name in SEARCHES})


def usual(routers: int = 1000, requests: int = 100_000, objects: int = 100_000, origins: int = 20, capacity: int = 50) -> Json:
    job = caching(scale_free(routers), capacity, objects, origins, {"rate": 1, "count": requests})
    return {**job, "links": {"delay": "5ms"}}


def pings(count: int) -> Json:
    apps = [{"name": f"p{index}", "use": "ping", "at": index % 1000, "to": (index + 1) % 1000, "count": 2} for index in range(count)]
    return {"clock": "virtual", "topology": {"generate": "ring", "routers": 1000}, "links": {"delay": "1ms"}, "apps": apps}


def with_events(count: int, change: Callable[[int], Json]) -> Json:
    events = [{"at": f"{19_000_000 // count * (index + 1)}us", "a": 0, "b": 1, **change(index)} for index in range(count)]
    return {**usual(requests=20_000, objects=10_000, origins=50), "events": events}


def bandwidth(index: int) -> Json:
    return {"bandwidth": f"{100 + index % 50}Mbps"}


def with_entries(count: int) -> Json:
    entries = [{"select": [index], "chain": [{"use": "cache", "capacity": 1 + index % 50}]} for index in range(count)]
    return {**usual(routers=10_000), "routers": entries}


def replay(rows: int) -> Json:
    Path("trace.csv").unlink(missing_ok=True)
    ask("trace", write(usual(requests=rows)), "-o", "trace.csv")
    return {**usual(), "content": {"origins": {"top_degree": 20}}, "requests": {"trace": "trace.csv"}}


def job_growth() -> None:
    """each dimension of a job, from 1,000 routers with caches of 50, 100,000 objects and 100,000 requests"""
    compare({
        "10,000 routers": lambda times: usual(routers=10_000 * times),
        "500,000 requests": lambda times: usual(requests=500_000 * times),
        "1 M objects": lambda times: usual(objects=1_000_000 * times),
        "1,000 origins, on 10,000 routers": lambda times: usual(routers=10_000, origins=1000 * times),
        "a capacity of 1,000": lambda times: usual(requests=1_000_000, capacity=1000 * times),
        "1,000 entries in `routers`": lambda times: with_entries(1000 * times),
        "2,000 applications": lambda times: pings(2000 * times),
        "10,000 events that change a bandwidth": lambda times: with_events(10_000 * times, bandwidth),
        "1,000 events that change routes": lambda times: with_events(1000 * times, lambda index: {"state": ["down", "up"][index % 2]}),
        "a trace of 200,000 rows": lambda times: replay(200_000 * times),
        "100 runs": lambda times: {**usual(routers=100, requests=1000, objects=1000), "repeat": 100 * times}})


BENCHMARKS = [search_growth, job_growth]
