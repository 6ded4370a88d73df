#include "results/run/warnings.hpp"

#include <set>

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "results/run/phase_effects.hpp"
#include "results/run/timelines.hpp"

namespace litebed::results {
namespace {

void warn_of_downloads(const srouter::RunStatistics& statistics, std::vector<std::string>& warnings) {
  const srouter::RequestCounts& counts = statistics.requests;
  if (const std::uint64_t unfinished = counts.downloads_begun - statistics.download_time.count()) {
    warnings.push_back(
        fmt::format("{} of {} downloads failed or did not finish; download times cover only the others",
                    unfinished, counts.downloads_begun));
  }
  // A time-out that adapts is early now and then.
  if (counts.slow_responses * 100 > std::max<std::uint64_t>(counts.requests, 100)) {
    warnings.push_back(
        fmt::format("{} segments came after their time-out, which counted as a loss; requests.timeout sets "
                    "the shortest time-out",
                    counts.slow_responses));
  }
}

/// Warns if the run has measured fewer requests of clients than the job asks for.
void warn_of_count(const srouter::Scenario& scenario, const srouter::RequestCounts& counts,
                   std::vector<std::string>& warnings) {
  const std::uint64_t measured =
      (scenario.objects.segments() != nullptr ? counts.downloads_begun : counts.requests) -
      counts.downloads_by_applications;
  if (measured == 0) {
    warnings.emplace_back("the run reached its duration before any request was measured");
  } else if (measured < scenario.workload->count) {
    warnings.push_back(fmt::format("the run reached its duration after {} of its {} measured requests",
                                   measured, scenario.workload->count));
  }
}

void warn_of_requests(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics,
                      std::vector<std::string>& warnings) {
  const srouter::RequestCounts& counts = statistics.requests;
  if (!scenario.workload) return;
  if (scenario.objects.segments() != nullptr) {
    warn_of_downloads(statistics, warnings);
  } else if (counts.slow_responses > 0) {
    warnings.push_back(
        fmt::format("{} responses came after the time-out of {}, so requests were retried or failed without "
                    "having been lost; raise requests.timeout, or lower the load",
                    counts.slow_responses, jobs::to_text(scenario.workload->timeout)));
  }
  if (counts.retry_hits * 100 > counts.hits) {
    warnings.push_back(
        fmt::format("{} of {} hits are retry_hits: a retry may find the copy that its own first try left, "
                    "which raises hit_ratio and saves nothing; go by origin_served and link_bytes, or set "
                    "requests.retries to 0",
                    counts.retry_hits, counts.hits));
  }
  if (counts.failed > counts.cut_off) {
    warnings.push_back(
        fmt::format("{} of {} requests failed{}; ratios and latencies cover only the others",
                    counts.failed - counts.cut_off, counts.requests,
                    counts.refused > 0 ? fmt::format(", {} of them refused", counts.refused) : ""));
  }
  if (counts.cut_off > 0) {
    warnings.push_back(fmt::format(
        "{} requests were under way when the run reached its duration, and count as failed", counts.cut_off));
  }
  if (scenario.has_clients()) {
    warn_of_count(scenario, counts, warnings);
  } else if (counts.requests == 0 && !statistics.timeline.intervals().empty()) {
    warnings.emplace_back(
        "the applications made all their requests during requests.warmup, so none was measured");
  }
}

void warn_of_events(const std::vector<jobs::ScriptedEvent>& events, const srouter::RunStatistics& statistics,
                    std::vector<std::string>& warnings) {
  const auto is_unplayed = [&](const jobs::ScriptedEvent& event) { return event.at > statistics.end; };
  if (const auto unplayed = std::count_if(events.begin(), events.end(), is_unplayed)) {
    warnings.push_back(
        fmt::format("{} of the job's events and flash crowds never happened: the run ended at {}", unplayed,
                    jobs::to_text(statistics.end)));
  }
  if (statistics.measured_from == kNever || statistics.measured_from == Time::zero()) return;
  const auto is_unseen = [&](const jobs::ScriptedEvent& event) {
    return event.until <= statistics.measured_from;
  };
  const auto first = std::find_if(events.begin(), events.end(), is_unseen);
  if (first == events.end()) return;
  warnings.push_back(fmt::format(
      "{} of the job's events and flash crowds were over before the warm-up ended at {}, so the metrics do "
      R"(not cover them (the first: {} at {}); move them, or shorten requests.warmup, which can be a time such as "5s")",
      std::count_if(first, events.end(), is_unseen), jobs::to_text(statistics.measured_from), first->what,
      jobs::to_text(first->at)));
}

void warn_of_jitter(const srouter::Graph& graph, std::vector<srouter::JitterCounts> links,
                    std::vector<std::string>& warnings) {
  std::erase_if(links, [](const auto& link) { return link.held_back_ns <= 0.01 * link.delay_ns; });
  if (links.empty()) return;
  const auto added = [](const auto& link) { return link.held_back_ns / static_cast<double>(link.packets); };
  const auto& worst = *std::max_element(links.begin(), links.end(),
                                        [&](const auto& a, const auto& b) { return added(a) < added(b); });
  const auto link = static_cast<srouter::LinkId>(worst.link);
  warnings.push_back(
      fmt::format(R"(packets keep their order, so jitter adds {:.3g} ms to the mean delay from {} to {}{}; )"
                  R"(set "reorder" of the links to true, or to false if that is meant)",
                  added(worst) / 1e6, graph.vid(graph.from(link)), graph.vid(graph.to(link)),
                  links.size() == 1 ? "" : fmt::format(", and less on {} more", links.size() - 1)));
}

void add_parts_warnings(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics,
                        std::vector<std::string>& warnings) {
  constexpr std::size_t kMostShown = 20;
  std::vector<std::string> texts;
  // A handler often gives the same warning at many routers, so these are grouped by their text.
  std::map<std::string, std::set<RouterId>> of_handlers;
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.kind != srouter::Figure::Kind::warning) continue;
    if (figure.application == srouter::Figure::kHandlers) {
      of_handlers[figure.name].insert(figure.router);
    } else {
      texts.push_back(fmt::format("app \"{}\" at router {}: {}",
                                  scenario.applications[figure.application].name,
                                  scenario.graph->vid(figure.router), figure.name));
    }
  }
  for (const auto& [text, routers] : of_handlers) {
    texts.push_back(fmt::format("at router {}{}: {}", scenario.graph->vid(*routers.begin()),
                                routers.size() == 1 ? "" : fmt::format(" and {} more", routers.size() - 1),
                                text));
  }
  std::copy_n(texts.begin(), std::min(texts.size(), kMostShown), std::back_inserter(warnings));
  if (texts.size() > kMostShown)
    warnings.push_back(fmt::format("apps and handlers gave {} more warnings", texts.size() - kMostShown));
}

}  // namespace

std::vector<std::string> warnings_of(const jobs::Experiment& experiment,
                                     const srouter::RunStatistics& statistics) {
  const srouter::Scenario& scenario = experiment.scenario;
  std::vector<std::string> warnings = experiment.warnings;
  warn_of_requests(scenario, statistics, warnings);
  if (statistics.requests.to_farther_replica > 0) {
    warnings.push_back(fmt::format(
        R"({} of {} requests went to the replica with the fewest links, although another is nearer by routing.metric; )"
        R"(set content.nearest_by to "metric", or to "links" if that is meant)",
        statistics.requests.to_farther_replica, statistics.requests.requests));
  }
  warn_of_jitter(*scenario.graph, statistics.jitter, warnings);
  if (auto warning = phase_effect_warning(experiment, statistics)) warnings.push_back(std::move(*warning));
  add_parts_warnings(scenario, statistics, warnings);
  warnings.insert(warnings.end(), statistics.warnings.begin(), statistics.warnings.end());
  warn_of_events(experiment.events, statistics, warnings);

  if (const Time stated = scenario.timeline.interval;
      stated > Time::zero() && timeline_interval(scenario, statistics) > stated) {
    warnings.push_back(
        fmt::format("the run was too long for a timeline.interval of {}, so the rows cover {} each",
                    jobs::to_text(stated), jobs::to_text(timeline_interval(scenario, statistics))));
  }

  return warnings;
}

}  // namespace litebed::results
