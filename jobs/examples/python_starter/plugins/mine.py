"""Your own cache replacement policy: it decides which item a full cache evicts.

This one is FIFO with second chances, also known as CLOCK:
1. A new item has no chances. Each hit gives it one, up to a limit.
2. To evict, the oldest item is looked at.
3. If it has a chance left, it loses one and becomes the newest. The first item without one is evicted.
"""

from collections import OrderedDict
from typing import Annotated

import litebed


# `name` is what job.json calls it, and `litebed handlers --job .` shows the docstring.
class Mine(litebed.ReplacementPolicy, name="mine"):
    """FIFO in which each hit gives an item a second chance."""

    # Each argument is a key that job.json can set. litebed reports any other key, or a wrong type, as a mistake.
    def __init__(self, chances: Annotated[int, "the most second chances that an item can have"] = 1) -> None:
        if chances < 0:
            raise ValueError("chances cannot be negative")
        # Each cache has its own instance, so keep all state in attributes.
        self.most_chances = chances
        self.chances: OrderedDict[int, int] = OrderedDict()  # by item, oldest first

    def on_insert(self, item: int, router: litebed.Router) -> None:
        self.chances[item] = 0

    # Called on a cache hit.
    def on_use(self, item: int, router: litebed.Router) -> None:
        self.chances[item] = min(self.chances[item] + 1, self.most_chances)

    # Called when the cache is full. `router` offers random(), count(), log() and the network's topology.
    def evict(self, router: litebed.Router) -> int:
        while True:
            item, chances = self.chances.popitem(last=False)
            if chances == 0:
                return item
            self.chances[item] = chances - 1
            router.count("mine.spared")  # this counter appears in the results
