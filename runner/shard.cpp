#include "runner/shard.hpp"

#include <charconv>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

#include "io/text/json.hpp"
#include "io/text/strings.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed::runner {
namespace {

constexpr int kShardFormat = 1;

/// False if another process has the lock.
bool lock_file(const io::File& file, int operation) {
  if (TEMP_FAILURE_RETRY(::flock(file.descriptor(), operation)) == 0) return true;
  if (errno != EWOULDBLOCK) io::throw_errno("shards need file locks, but the results' file system has none");
  return false;
}

/// Whether the file is the lock of a shard that is running.
bool is_held_lock(const Path& file) {
  return file.extension() == ".lock" && !lock_file(io::File(file, io::File::Mode::append), LOCK_EX | LOCK_NB);
}

}  // namespace

Shard Shard::parse(const std::string& text) {
  Shard shard{0, 0};
  const char* end = text.data() + text.size();
  const char* slash = std::from_chars(text.data(), end, shard.number).ptr;
  const bool complete =
      slash != end && *slash == '/' && std::from_chars(slash + 1, end, shard.count).ptr == end;
  if (complete && shard.number >= 1 && shard.number <= shard.count && shard.count <= jobs::Sweep::kMostRuns)
    return shard;
  throw InputError(
      fmt::format("--shard expects I/N, with I from 1 to N and N at most {}, such as 2/8, but got {}",
                  jobs::Sweep::kMostRuns, io::in_quotes(text)));
}

ShardFiles::ShardFiles(const Path& results, Shard shard) : folder_(results / kFolder), shard_(shard) {
  std::filesystem::create_directories(folder_);
  turn_.emplace(folder_ / "turn", io::File::Mode::append);
  take_turn();
  const std::string same_count = fmt::format("-of-{}.lock", shard.count);
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    const Path& other = entry.path();
    if (!other.string().ends_with(same_count) && is_held_lock(other)) {
      throw InputError(fmt::format("shard {} is writing to {}; all shards need the same N",
                                   other.stem().string(), results.string()));
    }
  }
  if (!lock_file(own_lock_.emplace(file_of(shard.number, ".lock"), io::File::Mode::append),
                 LOCK_EX | LOCK_NB)) {
    throw InputError(
        fmt::format("shard {}/{} is already writing to {}", shard.number, shard.count, results.string()));
  }
  std::filesystem::remove(file_of(shard.number, ".json"));
}

Path ShardFiles::file_of(std::size_t number, const char* extension) const {
  return folder_ / fmt::format("{}-of-{}{}", number, shard_.count, extension);
}

void ShardFiles::take_turn() const { lock_file(*turn_, LOCK_EX); }

void ShardFiles::end_turn() const { lock_file(*turn_, LOCK_UN); }

bool ShardFiles::is_another_running() const {
  return std::any_of(std::filesystem::directory_iterator(folder_), {}, [this](const Path& other) {
    return other != file_of(shard_.number, ".lock") && is_held_lock(other);
  });
}

void ShardFiles::forget_finished() const {
  for (const auto& entry : std::vector(std::filesystem::directory_iterator(folder_), {})) {
    if (entry.path().extension() == ".json") std::filesystem::remove(entry);
  }
}

ShardFiles::Outcome ShardFiles::finish(const Errors& own, std::size_t reused_runs) const {
  io::write_file_durably(
      file_of(shard_.number, ".json"),
      io::json_text({{"format", kShardFormat}, {"errors", own}, {"reused_runs", reused_runs}}));
  Outcome all;
  for (std::size_t number = 1; number <= shard_.count; ++number) {
    const Path file = file_of(number, ".json");
    if (!std::filesystem::exists(file)) {
      all.unfinished.push_back(number);
      continue;
    }
    try {
      const Json theirs = Json::parse(io::read_file(file));
      if (theirs.at("format") != kShardFormat) throw InputError(file.string() + " is from a later litebed");
      all.errors.merge(theirs.at("errors").get<Errors>());
      all.reused_runs += theirs.value("reused_runs", std::size_t{0});
    } catch (const Json::exception&) {
      throw InputError(
          fmt::format("{} is damaged; run shard {}/{} again", file.string(), number, shard_.count));
    }
  }
  return all;
}

}  // namespace litebed::runner
