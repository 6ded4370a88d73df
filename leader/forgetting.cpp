#include "leader/forgetting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/input_error.hpp"

namespace litebed::leader {
namespace {

/// The jobs with an archive, a log or a result that no other host has.
std::set<std::string> jobs_only_on(const ClusterView& view, const std::string& host) {
  const auto is_elsewhere = [&](const FileCopy* copy) {
    return copy->host != host && !view.ledger.is_forgotten(copy->host);
  };
  std::set<std::string> jobs;
  for (const auto& [id, job] : view.ledger.jobs()) {
    for (const auto& [file, by_host] : job.copies) {
      const std::vector<const FileCopy*> copies = job.held_copies(file);
      if (job.is_held_by(file, host) && !file.ends_with(kCheckpointSuffix) &&
          std::none_of(copies.begin(), copies.end(), is_elsewhere))
        jobs.insert(id);
    }
  }
  return jobs;
}

}  // namespace

std::string obstacle_to_forgetting(const ClusterView& view, const std::string& host, bool discard) {
  const auto is_other = [&](const auto& other) { return other.first != host; };
  if (std::none_of(view.up.begin(), view.up.end(), is_other))
    throw InputError(
        fmt::format("{} is the only host that is up; `litebed teardown` ends the cluster", host));
  if (discard) return "";
  if (const auto unlisted = view.unlisted_jobs(host); !unlisted.empty()) {
    throw InputError(fmt::format("{} has results of job {}, which no ledger lists; --discard gives them up",
                                 host, fmt::join(unlisted, ", ")));
  }

  const std::set<std::string> jobs = jobs_only_on(view, host);
  const std::string files = fmt::format("only {} has some files of job {}", host, fmt::join(jobs, ", "));
  if (!view.up.contains(host)) {
    if (jobs.empty()) return "";
    throw InputError(files +
                     ", and it is down; bring it back with `litebed deploy`, or give them up with --discard");
  }
  const std::size_t partitions = view.running_instances()[host].size();
  if (partitions > 0)
    return fmt::format("{} still runs {} partition{}", host, partitions, partitions == 1 ? "" : "s");
  return jobs.empty() ? "" : files;
}

}  // namespace litebed::leader
