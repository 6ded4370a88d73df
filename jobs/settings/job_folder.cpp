#include "jobs/settings/job_folder.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "io/system/archive.hpp"
#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

constexpr const char* kJobFile = "job.json";

/// The job's root in an unpacked archive, which may hold either the job's folder or just its contents.
Path find_top(const Path& unpacked) {
  std::vector<Path> entries;
  for (const fs::directory_entry& entry : fs::directory_iterator(unpacked)) {
    if (!io::is_hidden(entry)) entries.push_back(entry);
  }
  return entries.size() == 1 && fs::is_directory(entries.front()) ? entries.front() : unpacked;
}

}  // namespace

JobFolder::JobFolder(const Path& job) {
  if (job == "-" && !fs::exists(job)) {
    root_ = fs::current_path();
    job_file_ = scratch_.emplace().path() / kJobFile;
    job_file_name_ = "the job";
    default_name_ = "job";
    io::write_file(job_file_, std::string(std::istreambuf_iterator<char>(std::cin), {}));
    return;
  }
  if (!fs::exists(job)) throw InputError(fmt::format("there is no job at {}", job.string()));
  const Path absolute = fs::canonical(job);
  default_name_ = absolute.filename().string().substr(0, absolute.filename().string().find('.', 1));
  if (fs::is_directory(job)) {
    root_ = absolute;
    job_file_name_ = job / kJobFile;
  } else if (io::is_archive(job)) {
    io::unpack_archive(job, unpacked_.emplace().path());
    root_ = find_top(unpacked_->path());
    job_file_name_ = fmt::format("{} in {}", kJobFile, job.string());
  } else {
    root_ = fs::absolute(job).parent_path();
    job_file_ = absolute;
    job_file_name_ = job;
    return;
  }
  job_file_ = root_ / kJobFile;
  if (!fs::is_regular_file(job_file_))
    throw InputError(fmt::format("{} holds no {}{}", job.string(), kJobFile,
                                 fs::is_regular_file(root_ / "job" / kJobFile)
                                     ? "; to repeat these results, name " + (job / "job").string()
                                     : ""));
}

void JobFolder::substitute(const std::string& as_written, const Path& actual) {
  if (!fs::exists(actual)) throw InputError(io::in_quotes(actual.string()) + " does not exist");
  substitutes_[as_written] = fs::absolute(actual);
}

void JobFolder::merge_folders(const std::string& as_written, const Path& own, const Path& more,
                              const Notify& notify) {
  if (!fs::is_directory(more)) throw InputError(io::in_quotes(more.string()) + " is no folder");
  if (!scratch_) scratch_.emplace();
  const Path merged = scratch_->path() / "plugins";
  fs::create_directories(merged);
  for (const Path& source : {own, more}) {
    for (const Path& file : source.empty() ? std::vector<Path>() : visible_files(source)) {
      if (fs::exists(merged / file) && io::read_file(merged / file) != io::read_file(source / file))
        notify(fmt::format("the job's own {} is replaced by the one that was added",
                           (as_written / file).string()));
      fs::remove(merged / file);
      fs::create_directories((merged / file).parent_path());
      io::copy_file(source / file, merged / file);
    }
  }
  substitutes_[as_written] = merged;
  used_.erase(as_written);
}

std::vector<std::string> JobFolder::unused_substitutes() const {
  std::vector<std::string> unused;
  for (const auto& [as_written, actual] : substitutes_) {
    if (!used_.contains(as_written)) unused.push_back(as_written);
  }
  return unused;
}

Path JobFolder::locate(const std::string& as_written) const {
  const auto substitute = substitutes_.find(as_written);
  return substitute == substitutes_.end() ? root_ / as_written : substitute->second;
}

Path JobFolder::use(const Setting& path) {
  const std::string as_written = path.text();
  if (as_written.empty()) path.expected("a path");
  if (auto known = find_used(as_written)) return *known;
  const bool inside = io::stays_inside(as_written);
  if (!inside && unpacked_) path.fail(io::in_quotes(as_written) + " lies outside the archive");
  Path found = locate(as_written);
  if (!fs::exists(found))
    path.fail(io::in_quotes(as_written) + " does not exist; paths count from the job file's folder");
  used_[as_written] = inside ? Path(as_written).lexically_normal() : free_place() / found.filename();
  return found;
}

Path JobFolder::free_place() {
  const auto place = [this] { return Path("outside") / std::to_string(outside_files_++); };
  Path free = place();
  while (fs::exists(root_ / free)) free = place();
  return free;
}

std::optional<Path> JobFolder::find_used(const std::string& as_written) const {
  return used_.contains(as_written) ? std::optional(locate(as_written)) : std::nullopt;
}

Path JobFolder::use_file(const Setting& path) {
  Path found = use(path);
  if (!fs::is_regular_file(found)) path.fail(io::in_quotes(path.text()) + " is not a file");
  return found;
}

bool JobFolder::is_copied(const Path& relative) const {
  return std::any_of(used_.begin(), used_.end(), [&](const auto& used) {
    const Path below = relative.lexically_normal().lexically_relative(used.second);
    return !below.empty() && io::stays_inside(below);
  });
}

std::map<Path, Path> JobFolder::files_to_copy() const {
  std::map<Path, Path> files;
  for (const auto& [as_written, in_copy] : used_) {
    const Path source = locate(as_written);
    if (!fs::is_directory(source)) {
      files[in_copy] = source;
      continue;
    }
    for (const Path& file : visible_files(source)) files[(in_copy / file).lexically_normal()] = source / file;
  }
  files.erase(kJobFile);
  return files;
}

std::map<std::string, std::string> JobFolder::copies_of_outside_files() const {
  std::map<std::string, std::string> copies;
  for (const auto& [as_written, in_copy] : used_) {
    // A path such as "a/../b" would lead through a folder that the copy lacks.
    if (as_written.find("..") != std::string::npos || !io::stays_inside(as_written))
      copies[as_written] = in_copy;
  }
  return copies;
}

bool holds_results(const Path& folder) {
  std::error_code unreadable;
  return fs::exists(folder / "job" / kJobFile, unreadable);
}

std::vector<Path> visible_files(const Path& folder) {
  std::vector<Path> files;
  const auto options = fs::directory_options::follow_directory_symlink;
  for (auto entry = fs::recursive_directory_iterator(folder, options); entry != fs::end(entry); ++entry) {
    if (io::is_hidden(*entry) || (entry->is_directory() && holds_results(*entry))) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file()) {
      files.push_back(entry->path().lexically_relative(folder));
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace litebed::jobs
