#include "agent/client/collection.hpp"

#include <fmt/format.h>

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

/// `digest` is the ledger's. If a copy differs from it or cannot be read, the next copy is tried.
void download(Client& client, const std::string& id, const std::string& file, const std::string& digest,
              const Path& target) {
  constexpr unsigned kMaxRetries = 4;
  for (unsigned retry = 0;; ++retry) {
    try {
      const File copy(target, File::Mode::replace);
      io::Digest received;
      for (std::uint64_t offset = 0, got = kPieceSize; got == kPieceSize; offset += got) {
        const std::string piece = client.ask(ReadFile{{id, file, offset}, retry}).bytes;
        copy.write(piece);
        received.add(piece);
        got = piece.size();
      }
      if (received.hex() == digest) return;
      throw RequestFailed("it is damaged: its checksum is wrong");
    } catch (const RequestFailed& failure) {
      if (retry == kMaxRetries)
        throw RequestFailed(fmt::format("cannot get the file {} of job {}: {}", file, id, failure.what()));
      client.sleep(std::chrono::milliseconds(100 * retry));
    }
  }
}

/// Programs on two hosts may each have left a file of one name. The later host's then gets that host's name.
void keep_programs_files(const Path& from, const Path& to, const std::string& host,
                         std::vector<std::string>& remarks) {
  if (!fs::exists(from)) return;
  // Listed first, since the files are moved out of it.
  for (const fs::directory_entry& entry : std::vector(fs::recursive_directory_iterator(from), {})) {
    if (!entry.is_regular_file()) continue;
    const Path name = entry.path().lexically_relative(from);
    Path target = to / name;
    if (fs::exists(target) && io::Digest().add_file(target).hex() == io::Digest().add_file(entry).hex())
      continue;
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

/// Logs and captures of a partition that has moved are in parts, which go together in the order of the
/// instances.
void collect_run(Client& client, const std::string& id, const RunStatus& run,
                 runner::ResultsFolder& results) {
  const bool done = run.state == leader::RunRecord::State::done;
  const Path folder = results.begin_run(run.run);
  std::vector<std::string> remarks = run.remarks;
  std::string outcome;
  for (const InstanceStatus& instance : run.instances) {
    const auto& files = instance.files;
    const io::TemporaryFolder staging(folder);
    const Path part = staging.path() / "part";
    // First, since it may have the logs from before a checkpoint.
    if (const std::string output = output_file(instance.id); done && files.contains(output)) {
      download(client, id, output, files.at(output), part);
      io::unpack_archive(part, staging.path() / "output", {.bytes = UINT64_MAX});
      keep_programs_files(staging.path() / "output" / runner::kCollectedFolder,
                          folder / runner::kCollectedFolder, instance.host, remarks);
      for (const Path& file : jobs::visible_files(staging.path() / "output")) {
        if (file == results::kRunFile) {
          outcome = io::read_file(staging.path() / "output" / file);
        } else {
          io::move_to_end(staging.path() / "output" / file, folder / file);
        }
      }
    }
    if (const std::string log = log_file(instance.id); files.contains(log)) {
      try {
        download(client, id, log, files.at(log), part);
        io::move_to_end(part, runner::log_path(folder, instance.host));
      } catch (const RequestFailed& failure) {
        remarks.push_back(fmt::format("a log of {} is missing: {}", instance.host, failure.what()));
      }
    }
  }
  if (run.state == leader::RunRecord::State::cancelled) return;
  // Last, since it marks the run as complete.
  if (done && outcome.empty())
    throw RequestFailed(fmt::format("job {} has a run that is done, but has no outcome", id));
  if (done) io::write_file(folder / results::kRunFile, outcome);
  results.end_run(run.run, done ? "" : run.error, remarks);
}

}  // namespace

bool collect(Client& client, const std::string& id, runner::ResultsFolder& results, const Notify& notify,
             const std::function<void(const JobStatus&)>& on_progress) {
  bool whole = true;
  const auto collect_if_over = [&](const RunStatus& run) {
    try {
      if (run.over && !results.is_done(run.run)) collect_run(client, id, run, results);
    } catch (const RequestFailed& failure) {
      results.end_run(run.run, failure.what() + std::string("; `litebed fetch --resume` tries again"));
      whole = false;
    }
  };
  follow_job(client, id, true, notify, collect_if_over, on_progress);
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
  const io::TemporaryFolder staging;
  download(client, id, leader::kArchiveFile, details.archive_digest, staging.path() / leader::kArchiveFile);
  const Path unpacked = staging.path() / "job";
  io::unpack_archive(staging.path() / leader::kArchiveFile, unpacked);
  fs::remove(staging.path() / leader::kArchiveFile);
  fs::remove_all(unpacked / jobs::Registry::kShippedFolder);

  jobs::Job job(unpacked, {}, [](const std::string& /*told when it was submitted*/) {});
  for (const std::string& notice : details.notices) job.notice(notice);
  runner::ResultsFolder results(
      folder, if_taken, job, [&](const Path& copy) { fs::copy(unpacked, copy, fs::copy_options::recursive); },
      listener);
  const bool whole = collect(client, id, results, notify);
  return {results.path(), results.finish(), whole};
}

}  // namespace litebed::agent
