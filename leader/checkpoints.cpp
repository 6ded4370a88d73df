#include "leader/checkpoints.hpp"

#include <charconv>

namespace litebed::leader {
namespace {

/// The numbers of the instance's checkpoint files that some host has.
std::set<std::uint32_t> checkpoints_by(const JobEntry& job, std::uint32_t run, InstanceId instance) {
  std::set<std::uint32_t> numbers;
  const std::string prefix = std::to_string(instance) + ".";
  for (const std::string& file : job.checkpoint_files.at(run)) {
    std::uint32_t number = 0;
    if (file.starts_with(prefix) &&
        std::from_chars(&file[prefix.size()], &file.back(), number).ec == std::errc())
      numbers.insert(number);
  }
  return numbers;
}

/// By number: the files that restore the partition that `first` began.
std::map<std::uint32_t, std::vector<std::string>> parts_of_partition(const JobEntry& job,
                                                                     const RunRecord& attempt,
                                                                     InstanceId first) {
  std::map<std::uint32_t, std::vector<std::string>> parts;
  std::vector<std::string> left_behind;
  InstanceId owner = first;
  for (const PartitionInstance& instance : attempt.instances) {
    if (instance.id != owner) continue;
    for (const std::uint32_t number : checkpoints_by(job, attempt.run, owner))
      (parts[number] = left_behind).push_back(checkpoint_file(owner, number));
    if (!job.has_ended_as(owner, InstanceReport::State::moved)) break;
    const InstanceReport& report = *job.report(owner);
    left_behind.insert(left_behind.end(), report.files.begin(), report.files.end());
    owner = report.successor;
  }
  return parts;
}

/// Oldest first. If an attempt could not use its checkpoint, all earlier ones are left out too.
std::vector<StoredCheckpoint> complete_checkpoints(const JobEntry& job, std::uint32_t run) {
  std::vector<StoredCheckpoint> checkpoints;
  if (!job.checkpoint_files.contains(run)) return checkpoints;
  for (const RunRecord& attempt : job.runs.at(run)) {
    const std::vector<const PartitionInstance*> initial = attempt.initial_instances();
    std::map<std::uint32_t, std::vector<std::vector<std::string>>> by_number;
    for (const PartitionInstance* instance : initial) {
      if (job.has_ended_as(instance->id, InstanceReport::State::unrestored)) checkpoints.clear();
      for (auto& [number, files] : parts_of_partition(job, attempt, instance->id))
        by_number[number].push_back(std::move(files));
    }
    for (auto& [number, files] : by_number) {
      if (files.size() == initial.size()) checkpoints.push_back({&attempt, {number, std::move(files)}});
    }
  }
  std::stable_sort(checkpoints.begin(), checkpoints.end(), [](const auto& a, const auto& b) {
    return a.resumption.checkpoint < b.resumption.checkpoint;
  });
  return checkpoints;
}

/// The last of the checkpoints all of whose files meet the condition.
auto find_latest(const std::vector<StoredCheckpoint>& checkpoints, auto condition) {
  return std::find_if(checkpoints.rbegin(), checkpoints.rend(), [&](const StoredCheckpoint& checkpoint) {
    const auto& partitions = checkpoint.resumption.files;
    return std::all_of(partitions.begin(), partitions.end(), [&](const std::vector<std::string>& files) {
      return std::all_of(files.begin(), files.end(), condition);
    });
  });
}

}  // namespace

std::optional<StoredCheckpoint> latest_checkpoint(const ClusterView& view, const JobEntry& job,
                                                  std::uint32_t run) {
  const std::vector<StoredCheckpoint> checkpoints = complete_checkpoints(job, run);
  const auto latest = find_latest(
      checkpoints, [&](const std::string& file) { return !view.reachable_copies(job, file).empty(); });
  return latest == checkpoints.rend() ? std::nullopt : std::optional(*latest);
}

std::set<std::string> needed_checkpoint_files(const ClusterView& view, const JobEntry& job,
                                              std::uint32_t run) {
  if (!job.checkpoint_files.contains(run)) return {};
  if (!job.runs.contains(run)) return job.checkpoint_files.at(run);  // its record has yet to arrive
  if (job.run(run).over()) return {};

  std::set<std::string> needed;
  const auto keep = [&](const Resumption& resumption) {
    for (const std::vector<std::string>& files : resumption.files) needed.insert(files.back());
  };
  const std::vector<StoredCheckpoint> checkpoints = complete_checkpoints(job, run);
  const auto replicated =
      find_latest(checkpoints, [&](const std::string& file) { return view.is_replicated(job, file); });
  if (replicated != checkpoints.rend()) keep(replicated->resumption);
  if (replicated != checkpoints.rbegin()) keep(std::prev(replicated)->resumption);
  if (!checkpoints.empty()) keep(checkpoints.back().resumption);

  for (const RunRecord& attempt : job.runs.at(run)) {
    for (const PartitionInstance& instance : attempt.instances) {
      if (attempt.resumes && &attempt == &job.run(run) && instance.prior_owners.empty() &&
          job.report(instance.id) == nullptr)
        keep(*attempt.resumes);
      // The other partitions' parts may be a little behind.
      constexpr int kMostIncomplete = 3;
      const std::set<std::uint32_t> numbers = checkpoints_by(job, run, instance.id);
      int kept = 0;
      for (auto number = numbers.rbegin(); number != numbers.rend() && kept < kMostIncomplete;
           ++number, ++kept) {
        if (checkpoints.empty() || *number > checkpoints.back().resumption.checkpoint)
          needed.insert(checkpoint_file(instance.id, *number));
      }
    }
  }
  return needed;
}

}  // namespace litebed::leader
