import json
from pathlib import Path

import pytest

import litebed

COUNTER = """
import litebed, math
from dataclasses import dataclass

STEP = 1

def scaled(amount):
    return math.floor(amount * STEP)

@dataclass
class Total:
    value: int = 0

class Mine(litebed.Handler, name="mine"):
    "Counts its start."
    def __init__(self, base: int = 10):
        self.total = Total(base)
    def on_start(self, router):
        router.count("sum", self.total.value + scaled(1))
    def on_packet(self, packet, router):
        pass
"""
RUN = """
results = litebed.run({"clock": "virtual", "duration": "1s", "topology": {"generate": "line", "routers": 2},
                       "routers": [{"select": 0, "chain": [{"use": "mine"}]}]}, "out", resume=True)
print(results.runs[0]["counters"]["sum"], results.summary["reused_runs"])
"""


def stored():
    return Path("out/job/plugins/script_classes.py").read_text()


def sum_of_stored_job():
    return litebed.run("out/job").runs[0]["counters"]["sum"]


def test_a_class_is_kept_as_source_with_the_present_values_of_its_globals(python):
    Path("script.py").write_text(COUNTER + "STEP = 5\nprint('the script itself runs once', end=' ')" + RUN)
    assert python("script.py") == "the script itself runs once 15 0\n"
    assert "STEP = 5" in stored() and "def scaled(amount):" in stored() and "pickle" not in stored()
    assert sum_of_stored_job() == 15
    assert python("script.py").endswith("15 1\n")
    Path("script.py").write_text(COUNTER + "STEP = 6" + RUN)
    assert python("script.py") == "16 0\n"


@pytest.mark.parametrize("change, wanted", [
    ("Mine.__init__.__defaults__ = (20,)", 21),
    ("Mine.on_start = lambda self, router: router.count('sum', 3)", 3),
    ("def mark(f):\n  f.step = 1\n  return f\n@mark\ndef scaled(amount): return scaled.step\nscaled.step = 7", 17),
    ("A = [1]\nB = [A]\ndef scaled(amount): return 7 if B[0] is A else 1", 17),
    ("import collections\nclass Mine(Mine, name='mine'):\n  w = collections.defaultdict(int)\n"
     "  def on_start(self, router): router.count('sum', self.w[0])\nMine.w = collections.defaultdict(lambda: 7)", 7),
    ("import functools\n@functools.lru_cache(8)\ndef scaled(amount): return 7", 17),
    ("import numpy\nSTEP = numpy.float64(4)", 14),
    ("def make(k):\n  class Made(Mine, name='mine'):\n"
     "    def on_start(self, router): router.count('sum', k)\nmake(8)\ndel Mine", 8),
    ("for k in [1, 2]:\n  class Mine(litebed.Handler, name='mine'):\n    first = k\n    on_packet = print\n"
     "    def on_start(self, router): router.count('sum', self.first)\nk = 9", 2)])
def test_what_the_source_alone_would_not_give_is_still_exact(python, change, wanted):
    Path("script.py").write_text(COUNTER + change + RUN)
    assert python("script.py") == f"{wanted} 0\n"
    assert sum_of_stored_job() == wanted


def test_a_class_without_source_can_be_used(python):
    assert python("-", text=COUNTER + RUN) == "11 0\n"


def test_a_class_of_the_users_own_module_goes_along(python):
    Path("policies.py").write_text(COUNTER)
    Path("script.py").write_text("import litebed, policies\npolicies.STEP = 2" + RUN)
    assert python("script.py") == "12 0\n"
    Path("policies.py").unlink()
    assert sum_of_stored_job() == 12


def test_a_notebook_uses_the_latest_definition(python):
    cells = [COUNTER, COUNTER.replace("base: int = 10", "base: int = 30"), "STEP = 2", RUN]
    Path("cells.json").write_text(json.dumps(cells))
    assert python("-c", """
import json
from IPython.core.interactiveshell import InteractiveShell
for cell in json.load(open("cells.json")):
    InteractiveShell.instance().run_cell(cell, store_history=True).raise_error()
""") == "32 0\n"
    assert "base: int = 30" in stored() and "pickle" not in stored()


def test_classes_join_the_plugins_of_a_job_on_disk(job):
    class Fifo(litebed.ReplacementPolicy, name="of_script"):
        def __init__(self):
            self.order = []

        def on_insert(self, item, router):
            self.order.append(item)

        def evict(self, router):
            return self.order.pop(0)

    Path("job/own").mkdir(parents=True)
    Path("job/own/mine.py").write_text(COUNTER)
    document = job("$policy", plugins="own", sweep={"policy": ["fifo"]})
    document["routers"][0]["chain"].append({"use": "mine"})
    Path("job/job.json").write_text(json.dumps(document))
    own, built_in = litebed.run("job", set={"policy": "of_script"}), litebed.run("job")
    assert own.runs[0]["metrics"] == built_in.runs[0]["metrics"] and own.runs[0]["counters"] == {"sum": 33}
    assert [file.name for file in Path("job/own").iterdir()] == ["mine.py"]


def test_a_pickled_class_is_warned_of_and_has_checkpoints(python):
    slow = """
import litebed, random, select
class Mine(litebed.Handler, name="mine"):
    def __init__(self): self.draw = lambda: random.random()
    def on_packet(self, packet, router): select.select([], [], [], 0.002)
results = litebed.run({"clock": "virtual", "checkpoint": "50ms", "topology": {"generate": "line", "routers": 2},
    "routers": [{"select": 0, "chain": [{"use": "mine"}]}],
    "content": {"objects": 5, "origins": 0, "popularity": {"zipf": 1}}, "requests": {"rate": 10, "count": 200}})
print(results.runs[0]["warnings"])
"""
    warnings = python("-", text=slow)
    assert "it uses `random`" in warnings and "checkpoint" not in warnings


def counting(amount):
    class Mine(litebed.Handler, name="mine"):
        def on_packet(self, packet, router):
            router.count("amount", amount * (packet.hops == 0))
    return Mine


def test_a_class_that_the_job_holds_counts_though_it_has_been_defined_again(job, capsys):
    seven, _ = counting(7), counting(1)
    one_request = job(routers=[{"select": 1, "chain": ["$handler"]}], requests={"clients": 1, "rate": 1, "count": 1})
    assert litebed.run(one_request, set={"handler": {"use": seven}}).runs[0]["counters"] == {"amount": 7}
    assert "defined again" in capsys.readouterr().err


def test_a_script_builds_on_a_class_of_the_plugin_folder_and_hears_that_its_changes_do_not_count(python):
    Path("plugins").mkdir()
    Path("plugins/mine.py").write_text(COUNTER)
    Path("script.py").write_text("""
import litebed, sys
from litebed import Time
from plugins import mine
from plugins.mine import Mine
class Sub(Mine, name="sub"):
    def __init__(self, wait: Time = 2.0, **others):
        super().__init__(**others)
sys.stderr = sys.stdout
mine.STEP = 5
print(litebed.run({"clock": "virtual", "duration": "1s", "topology": {"generate": "line", "routers": 2},
                   "plugins": "plugins", "routers": [{"select": 0, "chain": [Mine, {"use": Sub, "base": 100}]}]
                   }).runs[0]["counters"])
""")
    printed = python("script.py")
    assert "`STEP` of" in printed and "{'sum': 116}" in printed and "pickle" not in printed and "`Mine`" not in printed


def test_a_deleted_class_gives_a_built_in_name_back(python):
    assert python("-c", """
import litebed
class Cache(litebed.Handler, name="cache"): on_packet = print
del Cache
print(litebed.check({"duration": "1s", "topology": {"generate": "line", "routers": 2},
                     "routers": [{"select": 0, "chain": [{"use": "cache", "capacity": 1}]}]})["runs"])
""") == "1\n"
