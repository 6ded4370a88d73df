"""B. Jin et al., "On the Delay Scaling Laws of Cache Networks"."""

from statistics import mean

from harness import caching, heading, public_file, row, write
from papers import Estimate, example, measure, optimize, predict

ALPHAS = [0.5, 1, 1.5, 2, 2.5]


def static_placement() -> None:
    """figure 2, the caches that a request visits, at a Zipf exponent of 1. The last columns are the mean
    difference of TPP-C over exponents from 0.5 to 2.5, for which the paper has 5.2% and 9.6%"""
    heading("map", "LBND", "TPP-C, model", "TPP-C", "LFU", "LRU", "from LFU", "from LRU")
    for name in ["Cogentco", "Colt", "Tw"]:
        path = public_file(f"zoo/graphml/{name}.graphml")
        ours = measure(example("static-placement"), map=path)
        model = predict(example("static-placement"), map=path, strategy="TPP-C", alpha=1)

        def visits(strategy: str, alpha: float) -> Estimate:
            hops = ours("mean_hops", strategy=strategy, alpha=alpha)
            return Estimate(hops.mean + 1, hops.ci95)

        row(name, *[f"{model(f'figures.caches_visited{kind}').mean:.2f}" for kind in ["_lower_bound", ""]],
            *[visits(strategy, 1).spelled(2) for strategy in ["TPP-C", "LFU", "LRU"]],
            *[f"{mean(abs(visits('TPP-C', alpha).mean / visits(other, alpha).mean - 1) for alpha in ALPHAS):.1%}"
              for other in ["LFU", "LRU"]])


def bow() -> None:
    """5, mean hops on a tree of 8 levels whose top layers get all the room. In the paper a cut beats even sizes"""
    job = caching({"generate": "tree", "branching": 2, "levels": 8}, 2, 3000, 1, {"rate": 1, "count": 1000})
    job["routers"][0]["chain"][0].update(policy="static", placement="tpp_c")
    job["content"].update(origins="leaves", deal="random")
    job["requests"]["clients"] = "leaves"
    found = optimize("bow", write(job))
    heading("layers", *[str(one["layers"]) for one in found[:-1]], "all")
    row("mean hops", *[f"{one['mean_hops']:.2f}" for one in found])


EXPERIMENTS = [static_placement, bow]
