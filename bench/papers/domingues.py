"""G. Domingues et al., "Search and Placement in Tiered Cache Networks"."""

from harness import heading, row, write
from papers import document, example, measure, optimize, predict


def random_walk() -> None:
    """equations 7 and 10, the share of walks that find the object"""
    ours, model = measure(example("random-walk")), predict(example("random-walk"))
    heading("walk", "time limit", "equation", "measured")
    for search in ["stateless", "stateful"]:
        for ttl in ["1ms", "4ms", "10ms"]:
            row(search, ttl, model("hit_ratio", search=search, ttl=ttl).spelled(4),
                ours("hit_ratio", search=search, ttl=ttl).spelled(4))


def tiers() -> None:
    """6.2. In the paper three tiers take load off the publisher and lower the delay"""
    ours, model = measure(example("tiers")), predict(example("tiers"))
    heading("tiers", "hit ratio, model", "measured", "latency (ms), model", "measured")
    for count in ["one", "three"]:
        row(count, *[sweep(metric, tiers=count).spelled(digits)
                     for metric, digits in [("hit_ratio", 3), ("mean_latency_ms", 1)] for sweep in [model, ours]])


def optimal_counters() -> None:
    """6.3, the best share of the time to hold each object"""
    job = document("random-walk")
    job["content"] = {"popularity": {"list": [0.8, 0.1, 0.002]}, "origins": 0, "service_rate": 0.1}
    job["routers"][0]["chain"][1]["hop_rate"] = 25
    large, joint = (optimize("counters", write(job), f"--budget 1 --method {method}", ttl="4ms", search="stateful")
                    for method in ["large", "joint"])
    heading("rate", "paper", "with a large time limit", "joint optimum")
    for index, (rate, theirs) in enumerate([(0.8, 0.71), (0.1, 0.25), (0.002, 0.04)], 1):
        row(rate, theirs, f"{large[index]['occupancy']:.3f}", f"{joint[index]['occupancy']:.3f}")


EXPERIMENTS = [random_walk, tiers, optimal_counters]
