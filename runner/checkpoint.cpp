#include "runner/checkpoint.hpp"

#include "io/system/version.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::runner {
namespace {

constexpr std::string_view kCheckpointHeading = "litebed checkpoint 1\n";

/// By name, a file's size and digest.
using FileMarks = std::map<std::string, std::pair<std::uint64_t, std::string>>;

std::string digest_line(std::string_view bytes) { return io::Digest().add(bytes).hex() + "\n"; }

/// What follows the file's two lines of text.
std::string_view verified_body(std::string_view file) {
  const std::size_t body_start = kCheckpointHeading.size() + digest_line("").size();
  if (file.starts_with("litebed checkpoint ") && !file.starts_with(kCheckpointHeading))
    throw UnusableCheckpoint("it has another format than this litebed reads");
  if (file.size() < body_start ||
      !file.starts_with(std::string(kCheckpointHeading) + digest_line(file.substr(body_start))))
    throw UnusableCheckpoint("it is damaged");
  return file.substr(body_start);
}

/// Loads the start of the body.
std::string load_run_identity(State& state) {
  std::string build;
  std::string run_identity;
  state(build, run_identity);
  if (build != io::build_id()) throw UnusableCheckpoint("another build of litebed wrote it");
  return run_identity;
}

}  // namespace

std::string fresh_start_notice(const std::string& reason) {
  return "the run started from the beginning and not from its checkpoint, since " + reason;
}

const CheckpointFile::DigestedFile& CheckpointFile::digest_up_to(const std::string& name,
                                                                 std::uint64_t size) {
  DigestedFile& known = files_[name];
  const io::File file(folder_ / name, io::File::Mode::read);
  std::string block(1 << 16, 0);
  while (const std::size_t got = file.read_at(
             known.size, std::span(block).first(std::min<std::uint64_t>(block.size(), size - known.size)))) {
    known.digest.add({block.data(), got});
    known.size += got;
  }
  file.sync();
  return known;
}

void CheckpointFile::save(Checkpoint checkpoint) {
  FileMarks marks;
  for (const Path& name : jobs::visible_files(folder_)) {
    if (name == kName) continue;
    const DigestedFile& file = digest_up_to(name, UINT64_MAX);
    marks[name] = {file.size, file.digest.hex()};
  }
  std::string bytes = std::string(kCheckpointHeading) + digest_line("");
  const std::size_t body_start = bytes.size();
  std::string build = io::build_id();
  State::saving_to(bytes)(build, run_identity_, marks, checkpoint.placement, checkpoint.partitions,
                          checkpoint.steering);
  bytes.replace(kCheckpointHeading.size(), body_start - kCheckpointHeading.size(),
                digest_line(std::string_view(bytes).substr(body_start)));
  io::write_file_durably(folder_ / kName, bytes);
}

std::string CheckpointFile::identity_in(const Path& run_folder) {
  if (!std::filesystem::exists(run_folder / kName)) return "";
  const std::string file = io::read_file(run_folder / kName);
  try {
    State state = State::loading_from(verified_body(file));
    return load_run_identity(state);
  } catch (const UnusableCheckpoint&) {
    return "";
  }
}

Checkpoint CheckpointFile::restore() {
  const std::string file = io::read_file(folder_ / kName);
  State state = State::loading_from(verified_body(file));
  if (load_run_identity(state) != run_identity_) throw UnusableCheckpoint("it belongs to another job or run");
  FileMarks marks;
  Checkpoint checkpoint;
  state(marks, checkpoint.placement, checkpoint.partitions, checkpoint.steering);
  files_.clear();
  for (const auto& [name, mark] : marks) {
    if (!std::filesystem::exists(folder_ / name) ||
        digest_up_to(name, mark.first).digest.hex() != mark.second)
      throw UnusableCheckpoint(name + " has been changed or cut short");
  }
  cut_back_files();
  return checkpoint;
}

void CheckpointFile::start_afresh() {
  remove();
  files_.clear();
  cut_back_files();
}

void CheckpointFile::cut_back_files() const {
  for (const Path& name : jobs::visible_files(folder_)) {
    if (const auto file = files_.find(name); file != files_.end()) {
      std::filesystem::resize_file(folder_ / name, file->second.size);
    } else if (name.extension() == ".log") {
      std::filesystem::resize_file(folder_ / name, 0);
    } else if (name != kName) {
      std::filesystem::remove(folder_ / name);
    }
  }
}

}  // namespace litebed::runner
