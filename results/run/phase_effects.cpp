#include "results/run/phase_effects.hpp"

#include <cmath>
#include <set>

#include <fmt/format.h>

#include "jobs/workload/demand.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::results {
namespace {

/// The links and the routers at which a queue has been full.
struct Overflows {
  std::set<std::uint64_t> links;
  std::set<std::uint64_t> routers;
};

Overflows overflows_in(const srouter::RunStatistics& statistics) {
  Overflows found;
  for (const srouter::LinkCounts& link : statistics.links) {
    if (link.dropped[srouter::Drop::queue_full] > 0) found.links.insert(link.link);
  }
  for (const srouter::RouterCounts& router : statistics.routers) {
    if (router.dropped[srouter::RouterDrop::iqueue] + router.dropped[srouter::RouterDrop::equeue] > 0)
      found.routers.insert(router.router);
  }
  return found;
}

/// The packets that one application sent, and how many of them arrived.
struct Sender {
  std::size_t application = 0;
  double sent = 0;
  double received = 0;

  [[nodiscard]] double share() const { return received / sent; }
};

std::vector<Sender> senders_in(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics) {
  std::vector<Sender> senders(scenario.applications.size());
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.application >= senders.size()) continue;
    Sender& sender = senders[figure.application];
    sender.application = figure.application;
    if (figure.name == "sent") sender.sent += static_cast<double>(figure.count);
    if (figure.name == "received") sender.received += static_cast<double>(figure.count);
  }
  return senders;
}

/// For each link or router whose queue overflowed, the constant-rate senders whose route passes it. With
/// multipath, only the first route counts.
std::map<std::string, std::vector<Sender>> competing_senders(const Overflows& overflows,
                                                             const jobs::Experiment& experiment,
                                                             const srouter::RunStatistics& statistics) {
  const srouter::Graph& graph = *experiment.scenario.graph;
  const std::vector<Sender> senders = senders_in(experiment.scenario, statistics);
  srouter::SharedRoutes shared(experiment.scenario);
  srouter::Routes routes(shared);
  std::map<std::string, std::vector<Sender>> competitors;
  for (const jobs::Forecast::Stream& stream : experiment.forecast.streams) {
    const Sender& sender = senders[stream.application];
    if (!stream.is_constant || sender.sent == 0) continue;
    for (RouterId at = stream.from;;) {
      if (overflows.routers.contains(at)) competitors["router " + graph.vid(at)].push_back(sender);
      const std::span<const srouter::LinkId> next = routes.between(at, stream.to).next;
      if (next.empty()) break;
      const srouter::LinkId link = next.front();
      if (overflows.links.contains(link))
        competitors[fmt::format("the link from {} to {}", graph.vid(at), graph.vid(graph.to(link)))]
            .push_back(sender);
      at = graph.to(link);
    }
  }
  return competitors;
}

}  // namespace

std::optional<std::string> phase_effect_warning(const jobs::Experiment& experiment,
                                                const srouter::RunStatistics& statistics) {
  const Overflows overflows = overflows_in(statistics);
  if (overflows.links.empty() && overflows.routers.empty()) return std::nullopt;
  for (const auto& [place, senders] : competing_senders(overflows, experiment, statistics)) {
    const auto [worst, best] =
        std::minmax_element(senders.begin(), senders.end(),
                            [](const Sender& a, const Sender& b) { return a.share() < b.share(); });
    // Three standard errors of the difference, at their largest.
    const double sampling_error = 1.5 * std::sqrt(1 / worst->sent + 1 / best->sent);
    if (best->share() - worst->share() <= std::max(0.05, sampling_error)) continue;
    const auto& applications = experiment.scenario.applications;
    return fmt::format(
        R"(the apps "{}" and "{}" deliver {:.0f}% and {:.0f}% of their packets through the full queue of {}. Senders at )"
        R"(constant rates stay in step, so one can lock the other out; give flows "arrivals": "poisson")",
        applications[best->application].name, applications[worst->application].name, 100 * best->share(),
        100 * worst->share(), place);
  }
  const jobs::Demand* demand = experiment.demand.get();
  if (demand != nullptr && demand->arrivals == jobs::Demand::Arrivals::constant &&
      demand->clients.size() + experiment.forecast.streams.size() > 1) {
    return R"(a queue was full, and clients at constant rates stay in step, so some can lock others out of it; )"
           R"(set requests.arrivals to "poisson")";
  }
  return std::nullopt;
}

}  // namespace litebed::results
