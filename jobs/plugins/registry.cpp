#include "jobs/plugins/registry.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include "jobs/format/job_folder.hpp"
#include "srouter/engine/running.hpp"

namespace litebed::jobs {

Registry::Registry() { add(detail::registrations, ""); }

void Registry::load_folder(const Path& folder, const Path& job_root, const Notify& notify) {
  compiler_.emplace(folder, job_root / kShippedFolder, notify);
  bool any = false;
  for (const Path& file : visible_files(folder)) {
    if (is_plugin_source(file)) {
      load(compiled_.emplace_back(compiler_->library_for(file)), file);
    } else if (file.extension() == ".so") {
      load(folder / file, file);
    } else {
      continue;
    }
    any = true;
  }
  if (!any)
    throw InputError(fmt::format("the plugin folder {} has no .cpp or .so file", folder.filename().string()));
}

void Registry::load(const Path& library, const std::string& source) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("the plugin {} {}", source, why));
  };
  srouter::running.enter("plugin", source);
  void* handle = ::dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  srouter::running.leave();
  if (handle == nullptr) refuse(fmt::format("cannot be loaded: {}", ::dlerror()));
  auto* describe = reinterpret_cast<void (*)(detail::PluginEntry*)>(::dlsym(handle, "litebed_plugin_entry"));
  if (describe == nullptr) refuse("is no litebed plugin: it does not include the SDK");

  detail::PluginEntry entry{};
  describe(&entry);
  if (entry.sdk_version != kSdkVersion) {
    refuse(fmt::format(
        "was built for SDK version {}, and this litebed has version {}; build it again, or give its source",
        entry.sdk_version, kSdkVersion));
  }
  if (entry.layout != detail::kLayout)
    refuse("was built with another standard library, or in its debug mode");
  if (entry.parts == nullptr)
    refuse("registers nothing; end it with a line such as LITEBED_HANDLER(Class, \"name\")");
  add(entry.parts, source);
}

void Registry::add(const detail::Registration* parts, const std::string& source) {
  for (; parts != nullptr; parts = parts->next) {
    const auto [entry, added] = entries_.try_emplace({parts->kind, parts->name}, Entry{parts, source});
    if (!added) {
      throw InputError(fmt::format("the {} \"{}\" is defined both by {} and by {}", parts->kind, parts->name,
                                   entry->second.plugin.empty() ? "litebed itself" : entry->second.plugin,
                                   source));
    }
  }
}

detail::Registration::Factory Registry::find(std::string_view kind, const std::string& name) const {
  const auto found = entries_.find({std::string(kind), name});
  return found == entries_.end() ? nullptr : found->second.part->make;
}

std::vector<std::string> Registry::names(std::string_view kind) const {
  std::vector<std::string> list;
  for (const auto& [key, entry] : entries_) {
    if (key.first == kind) list.push_back(key.second);
  }
  return list;
}

}  // namespace litebed::jobs
