#include "runner/earlier_runs.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "runner/checkpoint.hpp"

namespace litebed::runner {
namespace {

using StoredRun = EarlierRuns::StoredRun;

std::vector<Path> folders_in(const Path& parent) {
  std::vector<Path> folders;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(parent, absent)) {
    if (entry.is_directory() && !io::is_hidden(entry)) folders.push_back(entry);
  }
  std::sort(folders.begin(), folders.end());
  return folders;
}

StoredRun read_stored_run(const Path& results, const Path& folder, bool is_current) {
  StoredRun stored{folder, is_current, std::filesystem::exists(folder / results::kRunFile)};
  if (!stored.is_done) {
    stored.identity = CheckpointFile::identity_in(folder);
    return stored;
  }
  try {
    const results::RunResult result = results::read_run_result(folder);
    if (result.model && is_current)
      throw InputError(fmt::format("cannot resume: {} holds predictions, not runs", results.string()));
    if (result.provenance) stored.identity = result.provenance->digest();
    if (!result.provenance || result.provenance->edition != jobs::Provenance::kEdition)
      stored.flaw = "it is from another release of litebed, and results were corrected in between";
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error&) {
    stored.flaw = "its run.json is damaged";
  }
  return stored;
}

/// Finds the run of a job that takes a stored run's place: it has the same seed, and the same value of every
/// variable that both have.
class Successors {
 public:
  explicit Successors(const jobs::Sweep& sweep) {
    for (std::size_t run = 0; run < sweep.runs(); ++run) {
      values_.push_back(jobs::Provenance::vars_of(sweep.variables(run)));
      for (const auto& [name, value] : values_.back()) known_values_[name].insert(value);
      seeds_.push_back(sweep.seed(run));
    }
  }

  std::optional<std::size_t> of(const jobs::Provenance& stored) {
    Values shared = stored.vars;
    std::erase_if(shared, [this](const auto& variable) { return !known_values_.contains(variable.first); });
    std::vector<std::string> names;
    for (const auto& [name, value] : shared) names.push_back(name);
    const auto [index, is_new] = indexes_.try_emplace(names);
    for (std::size_t run = 0; is_new && run < values_.size(); ++run) {
      Values own = values_[run];
      std::erase_if(own, [&](const auto& variable) { return !shared.contains(variable.first); });
      index->second.try_emplace({own, seeds_[run]}, run);
    }
    const auto found = index->second.find({shared, stored.seed});
    return found == index->second.end() ? std::nullopt : std::optional(found->second);
  }

  /// For a run without a successor, such as `size 5`.
  [[nodiscard]] std::string what_is_gone(const jobs::Provenance& stored) const {
    for (const auto& [name, value] : stored.vars) {
      if (known_values_.contains(name) && !known_values_.at(name).contains(value))
        return fmt::format("{} {}", name, value);
    }
    return "its seed";
  }

 private:
  using Values = jobs::Provenance::Vars;

  /// These two by run.
  std::vector<Values> values_;
  std::vector<std::uint64_t> seeds_;
  std::map<std::string, std::set<std::string>> known_values_;
  /// By the variables that are compared.
  std::map<std::vector<std::string>, std::map<std::pair<Values, std::uint64_t>, std::size_t>> indexes_;
};

std::string reason_against(const StoredRun& stored, jobs::Job& job, Successors& successors) {
  if (!stored.flaw.empty()) return stored.flaw;
  const jobs::Provenance earlier = results::read_run_result(stored.folder).provenance.value();
  const auto run = successors.of(earlier);
  if (!run) return "the job no longer has " + successors.what_is_gone(earlier);
  const std::vector<std::string> changes = job.provenance(*run).changes_since(earlier);
  return changes.empty() ? "another run has the same results" : io::some_of(changes, 3);
}

}  // namespace

EarlierRuns::EarlierRuns(jobs::Job& job, const Path& results) : job_(job) {
  std::vector<StoredRun> stored;
  for (const Path& folder : folders_in(results / "runs"))
    stored.push_back(read_stored_run(results, folder, true));
  for (const Path& earlier : folders_in(results / results::kSetAsideFolder)) {
    for (const Path& folder : folders_in(earlier / "runs"))
      stored.push_back(read_stored_run(results, folder, false));
  }
  std::stable_partition(stored.begin(), stored.end(), std::mem_fn(&StoredRun::is_done));
  std::multimap<std::string, const StoredRun*> unused;
  for (const StoredRun& run : stored) {
    if (!run.identity.empty()) unused.emplace(run.identity, &run);
  }
  const jobs::Sweep& sweep = job.sweep();
  std::vector<std::string> identities;
  jobs::Provenance provenance;
  for (std::size_t run = 0; !unused.empty() && run < sweep.runs(); ++run) {
    if (run == 0 || sweep.first_alike(run) != sweep.first_alike(run - 1)) provenance = job.provenance(run);
    provenance.seed = sweep.seed(run);
    identities.push_back(provenance.digest());
  }
  std::set<const StoredRun*> used;
  for (const bool only_in_place : {true, false}) {
    for (std::size_t run = 0; run < identities.size(); ++run) {
      const auto [first, end] = unused.equal_range(identities[run]);
      const auto match = std::find_if(first, end, [&](const auto& other) {
        return !only_in_place || other.second->folder == results / "runs" / sweep.id(run);
      });
      if (match == end || !matches_.try_emplace(run, *match->second).second) continue;
      used.insert(match->second);
      unused.erase(match);
    }
  }
  for (const StoredRun& run : stored) {
    if (run.is_current && !used.contains(&run)) leftovers_.push_back(run);
  }
}

std::vector<std::string> EarlierRuns::reasons() const {
  constexpr std::size_t kMostReasons = 6;
  if (std::none_of(leftovers_.begin(), leftovers_.end(), std::mem_fn(&StoredRun::is_done))) return {};
  Successors successors(job_.sweep());
  results::NamedList<std::vector<std::string>> ids_by_reason;
  for (const StoredRun& stored : leftovers_) {
    if (!stored.is_done) continue;
    const std::string reason = reason_against(stored, job_, successors);
    const bool is_listed = ids_by_reason.size() < kMostReasons || ids_by_reason.find(reason) != nullptr;
    ids_by_reason[is_listed ? reason : "there are further differences"].push_back(stored.folder.filename());
  }
  std::vector<std::string> sentences;
  for (const auto& [reason, ids] : ids_by_reason) {
    sentences.push_back(ids.size() == 1
                            ? fmt::format("the earlier run {} is not reused: {}", ids.front(), reason)
                            : fmt::format("{} earlier runs ({}) are not reused. For each, {}", ids.size(),
                                          io::some_of(ids, 3), reason));
  }
  return sentences;
}

}  // namespace litebed::runner
