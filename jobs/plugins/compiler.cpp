#include "jobs/plugins/compiler.hpp"

#include <array>

#include <fmt/format.h>
#include <unistd.h>

#include "io/system/child_process.hpp"
#include "io/system/digest.hpp"
#include "io/system/embedded.hpp"
#include "io/system/interruption.hpp"
#include "io/system/machine.hpp"
#include "jobs/plugins/build_inputs.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

constexpr std::array kFlags{"-std=c++20",
                            "-O2",
                            "-g1",
                            "-fPIC",
                            "-pthread",
                            "-shared",
                            "-fvisibility=hidden",
                            "-ffp-contract=off",
                            "-Wl,--no-undefined",
                            "-Werror=return-type"};

/// Below $LITEBED_HOME, or else the XDG cache folder; empty if the user has no home.
Path cache_folder() {
  if (const Path home = io::environment("LITEBED_HOME"); !home.empty()) return home / "cache";
  if (const Path cache = io::environment("XDG_CACHE_HOME"); !cache.empty()) return cache / "litebed";
  const Path home = io::environment("HOME");
  return home.empty() ? Path() : home / ".cache/litebed";
}

/// The newest file of this name in the subfolders; empty if there is none.
Path latest_below(const Path& folder, const Path& name) {
  Path latest;
  std::error_code none;
  for (const auto& entry : fs::directory_iterator(folder, none)) {
    const Path file = entry.path() / name;
    if (fs::exists(file) && (latest.empty() || fs::last_write_time(file) > fs::last_write_time(latest)))
      latest = file;
  }
  return latest;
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
  // The compiler selects a subfolder and not the name, because cluster hosts look the library up by name.
  const Path cache = writable_cache() / Toolchain::choice();
  try {
    if (!toolchain_) toolchain_.emplace(kFlags);
  } catch (const NoCompiler& error) {
    // A compute node often has no compiler or an old one, but shares the cache with a login node.
    Path earlier = latest_below(cache, name);
    if (earlier.empty()) {
      throw InputError(
          fmt::format("the plugin {} needs a C++20 compiler; install GCC 12, Clang 16 or a newer one, and "
                      "name it in $CXX. {}",
                      source.string(), error.what()));
    }
    if (BuildInputs::of_library(earlier).value_or(BuildInputs{}).is_outdated())
      throw InputError(fmt::format("a header of the plugin {} has changed, so it needs a compiler. {}",
                                   source.string(), error.what()));
    notify_(fmt::format("there is no working compiler here, so {} is used as it was last compiled",
                        source.string()));
    return earlier;
  }
  Path library = cache / toolchain_->identity() / name;
  fs::create_directories(library.parent_path());
  const auto inputs = BuildInputs::of_library(library);
  if (!fs::exists(library) || !inputs || inputs->is_outdated()) compile(source, library);
  return library;
}

std::string PluginCompiler::key_of(const Path& source) const {
  io::Digest digest;
  for (const char* flag : kFlags) digest.add(flag);
  for (const auto& [name, text] : io::embedded_files("sdk")) digest.add(text);
  digest.add(source.string()).add(io::digest_of_file(folder_ / source));
  for (const Path& header : headers_) digest.add(header.string()).add(io::digest_of_file(folder_ / header));
  return digest.hex();
}

// Compiles in a scratch folder that holds only the files which the key covers. Any other header comes by an
// absolute path or a flag, and is noted in the library's BuildInputs.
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

  std::vector<std::string> command = toolchain_->command();
  command.insert(command.end(),
                 {"-I../sdk", "-MMD", "-MF", "../headers", "-o", "../plugin.so", "./" + source.string()});
  const Path messages = scratch.path() / "messages";
  auto compiler = io::ChildProcess::start(command, {.output = messages, .folder = sources});
  for (; !compiler.poll(); io::interruptible_sleep(std::chrono::milliseconds(10))) {
    if (io::interrupted()) throw std::runtime_error("interrupted");
  }
  if (!compiler.wait().succeeded()) {
    throw InputError(
        fmt::format("the plugin {} does not compile:\n{}", source.string(), io::read_file(messages)));
  }
  // After a crash of the machine, the cache must not hold half a library under the whole one's name.
  io::File(scratch.path() / "plugin.so", io::File::Mode::append).sync();
  BuildInputs inputs{Toolchain::users_flags()};
  inputs.add_headers(io::read_file(scratch.path() / "headers"), sources, scratch.path());
  fs::rename(scratch.path() / "plugin.so", library);
  inputs.write_beside(library);
}

Path PluginCompiler::writable_cache() {
  if (const Path cache = cache_folder(); !cache.empty()) {
    std::error_code ignored;
    fs::create_directories(cache / "plugins", ignored);
    if (::access((cache / "plugins").c_str(), W_OK) == 0 && !io::is_mounted_noexec(cache / "plugins"))
      return fs::absolute(cache / "plugins");
  }
  if (!fallback_cache_) fallback_cache_.emplace();
  return fallback_cache_->path();
}

}  // namespace litebed::jobs
