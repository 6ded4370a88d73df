#include "agent/worker/instance_checkpoints.hpp"

#include "io/input_error.hpp"
#include "io/system/archive.hpp"
#include "jobs/settings/job_folder.hpp"
#include "runner/recorder.hpp"

namespace litebed::agent {

namespace fs = std::filesystem;

OutputFile InstanceCheckpoints::store(runner::Checkpoint checkpoint, const std::string& name) {
  const io::TemporaryFolder staging(context_.run_folder.parent_path());
  fs::create_directories(context_.run_folder);
  file_.save(std::move(checkpoint));
  fs::rename(context_.run_folder / runner::CheckpointFile::kName, staging.path() / "state");
  const Path contents = staging.path() / "contents";
  io::copy_file(context_.log, runner::log_path(contents / "log", context_.settings.self.name));
  io::copy_folder(context_.run_folder, contents / "run");
  fs::rename(staging.path() / "state", contents / "run" / runner::CheckpointFile::kName);
  io::pack_archive(contents, staging.path() / name);
  fs::rename(staging.path() / name, context_.job_folder / name);
  return sync_and_digest(context_.job_folder / name);
}

void InstanceCheckpoints::append_to_run_folder(const Path& folder) const {
  if (!fs::exists(folder)) return;
  for (const Path& file : jobs::visible_files(folder))
    io::move_to_end(folder / file, context_.run_folder / file);
}

runner::Checkpoint InstanceCheckpoints::restore(const std::vector<std::string>& files) const {
  runner::Checkpoint checkpoint;
  for (const std::string& name : files) {
    const io::TemporaryFolder staging(context_.run_folder.parent_path());
    if (name.ends_with(".log")) {
      io::copy_file(context_.job_folder / name, runner::log_path(staging.path(), "earlier-hosts"));
      append_to_run_folder(staging.path());
      continue;
    }
    try {
      io::unpack_archive(context_.job_folder / name, staging.path(), {.bytes = UINT64_MAX});
    } catch (const InputError&) {
      throw runner::UnusableCheckpoint("it is damaged");
    }
    if (!name.ends_with(leader::kCheckpointSuffix)) {
      append_to_run_folder(staging.path());
      continue;
    }
    runner::CheckpointFile stored(staging.path() / "run", identity_);
    if (!stored.exists()) throw runner::UnusableCheckpoint("it is damaged");
    checkpoint = stored.restore();
    stored.remove();
    append_to_run_folder(staging.path() / "run");
    append_to_run_folder(staging.path() / "log");
  }
  return checkpoint;
}

}  // namespace litebed::agent
