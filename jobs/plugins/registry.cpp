#include "jobs/plugins/registry.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "io/system/machine.hpp"
#include "io/text/strings.hpp"
#include "jobs/plugins/python.hpp"
#include "jobs/settings/job_folder.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::jobs {

namespace {

/// The names of the first release's parts, which no plugin may use. The list never grows: an existing job may
/// have a plugin with the name of a later built-in part, and that job must keep working.
bool is_reserved(const std::string& name) {
  constexpr std::string_view kNames =
      " all arc arrivals belady betweenness breadcrumbs cache cachedbit climb codel contents coordinated "
      "directory edge end_to_end_re exec fifo fin flow gdsf greedy_routing hash_routing hectic "
      "indirection_point interest_forwarding leave_copy_down lfu lfu_da lookups lru mobiccn mobile_call "
      "move_copy_down nearby_search nearest_replica neighbor_search network_wide_re occupancy one_on_path "
      "partition perfect_lfu ping prob_cache probability random random_walk red reinforced_counter "
      "rendezvous_point requester s3_fifo scoped_flooding sender_driven shadow_requests sieve slru static "
      "ttl w_tiny_lfu ";
  return kNames.find(" " + name + " ") != std::string_view::npos;
}

/// What to do about a library that the loader has refused with this message; empty if that is not known.
std::string advice_on_loading(const Path& library, std::string_view message) {
  if (io::is_mounted_noexec(library)) {
    return ". Its folder is mounted noexec. Choose another: $TMPDIR and $LITEBED_HOME on this machine, and "
           "`litebed deploy --dir` on hosts. A job with a .so file has to be on another too";
  }
  if (message.find("version `GLIBC_") != std::string_view::npos) {
    return ". It was built for a newer C library than litebed runs on. Build it on the machine that litebed "
           "was installed or deployed from, or deploy again from the one that built it";
  }
  if (message.find("version `") != std::string_view::npos ||
      message.find("symbol: _Z") != std::string_view::npos) {
    return ". If it was built by a newer compiler than litebed, it needs its own C++ runtime: install that "
           "compiler's libstdc++.a, and give the plugin's source or link it with `-static-libstdc++ "
           "-Wl,--exclude-libs,ALL`. Or name litebed's compiler in $CXX";
  }
  if (message.find("cannot open shared object file") != std::string_view::npos)
    return ". Libraries that it uses have to be installed wherever it runs, or be linked statically";
  return "";
}

}  // namespace

Registry::Registry() { add(detail::registrations, "", {}); }

void Registry::load_folder(const Path& folder, const Path& job_root, const Notify& notify) {
  compiler_.emplace(folder, job_root / kShippedFolder, notify);
  bool any = false;
  std::vector<std::string> in_python;
  std::vector<std::string> modules;
  for (const Path& file : visible_files(folder)) {
    if (is_plugin_source(file)) {
      load(compiled_[file] = compiler_->library_for(file), file, notify);
    } else if (file.extension() == ".so") {
      load(folder / file, file, notify);
    } else if (is_python_plugin(folder / file)) {
      in_python.push_back(file);
    } else {
      if (file.extension() == ".py") modules.push_back(file);
      continue;
    }
    any = true;
  }
  if (!in_python.empty()) load_python(folder, in_python, notify);
  if (any) return;
  throw InputError(
      fmt::format("the plugin folder {} has no .cpp or .so file, and no .py file that imports litebed{}",
                  folder.filename().string(),
                  modules.empty() ? "" : " and is not named like a test; it has " + io::some_of(modules)));
}

void Registry::load_python(const Path& folder, const std::vector<std::string>& files, const Notify& notify) {
  detail::PythonBridge& bridge = python();
  const std::string plugins = io::some_of(files);
  srouter::active_part.enter("plugin", plugins);
  try {
    python_plugins_ = bridge.load(folder, files);
  } catch (const std::runtime_error& error) {
    srouter::active_part.leave();
    throw InputError(fmt::format("a plugin in Python cannot be loaded: {}", error.what()));
  }
  srouter::active_part.leave();
  if (python_plugins_->parts.empty()) {
    throw InputError(fmt::format(
        R"(the plugin {} names no part; give a class a name, as in `class Mine(litebed.Handler, name="mine")`)",
        plugins));
  }
  for (const PartClass& part : python_plugins_->parts) add(part, notify);
}

void Registry::load(const Path& library, const std::string& source, const Notify& notify) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("the plugin {} {}", source, why));
  };
  srouter::active_part.enter("plugin", source);
  void* handle = ::dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  srouter::active_part.leave();
  if (handle == nullptr) {
    const std::string message = ::dlerror();
    refuse("cannot be loaded: " + message + advice_on_loading(library, message));
  }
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
  add(entry.parts, source, notify);
}

void Registry::add(const detail::Registration* parts, const std::string& source, const Notify& notify) {
  for (; parts != nullptr; parts = parts->next)
    add({parts->kind, parts->name, parts->summary, parts->source, source, parts->make}, notify);
}

void Registry::add(const PartClass& part, const Notify& notify) {
  const auto [entry, added] = entries_.try_emplace({part.kind, part.name}, part);
  if (added) return;
  if (part.plugin.empty() || !entry->second.plugin.empty() || is_reserved(part.name)) {
    throw InputError(fmt::format(
        "the {} \"{}\" is defined both by {} and by {}; give one another name", part.kind, part.name,
        entry->second.plugin.empty() ? "litebed itself" : entry->second.plugin, part.plugin));
  }
  notify(fmt::format("the {} \"{}\" is that of {}, not the built-in one", part.kind, part.name, part.plugin));
  entry->second = part;
}

const Registry::PartClass* Registry::find(std::string_view kind, const std::string& name) const {
  const auto found = entries_.find({std::string(kind), name});
  return found == entries_.end() ? nullptr : &found->second;
}

std::vector<std::string> Registry::names(std::string_view kind) const {
  std::vector<std::string> list;
  for (const auto& [key, entry] : entries_) {
    if (key.first == kind) list.push_back(key.second);
  }
  return list;
}

}  // namespace litebed::jobs
