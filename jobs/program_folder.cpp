#include "jobs/program_folder.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;
using Choice = io::FolderListing::Choice;

constexpr std::size_t kMostUnnamedEntries = 20'000;
constexpr std::uint64_t kMostUnnamedBytes = std::uint64_t{1} << 30;

/// A pattern that matches a folder also matches every file below it.
bool matches(const std::string& pattern, const Path& file) {
  std::string normal = Path(pattern).lexically_normal();
  if (normal.ends_with('/')) normal.pop_back();
  return normal == "." || ::fnmatch(normal.c_str(), file.c_str(), FNM_PATHNAME | FNM_LEADING_DIR) == 0;
}

std::string some_of(const std::vector<Path>& paths) {
  return io::in_quotes(paths.front().string()) +
         (paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "");
}

}  // namespace

ProgramFolder::ProgramFolder(const JobFolder& job, bool wants_copy) : root_(fs::canonical(job.root())) {
  for (const auto& [in_copy, source] : job.files_to_copy()) named_.insert(in_copy);
  std::error_code no_file;
  for (const char* stream : {"/proc/self/fd/1", "/proc/self/fd/2"})
    own_output_.insert(fs::read_symlink(stream, no_file));
  if (wants_copy && list_job_folder()) copy_.emplace();
}

std::string ProgramFolder::why_no_copy() const {
  return fmt::format(
      "{} holds too much to copy for each run (over {} files or 1 GiB that the job does not name), so "
      "programs work in it and find what earlier runs left; give the job a folder of its own",
      root_.string(), kMostUnnamedEntries);
}

std::optional<io::FolderListing> ProgramFolder::list_job_folder() const {
  const Path temporary = fs::weakly_canonical(fs::temp_directory_path());
  std::size_t entries = 0;
  std::uint64_t bytes = 0;
  return io::FolderListing::of(root_, [&](const Path& relative, const io::FolderListing::Entry& entry) {
    const Path path = root_ / relative;
    const bool is_ours = path.parent_path() == temporary && path.filename().string().starts_with("litebed-");
    if (is_ours || own_output_.contains(path) ||
        (entry.type == fs::file_type::directory && holds_results(path)))
      return Choice::skip;
    if (named_.contains(relative)) return Choice::take;
    bytes += entry.size;
    return ++entries > kMostUnnamedEntries || bytes > kMostUnnamedBytes ? Choice::give_up : Choice::take;
  });
}

std::optional<io::FolderListing> ProgramFolder::list() const {
  return copy_ ? io::FolderListing::of(path(), [](const auto&... /*all*/) { return Choice::take; })
               : list_job_folder();
}

void ProgramFolder::begin() {
  if (copy_) {
    const auto original = list_job_folder();
    if (!original) throw std::runtime_error(root_.string() + " has grown too large to copy");
    original->copy_to(path());
  }
  at_start_ = list();
}

ProgramFolder::Messages ProgramFolder::finish(const std::vector<std::string>& patterns,
                                              const Path& kept) const {
  Messages messages;
  const auto now = list();
  if (!now) {
    std::string text = root_.string() + " is too large to tell what programs changed in it";
    patterns.empty()
        ? messages.notices.push_back(text)
        : messages.warnings.push_back(text + ", so nothing was collected; the files are still there");
    return messages;
  }
  std::set<Path> collected;
  for (const std::string& pattern : patterns) {
    bool found = false;
    for (const auto& [file, entry] : now->entries()) {
      if (entry.type != fs::file_type::regular || !matches(pattern, file)) continue;
      found = true;
      if (!collected.insert(file).second) continue;
      fs::create_directories((kept / file).parent_path());
      io::copy_file(path() / file, kept / file);
    }
    if (!found)
      messages.warnings.push_back("the programs left no file for " + io::in_quotes(pattern) + " of collect");
  }
  std::vector<Path> changes = at_start_ ? now->changes_since(*at_start_) : std::vector<Path>();
  std::erase_if(changes, [&](const Path& file) {
    return copy_ && (collected.contains(file) || !fs::is_regular_file(path() / file));
  });
  if (changes.empty()) return messages;
  if (copy_) {
    messages.notices.push_back(
        "programs wrote " + some_of(changes) +
        R"( in the run's private folder, which is now removed; "collect" keeps files)");
  } else {
    messages.warnings.push_back("programs changed " + some_of(changes) +
                                " in the job's folder, and the next run will find that; " +
                                R"(with "collect" they work in a private copy)");
  }
  return messages;
}

}  // namespace litebed::jobs
