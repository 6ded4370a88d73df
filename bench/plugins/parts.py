"""The parts in Python that `./dev bench sprint` times."""

from collections import OrderedDict

import litebed


class Lru(litebed.ReplacementPolicy, name="python_lru"):
    def __init__(self) -> None:
        self.order: OrderedDict[int, None] = OrderedDict()

    def on_insert(self, item: int, router: litebed.Router) -> None:
        self.order[item] = None

    def on_use(self, item: int, router: litebed.Router) -> None:
        self.order.move_to_end(item)

    def evict(self, router: litebed.Router) -> int:
        return self.order.popitem(last=False)[0]


class Meter(litebed.Handler, name="python_meter"):
    """Sees every packet, and counts the requests and the bytes of the responses."""

    def __init__(self) -> None:
        self.requests = self.bytes = 0

    def on_packet(self, packet: litebed.Packet, router: litebed.Router) -> None:
        if packet.kind == litebed.PacketKind.REQUEST:
            self.requests += 1
        else:
            self.bytes += packet.size
