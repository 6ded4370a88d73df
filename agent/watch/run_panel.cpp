#include "agent/watch/run_panel.hpp"

#include <nlohmann/json.hpp>

#include "agent/watch/live_plots.hpp"
#include "io/text/strings.hpp"
#include "results/report/router_positions.hpp"
#include "runner/live/job_status.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

/// The last lines of all hosts, in order of time. A line without a time stays after the one before it.
std::string merged_log(const runner::RunSnapshot& snapshot) {
  constexpr std::size_t kMostLines = 200;
  std::multimap<double, std::string> lines;
  for (const runner::RunSample& process : snapshot.processes) {
    const std::string host = snapshot.processes.size() > 1 ? process.host + ": " : "";
    double time = 0;
    for (const std::string_view line : io::split_at(process.log, '\n')) {
      time = io::parse_number(line.substr(0, line.find(' '))).value_or(time);
      if (!line.empty()) lines.emplace(time, host + io::printable(line));
    }
  }
  while (lines.size() > kMostLines) lines.erase(lines.begin());
  std::string text;
  for (const auto& [time, line] : lines) text += line + "\n";
  return text;
}

Json busiest_links(const runner::RunSnapshot& snapshot) {
  std::vector<runner::RunSample::BusyLink> all;
  for (const runner::RunSample& process : snapshot.processes)
    all.insert(all.end(), process.busiest.begin(), process.busiest.end());
  std::ranges::stable_sort(all, std::greater(), &runner::RunSample::BusyLink::bytes);
  all.resize(std::min(all.size(), srouter::PartitionSample::kBusiestLinks));
  Json rows = Json::array();
  for (const auto& [from, to, bytes, dropped] : all)
    rows.push_back({{"from", from}, {"to", to}, {"bytes", bytes}, {"dropped", dropped}});
  return rows;
}

}  // namespace

void RunPanel::refresh(runner::LiveJob& job, const runner::LiveJob::Run& run) {
  note_ = "it is starting";
  if (run.processes.empty()) return;
  if (!map_) {
    runner::LiveReply reply =
        runner::ask_or_throw(job, run, run.processes.front(), runner::DescribeMap{center_});
    auto* map = std::get_if<runner::NetworkMap>(&reply);
    if (map == nullptr) return;
    map_ = std::move(*map);
    positions_ = results::report::position_routers({map_->vids, map_->edges});
  }
  auto taken = runner::take_snapshot(job, run, {map_->routers, map_->links, true});
  if (std::holds_alternative<runner::Starting>(taken)) return;
  auto* snapshot = std::get_if<runner::RunSnapshot>(&taken);
  note_ = snapshot == nullptr ? "it gives no figures just now" : "";
  if (snapshot != nullptr) snapshot_ = std::move(*snapshot);
}

Json RunPanel::describe(runner::LiveJob& job, const runner::LiveJob::Run& run, bool with_map) {
  using Phase = runner::LiveJob::Phase;
  if (run.phase == Phase::running && srouter::local_time() >= next_refresh_) {
    next_refresh_ = srouter::local_time() + std::chrono::milliseconds(800);
    refresh(job, run);
  }
  if (run.phase != Phase::done) final_.reset();
  if (run.phase == Phase::done && !final_) final_ = job.result_of(run);
  Json panel = run.phase == Phase::running && snapshot_
                   ? runner::status_of_run(run, snapshot_->result(), snapshot_->facts().length)
                   : runner::status_of_run(run, final_);
  if (run.phase == Phase::running && !note_.empty()) panel["note"] = note_;
  if (!snapshot_) return panel;
  if (with_map) panel["map"] = describe_map();
  panel["sampled_at"] = to_seconds(snapshot_->statistics.end);
  panel["dropped_on_links"] = snapshot_->statistics.links.front().dropped.total();
  panel["routers"] = describe_routers();
  panel["links"] = describe_links();
  panel["busiest"] = busiest_links(*snapshot_);
  panel["plots"] = draw_live_plots(*snapshot_);
  panel["log"] = merged_log(*snapshot_);
  return panel;
}

Json RunPanel::describe_map() const {
  Json map{{"all_routers", snapshot_->facts().routers},
           {"all_edges", snapshot_->facts().edges},
           {"center", map_->center},
           {"routers", Json::array()},
           {"edges", Json::array()}};
  for (std::size_t index = 0; index < positions_.size(); ++index) {
    map["routers"].push_back({{"vid", map_->vids[index]},
                              {"label", map_->labels[index]},
                              {"x", positions_[index].real()},
                              {"y", positions_[index].imag()}});
  }
  for (const auto [a, b] : map_->edges) map["edges"].push_back({a, b});
  return map;
}

/// In the order of the map's.
Json RunPanel::describe_routers() const {
  std::map<std::uint64_t, std::pair<const srouter::RouterSample*, const std::string*>> by_id;
  for (const runner::RunSample& process : snapshot_->processes) {
    for (const srouter::RouterSample& router : process.routers)
      by_id[router.router] = {&router, &process.host};
  }
  Json routers = Json::array();
  for (std::size_t index = 0; index < map_->routers.size(); ++index) {
    const auto [router, host] = by_id.at(map_->routers[index]);
    std::uint64_t hits = 0;
    for (const runner::RunSample& process : snapshot_->processes) hits += process.hits[index];
    routers.push_back({{"host", *host},
                       {"up", router->up},
                       {"lookups", router->lookups},
                       {"hits", hits},
                       {"dropped", router->dropped}});
  }
  return routers;
}

/// Two for each of the map's edges. They are many, so each is a list and not an object.
Json RunPanel::describe_links() const {
  std::map<std::uint64_t, const srouter::LinkSample*> by_id;
  for (const runner::RunSample& process : snapshot_->processes) {
    for (const srouter::LinkSample& link : process.links) by_id[link.link] = &link;
  }
  Json links = Json::array();
  for (const srouter::LinkId id : map_->links) {
    const srouter::LinkSample& link = *by_id.at(id);
    links.push_back(Json::array({link.up, link.bytes, link.sent, link.dropped, link.queued,
                                 to_milliseconds(link.delay), link.bits_per_second, link.loss}));
  }
  return links;
}

}  // namespace litebed::agent
