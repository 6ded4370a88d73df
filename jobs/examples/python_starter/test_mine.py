"""Tests of the policy. Run them with `python3 -m pytest`, where `import litebed` works."""

from pathlib import Path

import litebed
from litebed.testing import TestCache, TestRouter

from plugins.mine import Mine


def test_an_item_with_a_hit_outlasts_one_without():
    router = TestRouter()
    cache = TestCache(2, Mine(chances=1), router)

    for item in [1, 2, 1, 3]:
        cache.request(item)

    assert cache.holds(1) and not cache.holds(2)
    assert router.counters["mine.spared"] == 1


def test_it_has_more_hits_than_lru_in_the_job(tmp_path):
    results = litebed.run(Path(__file__).parent, output=tmp_path, set={"capacity": 30})

    hit_ratio = results.table("runs").groupby("policy").hit_ratio.mean()
    assert hit_ratio["mine"] > hit_ratio["LRU"]
