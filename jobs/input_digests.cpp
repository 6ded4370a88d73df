#include "jobs/input_digests.hpp"

#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/digest.hpp"
#include "io/text/strings.hpp"
#include "jobs/plugins/build_inputs.hpp"
#include "jobs/plugins/python.hpp"
#include "jobs/plugins/registry.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::jobs {

const std::string& InputDigests::digest_of(const Path& path) {
  if (const auto known = digests_.find(path); known != digests_.end()) return known->second;
  io::Digest digest;
  if (std::filesystem::is_directory(path)) {
    for (const Path& file : visible_files(path)) {
      // The job file has the whole sweep, which may grow.
      if (std::filesystem::equivalent(path / file, folder_.job_file())) continue;
      digest.add(file.string()).add(digest_of(path / file));
    }
  } else {
    digest.add_file(path);
  }
  return digests_[path] = digest.hex();
}

void InputDigests::add_plugins(const Path& plugin_folder, const PartsInUse& parts, Provenance& provenance) {
  for (const auto& [part, file] : parts.plugins) {
    provenance.add_plugin_file(part, file, digest_of(plugin_folder / file));
    if (!registry_.compiled().contains(file)) continue;
    const BuildInputs build = BuildInputs::of_library(registry_.compiled().at(file)).value_or(BuildInputs{});
    provenance.add_plugin_flags(build.flags);
    for (const auto& [header, digest] : build.headers) provenance.add_plugin_file(header, header, digest);
  }
  if (parts.has_python()) {
    for (const auto& [module, file] : registry_.python_plugins()->outside_files)
      provenance.add_plugin_file(module, file, digest_of(file));
  }
  for (const Path& file : side_files_in(plugin_folder))
    provenance.add_plugin_file(file, file, digest_of(plugin_folder / file));
}

const std::vector<Path>& InputDigests::side_files_in(const Path& plugin_folder) {
  if (side_files_) return *side_files_;
  std::vector<Path> files = visible_files(plugin_folder);
  std::erase_if(files, [&](const Path& file) {
    const bool is_backup = file.string().ends_with('~');
    return is_plugin_source(file) || file.extension() == ".so" || is_backup || is_python_test(file) ||
           std::filesystem::equivalent(plugin_folder / file, folder_.job_file());
  });
  return side_files_.emplace(std::move(files));
}

std::optional<std::string> InputDigests::digest_of_files_in(const std::string& text) {
  std::set<std::string> names{text};
  // The words of a shell's command line, and what it has in quotes.
  for (const char* separators : {" \t\n;&|<>()`'\"=,:@", "'\""}) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = text.find_first_of(separators, start);
      names.insert(text.substr(start, end - start));
    }
  }
  std::string digests;
  for (const std::string& name : names) {
    std::error_code none;
    if (!io::contains_any(name, {".", "/"}) || !io::stays_inside(name) ||
        !std::filesystem::is_regular_file(folder_.root() / name, none))
      continue;
    if (!folder_.is_copied(name)) {
      has_found_unlisted_files_ = true;
      notify_(fmt::format(
          R"(the job names {}, but "files" does not list it, so the results' copy of the job and a cluster lack it)",
          io::in_quotes(name)));
    }
    if (name == text) return digest_of(folder_.root() / name);
    digests += digest_of(folder_.root() / name);
  }
  return digests.empty() ? std::nullopt : std::optional(io::Digest().add(text).add(digests).hex());
}

Provenance InputDigests::provenance(Json settings, const PartsInUse& parts) {
  Provenance provenance;
  if (!parts.plugins.empty()) add_plugins(folder_.find_used(settings["plugins"]).value(), parts, provenance);
  // Plugins and programs open files by themselves. The built-in parts read none.
  const bool reads_freely = !parts.plugins.empty() || parts.has_programs;
  if (!reads_freely) settings.erase("files");
  provenance.add_settings(std::move(settings), [&](const std::string& text) -> std::optional<std::string> {
    if (const auto file = folder_.find_used(text);
        file && (reads_freely || std::filesystem::is_regular_file(*file)))
      return digest_of(*file);
    return reads_freely ? digest_of_files_in(text) : std::nullopt;
  });
  return provenance;
}

}  // namespace litebed::jobs
