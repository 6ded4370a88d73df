import ast
import copy
import pickle
from pathlib import Path

import pytest

import litebed
from litebed import _sdk
from litebed.testing import TestCache, TestRouter


def test_a_handler_is_tested_without_a_network():
    class Delay(litebed.Handler):
        def on_packet(self, packet, router):
            self.held = packet
            router.set_timer(0.5, 7)
            return litebed.Verdict.HOLD

        def on_timer(self, tag, router):
            router.count("tags", tag)
            router.send(self.held)
            router.resume(self.held, litebed.Verdict.DROP, 0.25)

    router, handler = TestRouter(), Delay()
    assert handler.on_packet(router.request_for(4), router) == litebed.Verdict.HOLD
    router.advance(1, handler)
    assert router.counters == {"tags": 7} and router.now() == 1
    assert router.resumed == [(litebed.Verdict.DROP, 0.75)]
    assert [(packet.object, packet.destination) for packet in router.sent] == [(4, 2)]


def test_a_policy_reaches_its_cache_only_during_a_call():
    class Largest(litebed.ReplacementPolicy):
        def on_insert(self, item, router):
            self.router = router

        def evict(self, router):
            return max(self.cache().contents())

    policy = Largest()
    cache = TestCache(2, policy, TestRouter())
    assert [cache.request(item) for item in [5, 9, 1, 5]] == [False, False, False, True]
    assert sorted(cache.contents()) == [1, 5]
    with pytest.raises(RuntimeError, match="only during a call"):
        policy.router.now()


def test_packets_and_streams_are_copied_whole():
    packet, random = litebed.Packet(size=9, payload=bytearray(b"ab"), destination=1), litebed.Random(1, 2, "x")
    packet.set_field("mark", -3)
    for twin in [copy.deepcopy(packet), pickle.loads(pickle.dumps(packet))]:
        assert (twin.size, twin.payload, twin.destination, twin.source, twin.field("mark")) == (9, b"ab", 1, None, -3)
    assert copy.deepcopy(random).bits() == random.bits()


def test_the_stubs_have_what_the_module_has():
    stubs = ast.parse(Path(_sdk.__file__).with_name("_sdk.pyi").read_text())
    described = {node.name: {member.name if isinstance(member, ast.FunctionDef) else member.target.id
                             for member in node.body if not isinstance(member, ast.Expr)} - {"__init__"}
                 for node in stubs.body if isinstance(node, ast.ClassDef)}
    assert described == {name: {member for member in vars(bound) if not member.startswith(("__", "_pybind"))}
                         for name, bound in vars(_sdk).items() if isinstance(bound, type)}
