"""L. Wang, "Content, Topology and Cooperation in In-network Caching": chapters 4, 7 and 9."""

from harness import ask, caching, heading, row, write
from papers import example, isp, measure, optimize

STRATEGIES = ["ALL", "Cachedbit", "NbSA", "NbSC"]


def neighbor_search() -> None:
    """4.3, the hit ratio. In the paper it rises from left to right, and NbSC gains up to 50% over ALL"""
    heading("map", "capacity", *STRATEGIES, "NbSC over ALL")
    for name in ["Sprint", "AT&T"]:
        ours = measure(example("neighbor-search"), map=isp(name))
        for capacity in [128, 512, 1024]:
            hits = [ours("hit_ratio", capacity=capacity, strategy=strategy) for strategy in STRATEGIES]
            row(name, capacity, *[one.spelled() for one in hits], f"{hits[-1].mean / hits[0].mean - 1:+.0%}")


def search_readings() -> None:
    """4.3, the hit ratio on Sprint with a capacity of 128, under other readings of the set-up"""
    heading("origin's router searches", "copy next to the client", *STRATEGIES)
    for searches, copies in [("true", "false"), ("false", "true"), ("false", "false")]:
        ours = measure(example("neighbor-search"), map=isp("Sprint"), capacity=128, search_at_origin=searches,
                       copy_at_edge=copies)
        row(searches, copies, *[ours("hit_ratio", strategy=strategy).spelled() for strategy in STRATEGIES])


def search_settings() -> None:
    """4.3, NbSC by radius and by false positives"""
    heading("map", "capacity", "radius", "false positives", "hit ratio", "paper's footprint reduction",
            "response retraces", "takes the route")
    for name, capacity, radius, rate, theirs in [
        ("AT&T", 512, 1, "0.1%", "0.40"), ("AT&T", 512, 1, "5%", "0.24"), ("Sprint", 128, 1, "1%", ""),
        ("Sprint", 128, 2, "1%", "about the same"), ("Sprint", 128, 3, "1%", "less"),
    ]:
        ours = [measure(example("neighbor-search"), map=isp(name), capacity=capacity, radius=radius,
                        false_positives=rate, strategy="NbSC", download=way) for way in ["query", "shortest"]]
        row(name, capacity, radius, rate, ours[0]("hit_ratio").spelled(), theirs,
            *[one("footprint_reduction").spelled() for one in ours])


def cooperation() -> None:
    """7, optimal (K, r) placements on a tree. In the paper wider search raises hits and costs footprint"""
    job = caching({"generate": "tree", "branching": 2, "levels": 4}, 4, 100, 1, {"rate": 1, "count": 1000})
    job["content"]["origins"] = 0
    job["requests"]["clients"] = "leaves"
    heading("copies", "radius", "byte hit ratio", "footprint reduction", "coupling factor", "on the frontier", "gap")
    for found in optimize("placement", write(job), "--copies 1,15 --radius 0,1,3"):
        row(found["copies"], found["radius"],
            *["" if found[key] is None else f"{found[key]:.3f}"
              for key in ["byte_hit_ratio", "footprint_reduction", "coupling_factor"]],
            "yes" if found["frontier"] else "no", f"{found['gap']:.2%}")


def fin() -> None:
    """9.8, on Sprint"""
    ours = measure(example("fin"), map=isp("Sprint"))
    heading("strategy", "paper's byte hit ratio", "litebed's", "paper's footprint reduction", "litebed's")
    for strategy, hits, footprint in [("LRU", "the least", ""), ("NS1", "", "above NS4's"),
                                      ("NS4", "above NS1's", "under 0.40"), ("FIN", "16% above NS4's", "0.47")]:
        row(strategy, hits, ours("byte_hit_ratio", strategy=strategy).spelled(), footprint,
            ours("footprint_reduction", strategy=strategy).spelled())
    print()
    heading("FIN's mean", "paper", "litebed")
    for figure, theirs in [("radius", "1.50 to 1.83"), ("gain", ""), ("rounds_to_converge", "")]:
        row(figure.replace("_", " "), theirs, ours(f"figures.fin.{figure}", strategy="FIN").spelled(2))


def nash() -> None:
    """9.4, a router's mean gain over caching alone, on a ring of 10 with 3 of 30 objects each"""
    job = caching({"generate": "ring", "routers": 10}, 3, 30, 1, {"rate": 1, "warmup": 4000, "count": 1000})
    job["links"] = {"delay": "1ms"}
    heading("radius", "Nash optimum", "its gap", "FIN, settling for 60 rounds", "for 1,000")
    for radius in [1, 2]:
        (best,) = optimize("nash", write(job), f"--radius {radius} --time-limit 20s")
        chain = [*job["routers"][0]["chain"], {"use": "fin", "radius": radius, "settling": "$rounds"}]
        ours = measure(write({**job, "routers": [{"select": "all", "chain": chain}], "repeat": 20,
                              "sweep": {"rounds": [60, 1000]}}))
        row(radius, f"{best['mean_gain']:.3f}", f"{best['gap']:.1%}",
            *[ours("figures.fin.gain", rounds=rounds).spelled() for rounds in [60, 1000]])


def overhead() -> None:
    """table 9.1, by what factor the overhead of collaboration grows with the radius"""
    heading("map", "paper", "litebed")
    for name, theirs in {"Sprint": 5.32, "AT&T": 4.12, "NTT": 4.51}.items():
        routers = ask("topo", isp(name))["routers_at_distance"]
        row(name, theirs, f"{routers[2] / routers[1]:.2f}")


EXPERIMENTS = [neighbor_search, search_readings, search_settings, cooperation, fin, nash, overhead]
