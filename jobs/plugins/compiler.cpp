#include "jobs/plugins/compiler.hpp"

#include <array>

#include <fmt/format.h>
#include <unistd.h>

#include "io/system/child_process.hpp"
#include "io/system/digest.hpp"
#include "io/system/embedded.hpp"
#include "io/system/machine.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

constexpr std::array kFlags{"-std=c++20",
                            "-O2",
                            "-g1",
                            "-fPIC",
                            "-shared",
                            "-fvisibility=hidden",
                            "-ffp-contract=off",
                            "-Wl,--no-undefined",
                            "-Werror=return-type"};

/// The environment variable with the user's own compiler flags, such as those for debugging.
constexpr const char* kMoreFlags = "LITEBED_PLUGIN_FLAGS";

std::vector<std::string> compiler_command() {
  std::vector<std::string> command;
  const auto add_words = [&](const std::string& text) {
    for (const std::string_view word : io::split_at_blanks(text)) command.emplace_back(word);
  };
  add_words(io::environment("CXX"));
  if (command.empty()) command = {"c++"};
  command.insert(command.end(), kFlags.begin(), kFlags.end());
  add_words(io::environment(kMoreFlags));
  return command;
}

/// Below $LITEBED_HOME, or else the XDG cache folder; empty if the user has no home.
Path cache_folder() {
  if (const Path home = io::environment("LITEBED_HOME"); !home.empty()) return home / "cache";
  if (const Path cache = io::environment("XDG_CACHE_HOME"); !cache.empty()) return cache / "litebed";
  const Path home = io::environment("HOME");
  return home.empty() ? Path() : home / ".cache/litebed";
}

}  // namespace

bool is_plugin_source(const Path& file) {
  return file.extension() == ".cpp" || file.extension() == ".cc" || file.extension() == ".cxx";
}

PluginCompiler::PluginCompiler(Path folder, Path shipped, Notify notify)
    : folder_(std::move(folder)), shipped_(std::move(shipped)), notify_(std::move(notify)) {
  for (const Path& file : visible_files(folder_)) {
    const std::string extension = file.extension();
    if (extension.starts_with(".h") || extension == ".inc" || extension == ".ipp") headers_.push_back(file);
  }
}

Path PluginCompiler::library_for(const Path& source) {
  const Path name = key_of(source) + ".so";
  if (fs::exists(shipped_ / name)) return shipped_ / name;
  // The user's flags select a subfolder and not the name, because cluster hosts look the library up by name.
  const std::string flags = io::environment(kMoreFlags);
  Path library = writable_cache() / (flags.empty() ? "" : io::Digest().add(flags).hex()) / name;
  fs::create_directories(library.parent_path());
  if (!fs::exists(library)) compile(source, library);
  return library;
}

std::string PluginCompiler::key_of(const Path& source) const {
  io::Digest digest;
  for (const char* flag : kFlags) digest.add(flag);
  for (const auto& [name, text] : io::embedded_files("sdk")) digest.add(text);
  digest.add(source.string()).add(io::Digest().add_file(folder_ / source).hex());
  for (const Path& header : headers_)
    digest.add(header.string()).add(io::Digest().add_file(folder_ / header).hex());
  return digest.hex();
}

// Compiles in a scratch folder that holds only the files which the key covers. A plugin thus cannot depend on
// a file whose change would leave a stale library in the cache.
void PluginCompiler::compile(const Path& source, const Path& library) const {
  notify_("compiling " + source.string());
  const io::TemporaryFolder scratch(library.parent_path());
  const Path sources = scratch.path() / "sources";
  io::unpack_embedded("sdk", scratch.path() / "sdk");
  std::vector<Path> files = headers_;
  files.push_back(source);
  for (const Path& file : files) {
    fs::create_directories((sources / file).parent_path());
    io::copy_file(folder_ / file, sources / file);
  }

  std::vector<std::string> command = compiler_command();
  command.insert(command.end(), {"-I../sdk", "-o", "../plugin.so", "./" + source.string()});
  const Path messages = scratch.path() / "messages";
  try {
    if (!io::ChildProcess::start(command, {.output = messages, .folder = sources}).wait().succeeded()) {
      throw InputError(
          fmt::format("the plugin {} does not compile:\n{}", source.string(), io::read_file(messages)));
    }
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("the plugin {} needs a C++20 compiler; install one, or name it in $CXX ({})",
                                 source.string(), error.what()));
  }
  fs::rename(scratch.path() / "plugin.so", library);
}

Path PluginCompiler::writable_cache() {
  if (const Path cache = cache_folder(); !cache.empty()) {
    std::error_code ignored;
    fs::create_directories(cache / "plugins", ignored);
    if (::access((cache / "plugins").c_str(), W_OK) == 0) return fs::absolute(cache / "plugins");
  }
  if (!fallback_cache_) fallback_cache_.emplace();
  return fallback_cache_->path();
}

}  // namespace litebed::jobs
