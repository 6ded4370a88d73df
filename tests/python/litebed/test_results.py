import statistics
from pathlib import Path

import pytest
from matplotlib import pyplot

import litebed

T_FOR_THREE_SEEDS = 4.302652729911275


@pytest.fixture(scope="module")
def study(job, tmp_path_factory):
    swept = job(routers=[{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}]}],
                links={"delay": "$delay"}, timeline={"interval": "10s"}, repeat=3,
                sweep={"size": [2, 5, 10], "policy": {"=$LRU$": "lru", "NA": "fifo"}, "delay": ["1ms", "2ms"]})
    return litebed.run(swept, tmp_path_factory.mktemp("study"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def half_interval(values):
    return T_FOR_THREE_SEEDS * statistics.stdev(values) / 3**0.5


def test_tables_have_the_values_of_the_summary(study):
    runs = study.table("runs")
    assert list(runs.id) == [run["id"] for run in study.runs]
    assert list(runs.hit_ratio) == [run["metrics"]["hit_ratio"] for run in study.runs]
    assert runs[["size", "policy", "delay"]].to_dict("records") == [run["vars"] for run in study.runs]
    assert list(study.table("routers").groupby("id").hits.sum()) == list(runs.hits)
    assert set(study.table("points").policy) == {"=$LRU$", "NA"}
    with pytest.raises(litebed.InputError, match="it has latency, links"):
        study.table("link")


def test_a_counter_that_a_run_never_raised_is_zero(job):
    chains = {"plain": [], "search": [{"use": "cache", "capacity": 2}, {"use": "breadcrumbs", "timeout": "1s"}]}
    results = litebed.run(job(routers=[{"select": "all", "chain": "$chain"}], sweep={"chain": chains}))
    counters = results.table().filter(like="counters.")
    assert counters.iloc[0].eq(0).all() and counters.iloc[1].gt(0).any()
    assert len(results.table("points")) > 0


def test_means_are_paired_with_a_baseline(study):
    cells = study.means("hit_ratio", rows="size", columns="policy", where={"delay": "1ms", "size": [2, 5]},
                        baseline="NA")
    runs = study.table().query("delay == '1ms' and size == 5").pivot(index="seed", columns="policy", values="hit_ratio")
    cell = cells.query("size == 5 and policy == '=$LRU$'").iloc[0]
    differences = list(runs["=$LRU$"] - runs["NA"])
    assert (cell["mean"], cell.ci95) == pytest.approx((statistics.mean(differences), half_interval(differences)))


def test_a_plot_has_the_means_with_their_intervals(study):
    axes = study.plot("hit_ratio", x="size", where={"delay": "2ms"})
    line, _, (bars,) = axes.containers[1]
    seeds = study.table().query("delay == '2ms' and policy == 'NA'").groupby("size").hit_ratio
    assert list(line.get_xdata()) == [2, 5, 10]
    assert list(line.get_ydata()) == pytest.approx(list(seeds.mean()))
    halves = [(top - bottom) / 2 for (_, bottom), (_, top) in bars.get_segments()]
    assert halves == pytest.approx(list(seeds.agg(half_interval)))
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [r"=\$LRU\$", "NA"]
    axes.figure.savefig("figure.pdf")
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")


def test_other_variables_make_panels_and_none_makes_bars(study):
    figure = study.plot(x="size", series="policy").figure
    assert [axes.get_title() for axes in figure.axes] == ["delay 1ms", "delay 2ms"]
    with pytest.raises(litebed.InputError, match="2 plots"):
        study.plot(x="size", series="policy", ax=pyplot.subplots()[1])
    assert len(study.plot(where={"size": 5, "delay": "1ms"}).patches) == 2
    with pytest.raises(litebed.InputError, match='"hit_ratio"'):
        study.plot("hit_ration")


def band_at(axes, x):
    heights = [y for at, y in axes.collections[0].get_paths()[0].vertices if at == x]
    return min(heights), max(heights)


def test_the_cdf_and_the_timeline_have_the_interval_over_the_seeds(study):
    where = {"size": 5, "delay": "1ms", "policy": "NA"}
    chosen = "size == 5 and delay == '1ms' and policy == 'NA'"
    first = study.table("timeline").query(chosen + " and start_s == 0").hit_ratio
    low, high = band_at(study.timeline("hit_ratio", where=where), 5)
    assert (high - low) / 2 == pytest.approx(half_interval(list(first)))

    at_once = study.table("latency").query(chosen + " and latency_ms == 0").groupby("id")["quantile"].max()
    axes = study.cdf(where=where)
    assert axes.lines[0].get_ydata()[1] == pytest.approx(at_once.mean())
    assert band_at(axes, 0)[1] == pytest.approx(at_once.mean() + half_interval(list(at_once)))


def test_results_of_the_first_release_open():
    results = litebed.load(Path(__file__).parents[2] / "stored/1/sweep")
    assert len(results.table()) == 2 and results.plot("mean_hops").has_data()


def test_results_whose_folder_has_been_written_again_do_not_show_the_new_runs(job):
    before = litebed.run(job("lru"), "out")
    assert litebed.run(job("lru"), "out", resume=True).table().equals(before.table())
    litebed.run(job("fifo"), "out", resume=True)
    for use in [before.table, before.means, before.plot]:
        with pytest.raises(litebed.InputError, match="other runs now"):
            use()
