#include "agent/client/collection.hpp"

#include <fmt/format.h>

#include "agent/client/monitoring.hpp"
#include "agent/protocol/codec.hpp"
#include "io/system/archive.hpp"
#include "io/system/digest.hpp"
#include "jobs/plugins/registry.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/outcome.hpp"
#include "runner/recorder.hpp"

namespace litebed::agent {
namespace {

namespace fs = std::filesystem;
using io::File;

/// `digest` is the ledger's. A copy that differs from it, or whose host falls silent, is passed over for
/// another.
void download(Client& client, const std::string& id, const std::string& file, const std::string& digest,
              const Path& target) {
  constexpr unsigned kMostTurns = 4;
  for (unsigned turn = 0;; ++turn) {
    try {
      const File copy(target, File::Mode::replace);
      io::Digest received;
      for (std::uint64_t offset = 0, got = kPieceSize; got == kPieceSize; offset += got) {
        const std::string piece =
            client
                .ask(Envelope{
                    {{"ask", "read"}, {"job", id}, {"file", file}, {"offset", offset}, {"turn", turn}}})
                .bytes;
        copy.write(piece);
        received.add(piece);
        got = piece.size();
      }
      if (received.hex() == digest) return;
      throw RequestFailed("it is damaged: its checksum is wrong");
    } catch (const RequestFailed& refusal) {
      if (turn == kMostTurns)
        throw RequestFailed(fmt::format("cannot get the file {} of job {}: {}", file, id, refusal.what()));
      client.rest(std::chrono::milliseconds(100 * turn));
    }
  }
}

void append(const Path& from, const Path& to) {
  fs::create_directories(to.parent_path());
  if (!fs::exists(to)) return fs::rename(from, to);
  const File target(to, File::Mode::append);
  File(from, File::Mode::read).for_each_block([&](std::string_view block) { target.write(block); });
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

/// Logs and captures of a partition that has moved are in parts, which go together in the order of the seats.
void collect_run(Client& client, const std::string& id, const Fields& run, runner::ResultsFolder& results) {
  const bool done = run.at("state") == "done";
  const Path folder = results.begin_run(run.at("run"));
  std::vector<std::string> remarks = run.at("remarks");
  std::string outcome;
  for (const Fields& seat : run.at("seats")) {
    const Fields& files = seat.at("files");
    const io::TemporaryFolder staging(folder);
    const Path part = staging.path() / "part";
    if (const std::string log = log_file(seat.at("seat")); files.contains(log)) {
      try {
        download(client, id, log, files[log], part);
        append(part, runner::log_path(folder, seat.at("host")));
      } catch (const RequestFailed& refusal) {
        remarks.push_back(
            fmt::format("a log of {} is missing: {}", seat["host"].get<std::string>(), refusal.what()));
      }
    }
    const std::string output = output_file(seat["seat"]);
    if (!done || !files.contains(output)) continue;
    download(client, id, output, files[output], part);
    io::unpack_archive(part, staging.path() / "output", {.bytes = UINT64_MAX});
    keep_programs_files(staging.path() / "output" / runner::kCollectedFolder,
                        folder / runner::kCollectedFolder, seat.at("host"), remarks);
    for (const Path& file : jobs::visible_files(staging.path() / "output")) {
      if (file == results::kOutcomeFile) {
        outcome = io::read_file(staging.path() / "output" / file);
      } else {
        append(staging.path() / "output" / file, folder / file);
      }
    }
  }
  if (run["state"] == "cancelled") return;
  // Last, since it marks the run as whole.
  if (done && outcome.empty())
    throw RequestFailed(fmt::format("job {} has a run that is done, but has no outcome", id));
  if (done) io::write_file(folder / results::kOutcomeFile, outcome);
  results.end_run(run["run"], done ? "" : run.at("error").get<std::string>(), remarks);
}

}  // namespace

bool collect(Client& client, const std::string& id, runner::ResultsFolder& results, const Notify& notify) {
  bool whole = true;
  follow_job(client, id, true, notify, [&](const Fields& run) {
    try {
      if (run.at("over") && !results.is_done(run.at("run"))) collect_run(client, id, run, results);
    } catch (const RequestFailed& refusal) {
      results.end_run(run["run"], refusal.what() + std::string("; `litebed fetch --resume` tries again"));
      whole = false;
    }
  });
  return whole;
}

Fetched fetch(Client& client, const std::string& id, const Path& folder,
              runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
              const runner::ResultsFolder::Listener& listener) {
  const Fields about = ask_about_job(client, id);
  if (const Fields& job = about.at("job"); !job.at("ended") && job.at("state") != "cancelled") {
    throw InputError(fmt::format("job {0} is still {1}; `litebed wait {0}` returns when it has ended", id,
                                 job["state"].get<std::string>()));
  }
  const io::TemporaryFolder staging;
  download(client, id, leader::kArchiveFile, about.at("archive"), staging.path() / leader::kArchiveFile);
  const Path unpacked = staging.path() / "job";
  io::unpack_archive(staging.path() / leader::kArchiveFile, unpacked);
  fs::remove(staging.path() / leader::kArchiveFile);
  fs::remove_all(unpacked / jobs::Registry::kShippedFolder);

  jobs::Job job(unpacked, {}, [](const std::string& /*told when it was submitted*/) {});
  for (const Fields& notice : about.at("notices")) job.notice(notice);
  runner::ResultsFolder results(
      folder, if_taken, job, [&](const Path& copy) { fs::copy(unpacked, copy, fs::copy_options::recursive); },
      listener);
  const bool whole = collect(client, id, results, notify);
  return {results.path(), results.finish(), whole};
}

}  // namespace litebed::agent
