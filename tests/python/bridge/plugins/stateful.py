"""Parts with each kind of state that has to survive a migration."""

from dataclasses import dataclass

import litebed
from litebed import PacketKind, Verdict

NOTHING = object()


class Batch(litebed.Handler, name="batch"):
    """Holds requests, and lets them go together."""

    def on_start(self, router):
        self.router, self.waiting, self.last, self.own = router, [], None, litebed.Random(1, router.id(), "own")
        self.mark = NOTHING
        self.probe = litebed.Packet(kind=PacketKind.CONTROL, size=20, payload=b"probe")

    def on_packet(self, packet, router):
        self.last = packet
        router.count("marks", self.mark is NOTHING)
        if packet.kind == PacketKind.CONTROL:
            router.count("probes", packet.payload == b"probe")
        if packet.kind != PacketKind.REQUEST:
            return None
        if not self.waiting:
            self.router.set_timer(0.02 * self.own.uniform())
        self.waiting.append(packet)
        return Verdict.HOLD

    def on_timer(self, tag, router):
        while self.waiting:
            self.waiting[-1].set_field("batched", 1)
            router.resume(self.waiting.pop())
        self.probe.next_hop = router.neighbors()[0]
        router.send(self.probe)


@dataclass(slots=True)
class Picky(litebed.Handler, litebed.CacheGuide, name="picky"):
    """Keeps every n-th response from the cache, and reads another handler."""

    n: int = 3

    def on_start(self, router):
        self.cache, self.batch, self.seen = router.find(litebed.ContentStore), router.find(Batch), 0
        self.cache.follow(self)

    def may_store(self, response, router):
        self.seen += 1
        return self.seen % self.n != 0

    def on_change(self, item, held, router):
        router.count("changes", 1 if held else 1000)

    def on_packet(self, packet, router):
        router.count("waiting", len(self.batch.waiting))
        router.count("used", self.cache.used())
        router.count("batched", packet.field("batched"))


class Node:
    def __init__(self, older):
        self.older = older


class Echo(litebed.Application, name="echo"):
    """Its state is a long linked list."""

    def __init__(self):
        self.newest = None

    def on_start(self, router):
        for _ in range(600):
            self.newest = Node(self.newest)
        router.send(litebed.Packet(size=10, destination=1 - router.id(), payload=bytes([100])))

    def on_receive(self, packet, router):
        self.newest = Node(self.newest)
        if packet.payload[0] > 0:
            router.send(litebed.Packet(size=10, destination=packet.source, payload=bytes([packet.payload[0] - 1])))

    def report(self, report, router):
        while self.newest:
            report.add("nodes", 1)
            self.newest = self.newest.older
