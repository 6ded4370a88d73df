#include "agent/client/collection.hpp"

#include <fmt/format.h>

#include "agent/client/downloader.hpp"
#include "agent/client/monitoring.hpp"
#include "agent/protocol/job_files.hpp"
#include "io/system/archive.hpp"
#include "io/system/digest.hpp"
#include "jobs/plugins/registry.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/format/file_names.hpp"
#include "runner/recorder.hpp"

namespace litebed::agent {
namespace {

namespace fs = std::filesystem;
using io::File;

/// Programs on two hosts may each have left a file of one name. The later host's then gets that host's name.
void keep_programs_files(const Path& from, const Path& to, const std::string& host,
                         std::vector<std::string>& remarks) {
  if (!fs::exists(from)) return;
  // Listed first, since the files are moved out of it.
  for (const fs::directory_entry& entry : std::vector(fs::recursive_directory_iterator(from), {})) {
    if (!entry.is_regular_file()) continue;
    const Path name = entry.path().lexically_relative(from);
    Path target = to / name;
    if (fs::exists(target) && io::digest_of_file(target) == io::digest_of_file(entry)) continue;
    while (fs::exists(target)) target += "." + host;
    if (target != to / name) {
      remarks.push_back(fmt::format("programs on several hosts wrote {}; that of {} is kept as {}",
                                    name.string(), host, target.filename().string()));
    }
    fs::create_directories(target.parent_path());
    fs::rename(entry, target);
  }
  fs::remove_all(from);
}

/// Adds an instance's output to what `folder` has.
void add_output(const Path& archive, const Path& folder, const std::string& host,
                std::vector<std::string>& remarks) {
  constexpr io::ArchiveLimits kNoLimit{.bytes = UINT64_MAX};
  if (!fs::exists(folder)) return io::unpack_archive(archive, folder, kNoLimit);
  const io::TemporaryFolder staging(folder.parent_path());
  const Path& added = staging.path();
  io::unpack_archive(archive, added, kNoLimit);
  keep_programs_files(added / runner::kCollectedFolder, folder / runner::kCollectedFolder, host, remarks);
  for (const Path& file : jobs::visible_files(added)) io::move_to_end(added / file, folder / file);
}

/// Puts the run together in `folder`, which then takes its place in the results at once. Logs and captures of
/// a partition that has moved are in parts, which go together in the order of the instances.
void collect_run(Downloader& downloader, const RunStatus& run, const Path& folder,
                 runner::ResultsFolder& results) {
  const bool done = run.state == leader::RunRecord::State::done;
  const bool cancelled = run.state == leader::RunRecord::State::cancelled;
  // A local run can go on from there, and a cancelled one has only its logs to offer.
  if (cancelled && results.has_checkpoint(run.run)) return;
  fs::remove_all(folder);
  std::vector<std::string> remarks = run.remarks;
  for (const InstanceStatus& instance : run.instances) {
    const auto& files = instance.files;
    // First, since it may have the logs from before a checkpoint.
    if (const std::string output = output_file(instance.id); done && files.contains(output))
      add_output(downloader.get(output, files.at(output)), folder, instance.host, remarks);
    const auto add_to_log = [&](std::string_view text) {
      const File log(runner::log_path(folder, instance.host), File::Mode::append);
      log.write(text);
      log.confirm();
    };
    if (!instance.log.empty()) add_to_log(instance.log);
    try {
      if (const std::string log = log_file(instance.id); files.contains(log))
        File(downloader.get(log, files.at(log)), File::Mode::read).for_each_block(add_to_log, kPieceSize);
    } catch (const RequestFailed& failure) {
      remarks.push_back(fmt::format("a log of {} is missing: {}", instance.host, failure.what()));
    }
  }
  if (done && !fs::exists(folder / results::kRunFile))
    throw RequestFailed("the run is done, but has no outcome");
  if (!done) fs::create_directories(folder);
  results.take_run_folder(run.run, folder);
  if (!cancelled) results.end_run(run.run, done ? "" : run.error, remarks);
}

}  // namespace

bool collect(Client& client, const std::string& id, runner::ResultsFolder& results, const Notify& notify,
             const std::function<void(const JobStatus&)>& on_progress) {
  bool whole = true;
  io::TemporaryFolder::remove_abandoned(results.path());
  const io::TemporaryFolder scratch(results.path());
  Downloader downloader(client, id, scratch.path());
  std::vector<RunStatus> batch;
  const auto collect_batch = [&] {
    downloader.prefetch(batch);
    for (const RunStatus& run : std::exchange(batch, {})) {
      try {
        collect_run(downloader, run, scratch.path() / "run", results);
      } catch (const RequestFailed& failure) {
        results.end_run(
            run.run, failure.what() +
                         std::string("; if a host with a copy comes back, `litebed fetch --resume` gets it"));
        whole = false;
      }
    }
  };
  const auto on_run = [&](const RunStatus& run) {
    if (run.over && !results.is_done(run.run)) batch.push_back(run);
    if (batch.size() == Client::kMostAtOnce) collect_batch();
  };
  follow_job(client, id, true, notify, on_run, [&](const JobStatus& status) {
    collect_batch();
    if (on_progress) on_progress(status);
  });
  return whole;
}

Fetched fetch(Client& client, const std::string& id, const Path& folder,
              runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
              const runner::ResultsFolder::Listener& listener) {
  const JobDetails details = get_job_details(client, id);
  if (const JobStatus& job = details.status; !job.ended && job.state != leader::JobState::cancelled) {
    throw InputError(fmt::format("job {0} is still {1}; `litebed wait {0}` returns when it has ended", id,
                                 name_of(job.state)));
  }
  if (!details.skipped.empty() && if_taken != runner::ResultsFolder::IfTaken::resume) {
    throw InputError(
        fmt::format("job {0} lacks the {1} runs that the earlier results had when it was submitted; add its "
                    "runs to those, with "
                    "`litebed fetch {0} --resume -o DIR`",
                    id, details.skipped.size()));
  }
  const io::TemporaryFolder staging;
  const Path unpacked = staging.path() / "job";
  io::unpack_archive(Downloader(client, id, staging.path()).get(leader::kArchiveFile, details.archive_digest),
                     unpacked);

  // What was told when the job was submitted is not told again.
  bool is_news = false;
  jobs::Job job(unpacked, {}, [&](const std::string& text) {
    if (is_news) notify(text);
  });
  for (const std::string& notice : details.notices) job.notice(notice);
  is_news = true;
  const auto save_job = [&](const Path& copy) {
    io::copy_folder(unpacked, copy);
    fs::remove_all(copy / jobs::Registry::kShippedFolder);
  };
  runner::ResultsFolder results(folder, if_taken, job, save_job, listener);
  const bool whole = collect(client, id, results, notify);
  for (const std::uint32_t run : details.skipped) {
    if (run < job.sweep().runs() && !results.is_done(run))
      results.end_run(run, "it was not submitted, since earlier results had it, and this folder does not");
  }
  return {results.path(), results.finish(), whole};
}

}  // namespace litebed::agent
