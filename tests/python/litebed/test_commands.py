import contextlib
import json
import os
import signal
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import networkx
import numpy
import pandas
import pytest

import litebed


def metrics(results):
    return [run["metrics"] for run in results.runs]


def test_a_dict_and_a_path_give_the_figures_of_the_command(job, python):
    Path("job.json").write_text(json.dumps(job()))
    wanted = json.loads(python("-m", "litebed", "run", "job.json", "--seed", "3", "--json"))["runs"][0]["metrics"]
    first, second = litebed.run(job(), seed=3), litebed.run(Path("job.json"), "-odd name", seed=3, threads=2)
    assert metrics(first) == metrics(second) == metrics(litebed.load(first)) == [wanted]
    assert (first.folder.name, second.folder.name) == ("results-2", "-odd name")


def test_paths_in_a_dict_count_from_the_working_directory(job):
    Path("map.txt").write_text("0 1\n1 2\n")
    results = litebed.run(job(topology={"file": Path("map.txt")}))
    assert (results.folder / "job/map.txt").exists()


def test_mistakes_raise_the_commands_messages(job):
    with pytest.raises(litebed.InputError, match='unknown replacement policy "lruu".*"lru"'):
        litebed.run(job("lruu"))
    with pytest.raises(ValueError, match="--threads"):
        litebed.run(job(), threads=0)
    with pytest.raises(litebed.InputError, match="links.delay is"):
        litebed.check(job(links={"delay": object()}))
    litebed.run(job(), "out")
    with pytest.raises(litebed.InputError, match="--force"):
        litebed.run(job(), "out")
    with pytest.raises(litebed.InputError, match="no summary.json"):
        litebed.load("nowhere")


def test_a_failed_run_raises_its_traceback_and_keeps_the_others(job):
    class Broken(litebed.ReplacementPolicy, name="broken"):
        def on_insert(self, item, router):
            pass

        def evict(self, router):
            return {}[7]

    with pytest.raises(litebed.RunError, match=r"(?s)cache/broken. at router.*KeyError: 7.*in evict") as caught:
        litebed.run(job("$policy", sweep={"policy": ["lru", Broken]}))
    assert list(caught.value.results.table().state) == ["done", "failed"]


def test_a_graph_is_the_topology_and_stays_with_the_results(job):
    graph = networkx.path_graph(3)
    networkx.set_edge_attributes(graph, numpy.float32(7), "delay_ms")
    results = litebed.run(job(topology=graph, links={}), "out")
    assert metrics(results) == metrics(litebed.run(job(links={"delay": "7ms"})))
    assert metrics(litebed.run("out/job")) == metrics(results)
    assert litebed.run(job(topology=graph, links={}), "out", resume=True).summary["reused_runs"] == 1


def test_graphs_and_numpy_values_can_be_swept(job):
    sweep = {"map": {"ring": networkx.cycle_graph(4), "grid": networkx.grid_2d_graph(2, 3)},
             "objects": numpy.arange(20, 22)}
    results = litebed.run(job(topology="$map", sweep=sweep,
                              content={"objects": "$objects", "popularity": {"zipf": 1}, "origins": {"top_degree": 1}}))
    assert results.table("routers").groupby(["map", "objects"]).size().to_dict() == {
        ("grid", 20): 6, ("grid", 21): 6, ("ring", 20): 4, ("ring", 21): 4}


Request = namedtuple("Request", ["time", "object"])
NAMES = ["a,b", "#c", "a,b", "NA", "007", "7", "NA"]


@pytest.mark.parametrize("trace", [
    NAMES, iter(NAMES), pandas.Series(NAMES), [{"object": name} for name in NAMES],
    [Request(second, name) for second, name in enumerate(NAMES)], pandas.DataFrame({"object": NAMES, "time": range(7)}),
    pandas.DataFrame({"object": NAMES}, pandas.date_range("2024-01-01", periods=7, freq="s")),
    pandas.Series(NAMES, numpy.arange(7.0)),
    pandas.DataFrame({"object": NAMES, "time": pandas.to_timedelta(range(7), "s")})])
def test_a_trace_in_memory_is_replayed(job, trace):
    results = litebed.run(job(content={"origins": 0}, requests={"trace": trace, "clients": 2, "log": True}))
    requests = results.table("requests").sort_values("request")
    assert list(requests.object) == NAMES and list(requests.time_s) == list(range(7))
    assert metrics(results)[0]["hits"] == 2


def test_traces_can_be_swept_and_a_bad_one_is_refused(job):
    swept = job(content={"origins": 0}, requests={"trace": "$trace"},
                sweep={"trace": {"short": numpy.array([1, 2]), "long": range(5)}})
    assert [one["requests"] for one in metrics(litebed.run(swept))] == [2, 5]
    for trace, message in [([(0, 1)], "named tuple"), ({1, 2}, "order"), (iter([]), "no requests"),
                           ([{"object": 1}, {"object": 1, "size": 2}], "request 2")]:
        with pytest.raises(litebed.InputError, match=message):
            litebed.check(job(content={"origins": 0}, requests={"trace": trace}))


def test_predict_and_set(job):
    results = litebed.predict(job("$policy", sweep={"policy": ["lru", "fifo"]}), set={"policy": "fifo"})
    assert [(run["vars"], run["model"]) for run in results.runs] == [({"policy": "fifo"}, "a-net")]


def test_a_cluster_runs_a_class_of_the_script(job, python):
    class All(litebed.AdmissionPolicy, name="every"):
        def admit(self, response, router):
            return True

    own = job(routers=[{"select": "all", "chain": [{"use": "cache", "capacity": 5, "admit": "every"}]}])
    python("-m", "litebed", "deploy", "--local", "2")
    try:
        submitted = litebed.submit(own)
        assert metrics(litebed.ClusterJob(submitted.id).fetch("out")) == metrics(litebed.run(job()))
        endless = litebed.submit(job(clock="real"))
        endless.cancel()
        assert endless.wait()["state"] == "cancelled"
    finally:
        python("-m", "litebed", "teardown", "--discard")


def processes_here():
    found = []
    for process in set(filter(str.isdigit, os.listdir("/proc"))) - {str(os.getpid())}:
        with contextlib.suppress(OSError):
            if os.readlink(f"/proc/{process}/cwd") == os.getcwd():
                found.append(process)
    return found


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_stops_the_runs(job):
    endless = job(requests={"rate": 1000, "count": 10**9}, repeat=2)
    Path("script.py").write_text(f"import litebed\nlitebed.run({endless!r}, 'out')")
    ours, theirs = os.openpty()
    with subprocess.Popen([sys.executable, "script.py"], stderr=theirs) as script:
        os.close(theirs)
        try:
            shown = b""
            while b"requests/s" not in shown:
                shown += os.read(ours, 4096)
            script.send_signal(signal.SIGINT)
            assert script.wait(60) == -signal.SIGINT
        finally:
            script.kill()
    assert b"\r[...................." in shown
    assert [run["state"] for run in litebed.load("out").runs] == ["cancelled"] * 2
    assert not processes_here()
