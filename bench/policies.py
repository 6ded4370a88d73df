"""Every replacement policy that libCacheSim has too, beside it on the same requests."""

import itertools
import random
import re
import struct
import subprocess
from pathlib import Path
from typing import Callable

from harness import Json, ask, heading, line, named_folder, row, write

REQUESTS = 100_000
OBJECTS = 10_000
# Ours, and libCacheSim's name and parameters for the same.
POLICIES = {"lru": ["lru"], "fifo": ["fifo"], "clock": ["clock"], "sieve": ["sieve"], "lfu": ["lfu"], "lfu_da": ["lfuda"],
            "gdsf": ["gdsf"], "arc": ["arc"], "s3_fifo": ["s3fifo"], "two_q": ["twoq"], "lirs": ["lirs"],
            "slru": ["slru", "-e", "n-seg=2"], "w_tiny_lfu": ["wtinyLFU"], "hyperbolic": ["hyperbolic"],
            "random": ["random"], "belady": ["belady"]}
Trace = list[tuple[int, int]]


def zipf(draws: random.Random, objects: int = OBJECTS, requests: int = REQUESTS) -> list[int]:
    weights = itertools.accumulate(rank ** -0.9 for rank in range(1, objects + 1))
    return draws.choices(range(objects), cum_weights=list(weights), k=requests)


def sized(objects: list[int], size: Callable[[random.Random], float]) -> Trace:
    sizes = {name: max(1, round(size(random.Random(name)))) for name in set(objects)}
    return [(name, sizes[name]) for name in objects]


def traces() -> dict[str, Trace]:
    """Scans take every fifth block of 2,000 requests. Loops over 1,500 objects take every other one."""
    def ordinary(draws: random.Random) -> float:
        return draws.uniform(500, 1500)

    popular = zipf(random.Random(1))
    scans = [OBJECTS + at if at // 2000 % 5 == 4 else name for at, name in enumerate(popular)]
    loops = [OBJECTS + at % 1500 if at // 2000 % 2 else name for at, name in enumerate(popular)]
    return {"scans": sized(scans, ordinary), "loops": sized(loops, ordinary),
            "large": sized(popular, lambda draws: min(3e6, draws.lognormvariate(6, 2.2)))}


def save(trace: Trace) -> None:
    """Both read this format, and libCacheSim's belady wants its name in the file's."""
    following: dict[int, int] = {}
    records = []
    for at, (name, size) in reversed(list(enumerate(trace))):
        records.append(struct.pack("<IQIq", at, name + 1, size, following.get(name, -1)))
        following[name] = at + 1
    Path("trace.oracleGeneral").write_bytes(b"".join(reversed(records)))


def replay_job(policy: str, capacity: Json) -> Json:
    return {"clock": "virtual", "topology": line(1), "content": {"origins": [0]},
            "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": capacity, "policy": policy}]}],
            "requests": {"trace": "trace.oracleGeneral", "format": "oracle_general"}}


def ours(capacity: Json) -> list[float]:
    job = {**replay_job("$policy", capacity), "sweep": {"policy": list(POLICIES)}}
    return [one["metrics"]["miss_ratio"] for one in ask("run", write(job), "-o", "out", "--force")["runs"]]


def cachesim() -> Path:
    return named_folder("LITEBED_CACHESIM", "the folder with libCacheSim's cachesim") / "cachesim"


def theirs(program: Path, policy: list[str], room: int, by_bytes: bool) -> float | None:
    """None if it crashes or hangs."""
    command = [str(program), "trace.oracleGeneral", "oracleGeneral", policy[0], str(room), *policy[1:],
               "--ignore-obj-size", "0" if by_bytes else "1"]
    try:
        found = re.search(r"miss ratio ([0-9.]+)", subprocess.run(command, capture_output=True, text=True, timeout=30, check=False).stdout)
    except subprocess.TimeoutExpired:
        return None
    return float(found[1]) if found else None


def policy_agreement() -> None:
    """our miss ratio minus libCacheSim's, for a cache of 1,000 objects or of 1 MB"""
    program = cachesim()
    columns: dict[str, list[str]] = {}
    for name, trace in traces().items():
        save(trace)
        for room, by_bytes in [(1000, False), (1_000_000, True)]:
            pairs = zip(ours(f"{room}B" if by_bytes else room), (theirs(program, policy, room, by_bytes) for policy in POLICIES.values()))
            columns[f"{name}, {'bytes' if by_bytes else 'objects'}"] = [
                "fails" if peer is None else "0" if abs(own - peer) < 1e-4 else f"{own - peer:+.4f}" for own, peer in pairs]
    heading("policy", *columns)
    for policy, *cells in zip(POLICIES, *columns.values()):
        row(f"`{policy}`", *cells)


BENCHMARKS = [policy_agreement]
