import ast
import types

import pytest

import litebed
from litebed.pitfalls import warnings_on
from litebed.shared_values import SharedValues


@pytest.mark.parametrize("source, wanted", [
    ("import random", "`random`"),
    ("from random import choice as pick\ndef f(): pick([1])", "line 2: it uses `random`"),
    ("import numpy as np\ndef f(): np.random.rand()", "`numpy.random`"),
    ("import numpy\ndef f(): numpy.random.default_rng()", "`numpy.random`"),
    ("import random\nfor_all = random.Random(1)", "`random`"),
    ("def f():\n  import time\n  time.monotonic()", "`time`"),
    ("from datetime import datetime\ndef f(): datetime.now()", "router.now()"),
    ("def f(packet): packet.kind == 'request'", "a litebed.PacketKind")])
def test_code_that_may_not_repeat_gets_a_warning(source, wanted):
    assert [wanted in text for text in warnings_on({"a.py": ast.parse(source)}, [])] == [True]


@pytest.mark.parametrize("source", [
    "import numpy as np\ndef f(router): np.random.default_rng(router.random().bits()).normal()",
    "import random\ndef f(self, router): self.random = random.Random(router.random().bits()); self.random.random()",
    "import os, datetime\ndef f(time): os.path.join(time.now, datetime.timedelta(1))",
    "def f(self, packet): self.kind == 'a' and packet.kind == litebed.PacketKind.DATA"])
def test_code_that_repeats_gets_none(source):
    assert warnings_on({"a.py": ast.parse(source)}, []) == []


def test_a_misspelled_hook_gets_a_warning_unless_the_code_calls_it():
    class Mine(litebed.ReplacementPolicy):
        def on_used(self, item, router): ...
        def on_whatever(self): ...
        def helper(self): ...

    assert warnings_on({"a.py": ast.parse("self.on_whatever()")}, [Mine]) == [
        "Mine.on_used is never called, since its base has no such hook; did you mean on_use?"]


def test_a_part_that_overrides_nothing_gets_a_warning():
    class Mine(litebed.QueuePolicy):
        def enqueue(self, packet): ...

    assert warnings_on({}, [Mine]) == [
        "Mine does nothing, since it overrides none of admit, make_room, pick, release, traits"]


@pytest.mark.parametrize("source, changed", [
    ("seen = {}\nclass A:\n  def __init__(self): self.mine = seen\n  def f(self): self.mine[1] = 1", ["seen"]),
    ("class S: pass\nclass A:\n  sketch = S()\n  def f(self): self.sketch.n = 1", ["A.sketch"]),
    ("class A:\n  n = 0\n  def f(self): A.n += 1", ["A.n"]),
    ("class A:\n  def f(self):\n    global n\n    n = 1", ["n"]),
    ("class A:\n  def f(self, memo=[]): memo.append(1)", ["a default of A.f"]),
    ("def make():\n  seen = []\n  class A:\n    def f(self): seen.append(1)\n  return A\nA = make()", ["seen"]),
    ("import numpy, enum, functools\nT = numpy.zeros(3)\nE = enum.Flag('E', 'a b')\ng = functools.cache(abs)\n"
     "class A:\n  n = 0\n  def f(self): self.n += T.sum() + g((E.a | E.b).value)", [])])
def test_a_change_to_what_belongs_to_no_instance_is_noticed(source, changed):
    module = types.ModuleType("plugin")
    exec(source, vars(module))
    shared = SharedValues([module], [module.A])
    module.A().f()
    assert shared.changed() == changed
