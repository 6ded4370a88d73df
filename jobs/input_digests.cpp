#include "jobs/input_digests.hpp"

#include <nlohmann/json.hpp>

#include "io/system/digest.hpp"
#include "io/text/strings.hpp"
#include "jobs/plugins/compiler.hpp"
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

// A plugin may include or read any file of its folder, but no other plugin.
void InputDigests::add_plugins(const Path& plugin_folder, const std::set<std::string>& used,
                               Provenance& provenance) {
  for (const Path& file : visible_files(plugin_folder)) {
    const bool is_plugin = is_plugin_source(file) || file.extension() == ".so";
    const bool is_backup = file.string().ends_with('~');
    const bool is_job = std::filesystem::equivalent(plugin_folder / file, folder_.job_file());
    if (is_plugin ? used.contains(file) : !is_backup && !is_job)
      provenance.add_plugin_file(file, digest_of(plugin_folder / file));
  }
}

Provenance InputDigests::provenance(Json settings, const PartsInUse& parts) {
  Provenance provenance;
  if (!parts.plugins.empty())
    add_plugins(folder_.find_used(settings["plugins"]).value(), parts.plugins, provenance);
  // Plugins and programs open files by themselves. The built-in parts read none.
  const bool reads_freely = !parts.plugins.empty() || parts.has_programs;
  if (!reads_freely) settings.erase("files");
  provenance.add_settings(std::move(settings), [&](const std::string& text) -> std::optional<std::string> {
    if (const auto file = folder_.find_used(text);
        file && (reads_freely || std::filesystem::is_regular_file(*file)))
      return digest_of(*file);
    if (!reads_freely) return std::nullopt;
    // A file that the job does not list may still be named in a part's key, or in a command.
    std::string digests;
    for (const std::string_view word : io::split_at_blanks(text)) {
      const Path name = word.substr(word.find('=') + 1);
      std::error_code none;
      if (io::contains_any(word, {".", "/"}) && io::stays_inside(name) &&
          std::filesystem::is_regular_file(folder_.root() / name, none))
        digests += digest_of(folder_.root() / name);
    }
    return digests.empty() ? std::nullopt : std::optional(io::Digest().add(text).add(digests).hex());
  });
  return provenance;
}

}  // namespace litebed::jobs
