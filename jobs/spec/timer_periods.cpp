// Catches a timer period with a mistyped unit, such as "1ns" for "1s", which would keep a run from finishing.
#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

/// If a period below 1 ms would fire 100 million times or more, gives a notice; below 1 us, it is an error.
void check_timer_period(const Traits& traits, const Setting& entry, double instances,
                        const SpecContext& context) {
  using namespace std::chrono_literals;
  constexpr double kManyFirings = 1e8;
  if (!traits.period || traits.period->time >= 1ms || traits.period->time <= Time::zero()) return;
  const auto [key, period] = *traits.period;
  const Time length = context.experiment.forecast.length.value_or(1s);
  const double firings = instances * to_seconds(length) / to_seconds(period);
  if (firings < kManyFirings) return;
  const std::string problem =
      fmt::format(R"(with "{}" at {}, its timers fire about {:.0e} times; is the unit right?)", key,
                  to_text(period), firings);
  if (period < 1us) entry.find(key).value_or(entry).fail(problem);
  context.scope->notify(entry.place() + ": " + problem);
}

}  // namespace

void check_timer_periods(const SpecContext& context) {
  const Experiment& experiment = context.experiment;
  const auto& routers = experiment.scenario.routers;
  // For each chain in the job: one router that runs it, and the number of routers that do.
  std::map<std::uint32_t, std::pair<RouterId, double>> users;
  for (RouterId router = 0; router < routers.kind_of.size(); ++router)
    ++users.try_emplace(experiment.chains.kind_of[router], router, 0).first->second.second;
  for (const auto& [chain, user] : users) {
    const std::vector<Setting>& steps = experiment.chains.kinds[chain];
    for (std::size_t position = 0; position < steps.size(); ++position)
      check_timer_period(routers[user.first].chain[position].traits, steps[position], user.second, context);
  }
  if (experiment.scenario.applications.empty()) return;
  const std::vector<Setting> entries = context.job["apps"].items();
  for (std::size_t index = 0; index < entries.size(); ++index)
    check_timer_period(experiment.scenario.applications[index].factory.traits, entries[index], 1, context);
}

}  // namespace litebed::jobs
