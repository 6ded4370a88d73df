"""Built-in parts, written again. Each has to give the figures of its original."""

import math
from collections import OrderedDict

import litebed
from litebed import PacketKind, Verdict


class Lru(litebed.ReplacementPolicy, name="py_lru"):
    def __init__(self):
        self.order = OrderedDict()

    def on_insert(self, item, router):
        self.order[item] = None

    def on_use(self, item, router):
        self.order.move_to_end(item)

    def evict(self, router):
        return self.order.popitem(last=False)[0]

    def on_erase(self, item, router):
        del self.order[item]

    def first_to_leave(self, eligible, router):
        return next(filter(eligible, self.order), None)


class MoveCopyDown(litebed.AdmissionPolicy, name="py_move_copy_down"):
    def admit(self, response, router):
        return response.offers == 0

    def on_hit(self, request, router):
        if any(router.network().cache_room(hop.router) for hop in request.path):
            self.cache().erase(request.object, router)


class Probability(litebed.AdmissionPolicy, name="py_probability"):
    def __init__(self, probability: litebed.Fraction):
        self.probability = probability

    def on_start(self, router):
        self.random = router.random()

    def admit(self, response, router):
        return self.random.chance(self.probability)


class Cache(litebed.Handler, litebed.ObjectStore, name="py_cache"):
    def __init__(self, capacity: litebed.Capacity):
        self.capacity, self.lru = capacity, Lru()

    def traits(self):
        return litebed.Traits(capacity=self.capacity)

    def on_packet(self, packet, router):
        if packet.kind == PacketKind.REQUEST:
            router.count_lookup(packet)
            if self.holds(packet.object):
                self.lru.on_use(packet.object, router)
                return Verdict.ANSWER
        elif packet.kind == PacketKind.RESPONSE and not router.answered(packet):
            self.lru.on_insert(packet.object, router)
            self.lru.on_use(packet.object, router)
            if len(self.lru.order) > self.capacity.amount:
                self.lru.evict(router)

    def holds(self, item):
        return item in self.lru.order

    def contents(self):
        return self.lru.order


class Codel(litebed.QueuePolicy, name="py_codel"):
    def __init__(self, target: litebed.Time = 0.005, interval: litebed.Time = 0.1):
        self.target, self.interval = target, round(interval * 1e9)
        self.largest = self.next_drop = self.drops = self.drops_at_start = 0
        self.first_drop_at, self.dropping = None, False

    def release(self, packet, waited, queue):
        now = queue.now_ns()
        self.largest = max(self.largest, packet.size)
        if waited < self.target or queue.bytes() <= self.largest:
            self.first_drop_at, self.dropping = None, False
            return True
        if self.first_drop_at is None:
            self.first_drop_at = now + self.interval
        if now < (self.next_drop if self.dropping else self.first_drop_at):
            return True
        if self.dropping:
            self.drops += 1
        else:
            last = self.drops - self.drops_at_start
            self.drops = self.drops_at_start = last if last > 1 and now - self.next_drop < 16 * self.interval else 1
            self.next_drop, self.dropping = now, True
        self.next_drop += round(self.interval / math.sqrt(self.drops))
        return False


class Gossip(litebed.CoroutineApplication, name="py_gossip"):
    def __init__(self, source: litebed.RouterName, rounds: int = 10, interval: litebed.Time = 0.1):
        self.source, self.rounds, self.interval = source, rounds, interval
        self.heard_ms, self.repeats = None, 0

    async def run(self, router):
        if router.id() != self.source:
            await litebed.recv()
        self.heard_ms = router.now_ns() / 1e6
        neighbors = router.neighbors()
        for _ in range(self.rounds):
            router.send(litebed.Packet(size=100, destination=neighbors[router.random().below(len(neighbors))]))
            next_round = router.now() + self.interval
            while await litebed.recv(next_round - router.now()):
                self.repeats += 1
        while await self.recv():
            self.repeats += 1

    def report(self, report, router):
        report.add("informed", self.heard_ms is not None)
        report.add("repeats", self.repeats)
        report.set("mean_heard_ms", self.heard_ms)
