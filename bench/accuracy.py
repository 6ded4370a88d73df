"""Links under the real clock, read from the wall clock.

LiteLab's figures are tables 3.1 to 3.3 of L. Wang, "Content, Topology and Cooperation in In-network Caching".
"""

import math
import re
from statistics import median

from harness import Json, cost, flow, heading, line, log, row, run

# kbit/s, bytes: the kbit/s observed
LITELAB_BANDWIDTH = {(56, 64): 55.77, (56, 1518): 57.62, (384, 64): 382.56, (384, 1518): 387.96, (1544, 64): 1539.23,
                     (1544, 1518): 1546.32, (10_000, 1518): 9988, (45_000, 1518): 44_947}
# ms one way, bytes: the round trip observed
LITELAB_DELAY = {(0, 64): 0.190, (0, 1518): 0.221, (5, 64): 10.200, (5, 1518): 10.230, (10, 64): 20.212,
                 (10, 1518): 20.185, (50, 64): 100.209, (50, 1518): 100.218, (300, 64): 600.189, (300, 1518): 600.273}
# percent, bytes: the percentage observed
LITELAB_LOSS = {(0.8, 64): 0.802, (0.8, 1518): 0.798, (2.5, 64): 2.51, (2.5, 1518): 2.52, (12, 64): 11.98,
                (12, 1518): 11.97}


def bandwidth() -> None:
    """a flow that offers half as much again as the link takes, for about 3 s"""
    heading("kbit/s", "packet (B)", "LiteLab's error", "litebed's kbit/s", "litebed's error")
    for rate, size in [*LITELAB_BANDWIDTH, (1_000_000, 1518)]:
        count = max(15, 3000 * rate // (8 * size))
        job = {"topology": line(2), "links": {"bandwidth": f"{rate}kbps"}, "apps": flow(1, 1500 * rate, size, count)}
        seen = run(job)["apps"]["flow"]["goodput_bps"] / 1000
        theirs = LITELAB_BANDWIDTH.get((rate, size))
        row(f"{rate:,}", size, f"{abs(theirs / rate - 1):.2%}" if theirs else "", f"{seen:,.3f}",
            f"{abs(seen / rate - 1):.4%}")


def round_trip_errors(delay: float, size: int, hops: int, *flags: object) -> str:
    ping = {"use": "ping", "at": 0, "to": hops, "count": 200, "interval": "7ms", "size": f"{size}B"}
    seen = run({"topology": line(hops + 1), "links": {"delay": f"{delay}ms"}, "apps": [ping]}, *flags)["apps"]["ping"]
    return " / ".join(f"{1000 * (seen[key] - 2 * hops * delay):+.1f}" for key in ["rtt_median_ms", "rtt_p99_ms"])


def delay() -> None:
    """the round trip's error in us, over 200 pings; litebed's is the median / p99"""
    heading("one way (ms)", "packet (B)", "LiteLab's mean", "one host", "two agents")
    for (one_way, size), theirs in LITELAB_DELAY.items():
        row(one_way, size, f"{1000 * (theirs - 2 * one_way):+.0f}", round_trip_errors(one_way, size, 1),
            round_trip_errors(one_way, size, 1, "--agents", 2))
    row("20 hops of 1", 64, "", round_trip_errors(1, 64, 20), round_trip_errors(1, 64, 20, "--agents", 2))


def loss() -> None:
    """of 1,000,000 packets, each row with its own seed"""
    count = 1_000_000
    heading("loss", "packet (B)", "LiteLab", "litebed", "95% binomial interval")
    for seed, ((percent, size), theirs) in enumerate(LITELAB_LOSS.items(), 1):
        job = {"seed": seed, "topology": line(2), "links": {"loss": f"{percent}%"},
               "apps": flow(1, 8e6 * size, size, count)}
        seen = 100 * (1 - run(job)["apps"]["flow"]["received"] / count)
        margin = 1.96 * math.sqrt(percent * (100 - percent) / count)
        row(f"{percent}%", size, f"{theirs}%", f"{seen:.3f}%", f"{percent - margin:.3f} to {percent + margin:.3f}%")


def output_of(command: str, link: Json, flags: list[object]) -> str:
    apps = [{"name": "server", "use": "exec", "at": 1, "command": ["iperf3", "-s"], "background": True},
            {"name": "client", "use": "exec", "at": 0, "start": "300ms", "command": command.split()}]
    run({"topology": line(2), "links": link, "apps": apps}, *flags)
    return "\n".join(text for text in log().splitlines() if " client: " in text)


def witnesses() -> None:
    """what unmodified programs saw"""
    heading("program", "link", "expected", "one host", "two agents")
    both: list[list[object]] = [[], ["--agents", 2]]
    for one_way in [5, 50]:
        outputs = [output_of("ping -c 100 -i 0.02 router-1", {"delay": f"{one_way}ms"}, flags) for flags in both]
        trips = [median(map(float, re.findall(r"time=([\d.]+)", output))) for output in outputs]
        means = [re.findall(r"mdev = ([\d.]+)/([\d.]+)", output)[0][1] for output in outputs]
        row("ping, mean and median", f"{one_way} ms", f"{2 * one_way} ms",
            *[f"{mean} and {trip:g} ms" for mean, trip in zip(means, trips)])
    for rate in [10, 100]:
        link = {"delay": "5ms", "bandwidth": f"{rate}Mbps", "queue": {"packets": 10 * rate}}
        outputs = [output_of("iperf3 -c router-1 -t 5 -O 2 -f k -C cubic", link, flags) for flags in both]
        # TCP with timestamps carries 1448 of each packet's 1500 bytes.
        row("iperf3, TCP", f"{rate} Mbit/s", f"{rate * 1448 / 1500:.2f} Mbit/s",
            *[f"{float(re.findall(r'([0-9.]+) Kbits/sec.*receiver', text)[0]) / 1000:.2f} Mbit/s" for text in outputs])
    lossy = {"delay": "5ms", "overrides": [{"from": 0, "to": 1, "loss": "2.5%"}]}
    outputs = [output_of("iperf3 -c router-1 -t 5 -u -b 40M -l 1000 -w 400K", lossy, flags) for flags in both]
    counts = [re.findall(r"(\d+)/(\d+) .*receiver", output)[0] for output in outputs]
    row("iperf3, UDP", "2.5% loss", "2.31 to 2.69%", *[f"{int(lost) / int(sent):.2%}" for lost, sent in counts])


def idle() -> None:
    """processor time of a run in which little happens, as a share of one core, over 10 s"""
    job = {"topology": line(8), "links": {"delay": "5ms"},
           "apps": [{"use": "ping", "at": 0, "to": 7, "count": 11, "interval": "1s"}]}
    heading("options", "share of a core")
    for flags in ["--threads 1", "--threads 2", "--threads 8", "--agents 2"]:
        wall, processor, _ = cost(job, *flags.split())
        row(f"`{flags}`", f"{processor / wall:.1%}")


BENCHMARKS = [bandwidth, delay, loss, witnesses, idle]
