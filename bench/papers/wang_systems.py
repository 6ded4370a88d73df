"""L. Wang, "Content, Topology and Cooperation in In-network Caching": 4.4, and chapters 5, 6 and 8."""

from harness import heading, row, write
from papers import document, example, isp, measure, optimize


def greedy_stretch() -> None:
    """table 5.2, the stretch of greedy routes"""
    heading("map", "paper, random tree", "litebed", "paper, maximum weight", "litebed", "litebed, breadth first")
    for name, (drawn, heaviest) in {"Exodus": (1.384, 1.212), "Sprint": (1.375, 1.185), "AT&T": (1.271, 1.128),
                                    "NTT": (1.320, 1.150)}.items():
        sweep = measure(example("mobiccn/stretch.json"), map=isp(name))
        ours = [sweep("apps.lookups.stretch", tree=tree).spelled() for tree in ["random", "max_weight", "breadth_first"]]
        row(name, f"{drawn:.3f}", ours[0], f"{heaviest:.3f}", *ours[1:])


def mobility() -> None:
    """5.3 and 5.4, a call on AT&T whose two ends move at once"""
    ours = measure(example("mobiccn"), map=isp("AT&T"), moving="both")
    heading("scheme", "paper's hand-off (ms)", "litebed's", "recovered", "latency (ms)", "paper's stretch", "litebed's")
    for scheme, delay, stretch in [("MobiCCN", "163 and 173", "1.13"), ("interest forwarding", "188", "higher"),
                                   ("rendezvous point", "", ""), ("indirection point", "", ""),
                                   ("sender-driven", "fails", "")]:
        found = {key: ours(f"apps.call.{key}", scheme=scheme)
                 for key in ["handoff_delay_ms", "recovered", "handoffs", "latency_ms", "stretch"]}
        row(scheme, delay, found["handoff_delay_ms"].spelled(0), f"{found['recovered'].mean / found['handoffs'].mean:.0%}",
            found["latency_ms"].spelled(0), stretch, found["stretch"].spelled(2))


def prefix_s() -> None:
    """table 6.1, on Sprint: the busiest router's share of the keys and of the queries, and a route's links"""
    ours = measure(example("prefix-s"), map=isp("Sprint"))
    heading("addressing", "paper's keys", "litebed's", "paper's queries", "litebed's", "paper's links", "litebed's")
    for name, keys, queries, links in [("Kleinberg", 0.925, 0.972, 4.94), ("Prefix", 0.216, 0.588, 5.41),
                                       ("Prefix, aware", "", 0.367, ""), ("Prefix-S", "0.340", 0.665, 5.39),
                                       ("Prefix-S, aware", 0.003, 0.369, 5.28)]:
        sent = ours("apps.lookups.sent", addressing=name).mean
        row(name, keys, ours("figures.greedy.most_stored", addressing=name).over(sent).spelled(4), queries,
            ours("figures.greedy.most_traffic", addressing=name).over(sent).spelled(), links,
            ours("apps.lookups.mean_hops", addressing=name).spelled(2))


def partial_caching() -> None:
    """8.4 and 8.5, the byte hit ratio on a tree. In the paper HECTIC is best, and gains end at about 10 chunks"""
    strategies = ["LRU", "Cachedbit", "HECTIC"]
    ours = measure(example("hectic"))
    heading("chunks", *strategies, "HECTIC's footprint reduction", "Cachedbit's")
    for chunks in [1, 2, 4, 10, 20]:
        row(chunks, *[ours("byte_hit_ratio", chunks=chunks, strategy=name).spelled() for name in strategies],
            *[ours("footprint_reduction", chunks=chunks, strategy=name).spelled() for name in ["HECTIC", "Cachedbit"]])


def optimal_chunks() -> None:
    """figure 8.4c, the chunks that a popularity distance takes. In the paper optimal cuts need 40 to 50% fewer"""
    job = document("hectic")
    del job["content"]["chunks"]["count"], job["sweep"]["chunks"], job["repeat"]
    heading("distance", "even", "optimal", "fewer by")
    for distance in [0.1, 0.05, 0.02, 0.01]:
        job["content"]["chunks"]["distance"] = distance
        even, best = (measure(write(job), cut=cut, strategy="LRU", warmup=0, count=10)("figures.chunks.count").mean
                      for cut in ["even", "optimal"])
        row(distance, f"{even:.0f}", f"{best:.0f}", f"{1 - best / even:.0%}")


def yardsticks() -> None:
    """figure 8.5, with 2 chunks. In the paper HECTIC beats StPa and has about 90% of DyPa's figures"""
    hectic = measure(example("hectic"), chunks=2, strategy="HECTIC")
    _, dynamic, static = optimize("dynamic", example("hectic"), "--radius 1 --time-limit 1min", chunks=2,
                                  strategy="HECTIC", warmup=1000, count=1000)
    metrics = ["byte_hit_ratio", "footprint_reduction"]
    heading("placement", "byte hit ratio", "footprint reduction", "note")
    row("HECTIC", *[hectic(metric).spelled() for metric in metrics], "")
    row("StPa", *[f"{static[metric]:.3f}" for metric in metrics], f"gap {static['gap']:.1%}")
    row("DyPa, at its end", *[f"{dynamic[metric]:.3f}" for metric in metrics],
        f"similarity to StPa: {dynamic['cache_similarity']:.2f} by cache, {dynamic['network_similarity']:.2f} by network")


def redundancy() -> None:
    """4.4, on Exodus: footprint reduction / external traffic saved. The paper has 0.276 for SmartRE at its best,
    up to 50 to 65% more for NbSC, and a little more external traffic saved by ALL than end to end"""
    job = example("redundancy-elimination")
    ours = measure(job, map=isp("Exodus"))
    heading("memory", "ALL", "NbSC", "end to end", "network-wide")
    for memory in ["128kB", "256kB", "1024kB"]:
        cells = [f"{ours('footprint_reduction', memory=memory, strategy=name).spelled()} / "
                 f"{ours(saved, memory=memory, strategy=name).spelled()}"
                 for name, saved in [("ALL", "byte_hit_ratio"), ("NbSC", "byte_hit_ratio"),
                                     ("end to end", "figures.redundancy.external_reduction")]]
        optimize("manifest", job, map=isp("Exodus"), memory=memory, strategy="ALL")
        wide = measure("optimized")
        row(memory, *cells, f"{wide('footprint_reduction').spelled()} / "
                            f"{wide('figures.redundancy.external_reduction').spelled()}")


EXPERIMENTS = [greedy_stretch, mobility, prefix_s, partial_caching, optimal_chunks, yardsticks, redundancy]
