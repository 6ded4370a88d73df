import ast

import pytest

import litebed
from litebed.pitfalls import warnings_on


@pytest.mark.parametrize("source, wanted", [
    ("import random", "`random`"),
    ("from random import choice as pick\ndef f(): pick([1])", "line 2: it uses `random`"),
    ("import numpy as np\ndef f(): np.random.rand()", "`numpy.random`"),
    ("import numpy\ndef f(): numpy.random.default_rng()", "`numpy.random`"),
    ("import random\nfor_all = random.Random(1)", "`random`"),
    ("def f():\n  import time\n  time.monotonic()", "`time`"),
    ("from datetime import datetime\ndef f(): datetime.now()", "router.now()"),
    ("seen = {}\ndef f(item): seen[item] = 1", "`seen` belongs to no instance"),
    ("class A:\n  order = []\n  def f(self): self.order.append(1)", "`order` belongs to no instance"),
    ("class A:\n  n = 0\n  def f(self): A.n += 1", "the class `A`"),
    ("def f():\n  global n\n  n = 1", "the global `n`")])
def test_code_that_may_not_repeat_gets_a_warning(source, wanted):
    assert [wanted in text for text in warnings_on({"a.py": ast.parse(source)}, [])] == [True]


@pytest.mark.parametrize("source", [
    "import numpy as np\ndef f(router): np.random.default_rng(router.random().bits()).normal()",
    "import random\ndef f(self, router): self.random = random.Random(router.random().bits()); self.random.random()",
    "import os, datetime\ndef f(time): os.path.join(time.now, datetime.timedelta(1))",
    "WEIGHTS = [1, 2]\ndef f(self): self.all.append(WEIGHTS[0])",
    "class A:\n  n = 0\n  order = None\n  def __init__(self): self.order = []\n  def f(self): self.n += 1; self.order.append(1)"])
def test_code_that_repeats_gets_none(source):
    assert warnings_on({"a.py": ast.parse(source)}, []) == []


def test_a_misspelled_hook_gets_a_warning_unless_the_code_calls_it():
    class Mine(litebed.ReplacementPolicy):
        def on_used(self, item, router): ...
        def on_whatever(self): ...
        def helper(self): ...

    assert warnings_on({"a.py": ast.parse("self.on_whatever()")}, [Mine]) == [
        "Mine.on_used is never called, since its base has no such hook; did you mean on_use?"]
