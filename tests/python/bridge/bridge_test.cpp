#include "jobs/plugins/manual.hpp"
#include "support/moves.hpp"

namespace litebed::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::IsEmpty;
using testing::Not;

Files python_parts() {
  Files files;
  for (const std::string name : {"consumers.py", "ports.py", "stateful.py"})
    files["plugins/" + name] = io::read_file(Path(LITEBED_SOURCE) / "tests/python/bridge/plugins" / name);
  return files;
}

Json torus_with_chain(const std::string& chain) {
  return torus_job(R"({"plugins": "plugins", "routers": [{"select": "all", "chain": [)" + chain + "]}]}");
}

Json figures_of(const Result& result) {
  return {result.run["metrics"], result.run["counters"], result.run["drops"], result.run["apps"],
          result.table("routers.csv")};
}

const srouter::Placement kTorusHalves{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

/// The job gives the same figures with the part `name` as with py_`name`, on one thread and on two, and
/// across migrations.
void expect_port_equals_original(const Json& job, const std::string& name) {
  std::string text = job.dump();
  text.insert(text.find('"' + name + '"') + 1, "py_");
  const Json wanted = figures_of(run(job, python_parts()));
  EXPECT_EQ(figures_of(run(Json::parse(text), python_parts())), wanted);
  const Result moved = run_with_moves(Json::parse(text), kTorusHalves, 2, 60, {}, python_parts());
  EXPECT_GT(moved.run["migrations"], 2);
  EXPECT_EQ(figures_of(moved), wanted);
}

TEST(PythonParts, AReplacementPolicyEqualsItsOriginal) {
  expect_port_equals_original(torus_with_chain(R"({"use": "cache", "capacity": 10, "policy": "lru"})"),
                              "lru");
}

TEST(PythonParts, AQueuePolicyMakesRoomAsItsOriginalDoes) {
  const Json job = torus_job(
      R"({"plugins": "plugins", "links": {"bandwidth": "300kbps", "queue": {"policy": "drophead", "bytes": "2kB"}}})");
  EXPECT_GT(run(job, python_parts()).drops("queue_full"), 10);
  expect_port_equals_original(job, "drophead");
}

TEST(PythonParts, AStoreKeepsItsCopiesAgesAsTheCacheDoes) {
  const auto metrics = [](const std::string& handler) {
    const Json job =
        patched(torus_with_chain(handler), R"({"content": {"freshness": "300ms", "update_rate": 2}})");
    return run(job, python_parts()).run["metrics"];
  };
  const Json wanted = metrics(R"({"use": "cache", "capacity": 200})");
  EXPECT_GT(wanted["stale_hits"], 10);
  EXPECT_EQ(metrics(R"({"use": "py_store"})"), wanted);
}

TEST(PythonParts, RequestRefuseAndReopenAcrossMigrations) {
  const Json job =
      line_job(3, R"({"plugins": "plugins", "links": {"delay": "1ms"}, "apps": [{"use": "py_fetch", "at": 0}],
    "routers": [{"select": [0], "chain": [{"use": "py_reopen"}]}, {"select": [1], "chain": [{"use": "py_refuse_once"}]}],
    "content": {"objects": 3, "size": "10kB", "segment": "1kB", "popularity": "uniform", "origins": [2]}})");
  const Result result = run_with_moves(job, {0, 1, 0}, 2, 3, {}, python_parts());
  EXPECT_GT(result.run["migrations"], 2);
  EXPECT_EQ(result.run["counters"], Json::parse(R"({"CONGESTION": 1, "bytes": 20000})"));
  EXPECT_EQ(result.metric("mean_hops"), 4);
  EXPECT_EQ(result.metric("refused"), 2);
}

TEST(PythonParts, AReplacementPolicyGivesUpSpareObjectsAsItsOriginalDoes) {
  expect_port_equals_original(
      torus_with_chain(R"({"use": "cache", "capacity": 10, "policy": "lru"}, {"use": "coordinated"})"),
      "lru");
}

TEST(PythonParts, AdmissionPoliciesEqualTheirOriginals) {
  expect_port_equals_original(
      torus_with_chain(R"({"use": "cache", "capacity": 10, "admit": "move_copy_down"})"), "move_copy_down");
  expect_port_equals_original(
      torus_with_chain(
          R"({"use": "cache", "capacity": 10, "admit": {"use": "probability", "probability": "30%"}})"),
      "probability");
}

TEST(PythonParts, AHandlerThatHoldsObjectsEqualsTheCacheAndTakesABudget) {
  expect_port_equals_original(torus_with_chain(R"({"use": "cache", "capacity": {"total": 160}})"), "cache");
}

TEST(PythonParts, AQueuePolicyEqualsItsOriginal) {
  const Json job =
      torus_job(R"({"plugins": "plugins", "requests": null, "content": null, "routers": null, "routing": null,
    "links": {"bandwidth": "1Mbps", "queue": {"packets": 200, "policy": "codel", "interval": "50ms"}},
    "apps": [{"use": "flow", "at": 4, "to": 8, "rate": "1.5Mbps", "size": "500B", "count": 800}]})");
  EXPECT_GT(run(job, python_parts()).drops("queue_policy"), 20);
  expect_port_equals_original(job, "codel");
}

TEST(PythonParts, ACoroutineEqualsItsOriginalAndSaysWhyItCannotMove) {
  Files files = python_parts();
  files["plugins/gossip.cpp"] =
      io::read_file(Path(LITEBED_SOURCE) / "jobs/examples/gossip/plugins/gossip.cpp");
  Json job = torus_job(R"({"plugins": "plugins", "requests": null, "content": null, "routers": null,
    "apps": [{"use": "gossip", "name": "gossip", "at": "all", "source": 3, "rounds": 4}]})");
  const Result wanted = run(job, files);
  EXPECT_GT(wanted.app("gossip", "repeats"), 16);
  job["apps"][0]["use"] = "py_gossip";
  EXPECT_EQ(figures_of(run(job, files, kTorusHalves)), figures_of(wanted));
  EXPECT_THAT(
      thrown_by([&] { run_with_moves(job, kTorusHalves, 2, 3, {}, files); }),
      HasSubstr("application \"gossip\" at router 0 cannot save its state: cannot pickle 'coroutine'"));
}

TEST(PythonParts, HeldPacketsAndReferencesToOtherHandlersSurviveMigrations) {
  const Json job =
      torus_with_chain(R"({"use": "batch"}, {"use": "cache", "capacity": 10}, {"use": "picky"})");
  const Result still = run(job, python_parts());
  for (const char* counter : {"probes", "marks", "changes", "waiting", "used", "batched"})
    EXPECT_GT(still.run["counters"][counter], 0) << counter;
  EXPECT_THAT(still.warnings(), Not(Contains(HasSubstr(".py"))));
  EXPECT_EQ(figures_of(run_with_moves(job, kTorusHalves, 2, 40, {3, 12}, python_parts())), figures_of(still));
}

TEST(PythonParts, ALongLinkedListSurvivesAMigration) {
  const Json job = line_job(
      2, R"({"plugins": "plugins", "links": {"delay": "1ms"}, "apps": [{"use": "echo", "at": "all"}]})");
  const Result moved = run_with_moves(job, {0, 1}, 2, 40, {}, python_parts());
  EXPECT_GT(moved.run["migrations"], 0);
  EXPECT_EQ(moved.app("echo", "nodes"), 2 * (600 + 101));
}

/// The class `Mine`, which the job calls "mine", with this body.
Files python_class(const std::string& base, const std::string& body, const std::string& before = "") {
  return {{"plugins/mine.py",
           "import litebed\n" + before + "\nclass Mine(litebed." + base + ", name='mine'):\n" + body + "\n"}};
}

Files python_handler(const std::string& on_packet, const std::string& more = "",
                     const std::string& before = "") {
  return python_class("Handler", "  def on_packet(self, packet, router):\n    " + on_packet + "\n" + more,
                      before);
}

/// 20 requests from router 0 to router 2, and this chain at router 1.
Json line_with_chain(const std::string& chain = R"({"use": "mine"})") {
  return line_job(
      3, R"({"plugins": "plugins", "links": {"delay": "1ms"}, "routers": [{"select": 1, "chain": [)" + chain +
             R"(]}],
    "content": {"objects": 5, "popularity": {"zipf": 1}, "origins": 2}, "requests": {"clients": 0, "rate": 10, "count": 20, "retries": 0}})");
}

std::string failure_of(const Files& files, const Json& job = line_with_chain()) {
  return thrown_by([&] { run(job, files); });
}

TEST(PythonErrors, AnExceptionHasItsTracebackThePartAndTheRouter) {
  EXPECT_THAT(failure_of(python_handler("helper()", "", "def helper(): return 1 / 0")),
              AllOf(testing::StartsWith("handler \"mine\" at router 1 failed: ZeroDivisionError"),
                    HasSubstr("mine.py\", line 5, in on_packet"), HasSubstr("line 2, in helper")));
  EXPECT_THAT(failure_of(python_handler("raise SystemExit(0)")), HasSubstr("failed: SystemExit"));
  EXPECT_THAT(failure_of(python_handler("router.set_timer(-1)")),
              AllOf(HasSubstr("a delay is negative"), HasSubstr("line 5")));
}

TEST(PythonErrors, APacketThatIsKeptPastItsCallRaisesAnError) {
  const std::string kept = "kept past the call";
  EXPECT_THAT(failure_of(python_handler("self.old.hops; self.old = packet", "  old = litebed.Packet()")),
              HasSubstr(kept));
  EXPECT_THAT(failure_of(python_handler("router.send(self.old); self.old = packet",
                                        "  old = litebed.Packet(destination=0)")),
              HasSubstr(kept));
  EXPECT_THAT(failure_of(python_handler(
                  "self.old.hops; self.old = packet; router.resume(packet); return litebed.Verdict.HOLD",
                  "  old = litebed.Packet()")),
              HasSubstr(kept));
  EXPECT_EQ(run(line_with_chain(),
                python_handler("self.old.hops; self.old = packet.copy()", "  old = litebed.Packet()"))
                .metric("completed"),
            20);
}

TEST(PythonErrors, AMistakeThatWouldPassInSilenceFailsTheRun) {
  for (const auto& [code, message] : std::map<std::string, std::string>{
           {"return True", "has to return a litebed.Verdict or nothing, and returned True"},
           {"if packet.measured: pass", "Packet.measured is a method; write measured()"},
           {"router.id == 1", "Router.id is a method"},
           {"packet in {}", "unhashable"},
           {"packet.objekt = 1", "AttributeError"},
           {"packet.object = 5", "there is no object with id 5"},
           {"packet.next_hop = 3", "next_hop has to be from 0 to 2"},
           {"packet.size = 1.5", "size has to be a whole number"},
           {"packet.path.append(1)", "AttributeError"},
           {"router.count('half', 0.5)", "TypeError"},
           {"router.catalog().size(5)", "there is no object with id 5"},
           {"router.network().neighbors(3)", "there is no router with id 3"},
           {"router.resume(packet.copy())", "only a packet that a handler holds"},
           {"router.resume(packet); router.resume(packet)", "does not hold"},
           {"router.store_at(0)", "`oracle`"},
           {"router.set_timer(float('nan'))", "not a number"}})
    EXPECT_THAT(failure_of(python_handler(code)), HasSubstr(message)) << code;
}

TEST(PythonErrors, APolicyMustGiveAProperAnswer) {
  const Json admitting = line_with_chain(R"({"use": "cache", "capacity": 2, "admit": "mine"})");
  for (const std::string answer : {"None", "0.3", "litebed.Verdict.DROP"}) {
    EXPECT_THAT(
        failure_of(python_class("AdmissionPolicy", "  def admit(self, response, router): return " + answer),
                   admitting),
        HasSubstr("\"cache/mine\" at router 1 failed: admit() has to return True or False"));
  }
  EXPECT_THAT(failure_of(python_class("AdmissionPolicy",
                                      "  def admit(self, *_): return True\n"
                                      "  def on_request(self, request, router): request.size = 1"),
                         admitting),
              HasSubstr("may only read its packet"));
  for (const std::string victim : {"None", "77", "'1'"}) {
    EXPECT_THAT(
        failure_of(
            python_class("ReplacementPolicy",
                         "  def on_insert(self, *_): pass\n  def evict(self, router): return " + victim),
            line_with_chain(R"({"use": "cache", "capacity": 2, "policy": "mine"})")),
        HasSubstr("evict() has to return an item that the cache holds, and returned " + victim));
  }
}

TEST(PythonSdk, TheRouterAnswersAsInCpp) {
  const Result result = run(line_with_chain(R"({"use": "mine"}, {"use": "cache", "capacity": 2})"),
                            python_handler("if packet.request_id() == 0 and packet.hops and packet.kind == "
                                           "litebed.PacketKind.REQUEST: self.look(packet, router)",
                                           R"(
  def traits(self): return litebed.Traits(oracle=True, group='g')
  def look(self, packet, router):
    network, catalog = router.network(), router.catalog()
    router.log([router.id(), router.vid(), router.neighbors(), router.next_hop(2), router.next_hop(1), router.next_hops(0, 2),
      router.distance(0, 2), router.nearest_origin(0), router.flood_hops(1, 0, 2), router.link_use(0).delay,
      network.routers(), network.find('9'), network.runs(1, 'cache'), network.peers(1, 'mine'), network.cache_room(1),
      network.has_client(0), network.hops_from([2]), catalog.objects(), catalog.name(0), catalog.origins_of(1),
      packet.path[0].router, packet.previous_hop, packet.next_hop, router.chain_length(), router.handler(0) is self,
      router.find(litebed.ObjectStore).capacity().amount, len(router.caches()), router.store_at(0), router.store_at(1).contents(),
      router.shared('t', 0, list) is router.shared('t', 0, dict), hash('text') == hash('te' + 'xt'), __import__('sys').flags.hash_randomization])
  def report(self, report, router):
    report.mean('ratio', 1, 4); report.peak('most', 7); report.set_for(0, 'own', 2); report.warn('look out')
)"));
  EXPECT_THAT(result.log(), HasSubstr("[1, '1', [0, 2], 2, None, [1], 2.0, 2, [2], 0.001, 3, None, True, "
                                      "[1], 2, True, {2: 0, 1: 1, 0: 2}, "
                                      "5, '1', [2], 0, 0, None, 2, True, 2, 1, None, [], True, True, 0]"));
  EXPECT_EQ(result.figure("ratio"), 0.25);
  EXPECT_EQ(result.figure("most"), 7);
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("look out")));
}

TEST(PythonSdk, AHandlerDelaysAPacketByResumingIt) {
  const Result result = run(
      line_with_chain(), python_handler("router.resume(packet, delay=0.004); return litebed.Verdict.HOLD"));
  EXPECT_DOUBLE_EQ(result.metric("mean_latency_ms"), 4 + 2 * 4);
}

TEST(PythonSdk, AQueuePolicyPicksAmongTheWaitingPackets) {
  const Json job = line_job(
      2,
      R"({"plugins": "plugins", "links": {"bandwidth": "1Mbps", "queue": {"policy": "mine", "packets": 100}},
    "apps": [{"use": "flow", "name": "large", "at": 0, "to": 1, "rate": "2Mbps", "size": "1kB", "count": 50},
             {"use": "flow", "name": "small", "at": 0, "to": 1, "rate": "40kbps", "size": "100B", "count": 10}]})");
  const Files smallest_first = python_class(
      "QueuePolicy",
      "  def pick(self, queue): return min(range(queue.packets()), key=lambda at: queue.at(at).size)");
  // In the order of their arrival, the small packets would take twice as long to get through.
  EXPECT_GT(run(job, smallest_first).app("small", "goodput_bps"), 38'000);
  EXPECT_LT(run(job, python_class("QueuePolicy", "  pass")).app("small", "goodput_bps"), 21'000);
  EXPECT_THAT(failure_of(python_class("QueuePolicy", "  def pick(self, queue): return queue.packets()"), job),
              HasSubstr("pick() has to return a whole number from 0 to"));
}

const Files& python_keys() {
  static const Files files =
      python_handler("pass", R"(
  def __init__(self, n: Annotated[int, 'how many'], wait: litebed.Time = 0.25, size: litebed.Bytes | None = None, rate: litebed.Bitrate = 0,
               mode: Literal['a', 'b'] = 'b', rows: list[list[float]] = [], at: litebed.RouterList = [], share: litebed.PerObject[float] = 1,
               rules: list[Rule] = [], flag=False, params: litebed.Params = None):
    if n < 0: params.refuse('n', 'at least 0')
    if n == 13: raise ValueError('unlucky')
    rows.append(0)
    self.keys = [n, wait, size, rate, mode, rows, at, share[0], share[1], rules, flag, params.duration()]
  def on_start(self, router): router.log(self.keys)
  __doc__ = 'Has\n  keys.'
)",
                     "from typing import *\nimport dataclasses\n@dataclasses.dataclass\nclass Rule:\n  "
                     "after: litebed.Time\n  name: str = 'x'");
  return files;
}

TEST(PythonKeys, AreReadByTheirAnnotations) {
  EXPECT_THAT(run(line_with_chain(R"({"use": "mine", "n": 1})"), python_keys()).log(),
              HasSubstr("[1, 0.25, None, 0, 'b', [0], [], 1, 1, [], False, inf]"));
  EXPECT_THAT(
      run(line_with_chain(
              R"({"use": "mine", "n": 2, "wait": "5ms", "size": "2kB", "rate": "1Mbps", "mode": "a", "rows": [[1], [2.5]],
                  "at": "leaves", "share": {"default": 3, "objects": {"2": 4}}, "rules": [{"after": "1s"}], "flag": true})"),
          python_keys())
          .log(),
      HasSubstr("[2, 0.005, 2000, 1000000.0, 'a', [[1.0], [2.5], 0], [0, 2], 3.0, 4.0, [Rule(after=1.0, "
                "name='x')], True, inf]"));
}

TEST(PythonKeys, AMistakeIsRefusedWithItsKey) {
  for (const auto& [keys, message] :
       std::map<std::string, std::string>{{R"("wait": "1s")", "\"n\""},
                                          {R"("n": 1.5)", "chain[0].n"},
                                          {R"("n": -1)", "at least 0"},
                                          {R"("n": 13)", "ValueError: unlucky"},
                                          {R"("n": 1, "wiat": "1s")", "\"wait\""},
                                          {R"("n": 1, "mode": "c")", R"(one of "a", "b")"},
                                          {R"("n": 1, "flag": 1)", "chain[0].flag"},
                                          {R"("n": 1, "rows": [1])", "rows[0]"},
                                          {R"("n": 1, "rules": [{"after": "1s", "nam": "y"}])", "\"nam\""}}) {
    const std::string refused = refusal(line_with_chain(R"({"use": "mine", )" + keys + "}"), python_keys());
    EXPECT_THAT(refused, HasSubstr(message));
    EXPECT_THAT(refused, Not(HasSubstr("RuntimeError")));
  }
}

TEST(PythonKeys, AreDescribedWithTheDocstring) {
  LoadedJob job(line_with_chain(), python_keys());
  const Json part =
      Json::parse(jobs::encode(jobs::parts_named(jobs::describe_parts(job->registry()), "mine")))[0];
  EXPECT_EQ(part["summary"], "Has keys.");
  EXPECT_EQ(part["plugin"], "mine.py");
  EXPECT_EQ(part["complete"], true);
  EXPECT_EQ(part["keys"][0],
            Json::parse(R"({"name": "n", "type": "whole number", "help": "how many", "required": true})"));
  EXPECT_EQ(part["keys"][1]["default"], "250 ms");
  EXPECT_EQ(part["keys"][4]["choices"], Json::parse(R"(["a", "b"])"));
}

TEST(PythonPlugins, AMistakeInTheFileIsRefusedBeforeTheRun) {
  for (const auto& [files, message] : std::vector<std::pair<Files, std::string>>{
           {python_handler("pass)"), "mine.py\", line 5"},
           {python_handler("pass", "", "import no_such_module"), "No module named 'no_such_module'"},
           {python_class("Handler", "  pass"), "Mine in mine.py lacks on_packet"},
           {python_class("Handler", "  async def on_packet(self, packet, router): pass"),
            "has to be a plain method"},
           {python_class("Application", "  async def run(self, router): pass"), "CoroutineApplication"},
           {python_handler("pass", "  def __init__(self, table: dict = {}): pass"),
            "a job cannot give `table: dict = {}`"},
           {python_handler("pass", "  def __init__(self, wait: litebed.Time = '1s'): pass"),
            "numbers of seconds"},
           {python_handler("pass", "", "litebed.run({})"), "a plugin cannot run jobs"},
           {{{"plugins/mine.py", "import litebed"}}, "names no part"},
           {{{"plugins/mine.py", "x = 1"}}, "no .py file that imports litebed"}})
    EXPECT_THAT(refusal(line_with_chain(), files), HasSubstr(message));
}

TEST(PythonPlugins, ImportTheFoldersModulesWhichHideNoStandardOne) {
  Files files = python_handler("router.count('sum', helper.ONE + inner.TWO + queue.Queue(3).maxsize)", "",
                               "import helper, queue\nfrom lib import inner");
  files["plugins/helper.py"] = "ONE = 1";
  files["plugins/lib/inner.py"] = "TWO = 2";
  files["plugins/queue.py"] =
      "# with the line ends of old Macs\rimport litebed\rclass Own(litebed.QueuePolicy, name='own'): pass";
  files["plugins/plot.py"] = "raise SystemExit('a script that does not import litebed is left alone')";
  files["plugins/test_mine.py"] = "import litebed\nraise SystemExit('and so is a test')";
  EXPECT_EQ(run(line_with_chain(), files).run["counters"]["sum"], 40 * 6);
  EXPECT_EQ(LoadedJob(line_with_chain(), files)->registry().find("queue policy", "own")->plugin, "queue.py");
}

TEST(PythonPlugins, AnyModuleOfTheFolderCountsInTheProvenanceButNoTestOrCache) {
  const auto digest_with = [](const std::string& file, const std::string& text) {
    Files files = python_handler("pass");
    files["plugins/helper.py"] = "";
    files["plugins/" + file] += text;
    return LoadedJob(line_with_chain(), files)->provenance(0).digest();
  };
  const std::string plain = digest_with("helper.py", "");
  EXPECT_NE(digest_with("helper.py", "x = 1"), plain);
  EXPECT_NE(digest_with("mine.py", "x = 1"), plain);
  EXPECT_EQ(digest_with("test_mine.py", "x = 1"), plain);
  EXPECT_EQ(digest_with("__pycache__/mine.pyc", "x"), plain);
}

TEST(PythonPlugins, AGlobalThatChangesAndAForgottenAwaitGiveWarnings) {
  EXPECT_THAT(run(line_with_chain(),
                  python_handler("SEEN.append(1); litebed.sleep(1)", "", "SEEN, FIXED = [], [1]"), {0, 1, 1})
                  .warnings(),
              testing::UnorderedElementsAre(HasSubstr("`SEEN` in a plugin belongs to no instance"),
                                            HasSubstr("never awaited")));
}

TEST(PythonPlugins, AHookThatIsWrappedOrSetAtTheStartIsCalled) {
  const Files files = python_handler("pass", R"(
  @functools.wraps(litebed.Handler.on_start)
  def on_start(self, router): self.on_finish = lambda router: router.count('finished')
)",
                                     "import functools");
  EXPECT_EQ(run(line_with_chain(), files).run["counters"]["finished"], 1);
}

TEST(PythonPlugins, HostsAreAskedForWhatLoadingImportsAndHooksMayImport) {
  // Packages in pure Python, since NumPy's import leaks under the sanitizer.
  const Files files = python_handler("import pandas", "", R"(
import os, dateutil.easter
from dateutil import relativedelta
from cloudpickle import dumps
if __name__ == '__main__': import pytest)");
  EXPECT_THAT(LoadedJob(line_with_chain(), files)->registry().python_plugins()->imports,
              ElementsAre("cloudpickle", "dateutil.easter", "dateutil.relativedelta", "pandas"));
}

TEST(PythonPlugins, AWarningOnTheCodeGoesToTheRunsThatUsePython) {
  const Files files = python_handler("random.random()", "", "import random");
  EXPECT_THAT(run(line_with_chain(), files).warnings(),
              ElementsAre(HasSubstr("mine.py, line 5: it uses `random`")));
  EXPECT_THAT(run(line_with_chain(""), files).warnings(), IsEmpty());
}

}  // namespace
}  // namespace litebed::test
