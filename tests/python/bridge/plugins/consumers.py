"""Parts that request, refuse and keep copies' ages."""

import litebed
from litebed import PacketKind, Reason, Verdict


class DropHead(litebed.QueuePolicy, name="py_drophead"):
    def make_room(self, packet, queue):
        assert queue.bytes() + packet.size > queue.byte_limit()
        return 0


class AgingStore(litebed.Handler, litebed.ObjectStore, name="py_store"):
    """A cache without a limit."""

    def __init__(self):
        self.produced = {}

    def on_start(self, router):
        self.freshness = router.catalog().freshness()

    def on_packet(self, packet, router):
        if packet.kind == PacketKind.RESPONSE:
            self.produced[packet.object] = max(packet.produced, self.produced.get(packet.object, 0))
        elif packet.kind == PacketKind.REQUEST and self.can_serve(packet.object, router.now()):
            packet.produced = self.produced[packet.object]
            return Verdict.ANSWER

    def can_serve(self, item, now):
        return item in self.produced and now - self.produced[item] < self.freshness

    def holds(self, item):
        return item in self.produced

    def contents(self):
        return self.produced


class RefuseOnce(litebed.Handler, name="py_refuse_once"):
    """Refuses each request that has not been reopened; and all for the second object."""

    def on_packet(self, packet, router):
        if packet.kind == PacketKind.REQUEST:
            if router.catalog().whole_of(packet.object) == 1 or not packet.field("again"):
                packet.reason = Reason.CONGESTION
                return Verdict.REFUSE


class Reopen(litebed.Handler, name="py_reopen"):
    def on_packet(self, packet, router):
        if packet.kind == PacketKind.REFUSAL and not packet.field("again"):
            packet.reopen()
            packet.set_field("again", 1)


class Fetch(litebed.Application, name="py_fetch"):
    def on_start(self, router):
        self.catalog = router.catalog().whole()
        for item in range(self.catalog.objects()):
            router.request(item)

    def on_receive(self, packet, router):
        assert packet.is_answer()
        if packet.kind == PacketKind.RESPONSE:
            router.count("bytes", self.catalog.size(packet.object))
        else:
            router.count(packet.reason.name)
