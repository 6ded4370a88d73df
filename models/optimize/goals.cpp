#include "models/optimize/goals.hpp"

#include "io/text/strings.hpp"

namespace litebed::models {
namespace {

constexpr std::array<std::pair<const char*, Json (*)(OutputJob&, GoalOptions&)>, 7> kGoals{
    {{"placement", optimize_placement},
     {"dynamic", optimize_dynamic},
     {"nash", optimize_nash},
     {"counters", optimize_counters},
     {"bow", optimize_bow},
     {"manifest", optimize_manifest},
     {"worst-trace", optimize_worst_trace}}};

}  // namespace

std::optional<Setting> GoalOptions::take(const std::string& name) {
  if (!given_.contains(name)) return std::nullopt;
  Setting value(given_[name], "--" + name);
  given_.erase(name);
  return value;
}

std::vector<std::uint64_t> GoalOptions::take_counts(const std::string& name, std::uint64_t least,
                                                    std::uint64_t fallback) {
  const auto given = take(name);
  if (!given) return {fallback};
  std::vector<std::uint64_t> counts;
  for (const Setting& item : given->is_list() ? given->items() : std::vector{*given})
    counts.push_back(item.count(least, 1'000'000));
  if (counts.empty()) given->expected("at least one number");
  return counts;
}

Time GoalOptions::take_time_limit() {
  const auto given = take("time-limit");
  return given ? given->positive_time() : std::chrono::seconds(30);
}

void GoalOptions::refuse_rest() const {
  if (!given_.empty()) throw InputError("--" + given_.begin().key() + " does not go with this goal");
}

std::vector<std::string> goal_names() {
  std::vector<std::string> names;
  names.reserve(kGoals.size());
  for (const auto& [name, goal] : kGoals) names.emplace_back(name);
  return names;
}

Json optimize(const std::string& goal, jobs::Job& job, GoalOptions&& options, const Path& folder) {
  const auto* named =
      std::find_if(kGoals.begin(), kGoals.end(), [&](const auto& entry) { return entry.first == goal; });
  if (named == kGoals.end())
    throw InputError("there is no goal " + io::in_quotes(goal) + io::suggest(goal, goal_names()));
  const Path target = std::filesystem::absolute(folder / "").parent_path();
  if (std::filesystem::exists(target) &&
      !(std::filesystem::is_directory(target) && std::filesystem::is_empty(target)))
    throw InputError(folder.string() + " is there already; name another folder with -o");
  std::filesystem::create_directories(target.parent_path());
  const io::TemporaryFolder staging(target.parent_path());
  OutputJob output(job, staging.path() / "job");
  Json findings = named->second(output, options);
  try {
    output.network().expect_ideal_network();
  } catch (const UnsupportedJob& reason) {
    job.notice(std::string("a run may differ from the findings, which leave this out: ") + reason.what());
  }
  output.save()->check();
  io::write_file(output.folder() / "optimum.json",
                 io::json_text({{"format", 1}, {"goal", goal}, {"findings", findings}}, 2) + "\n");
  std::filesystem::rename(output.folder(), target);
  return findings;
}

}  // namespace litebed::models
