#include "jobs/plugins/toolchain.hpp"

#include <sstream>

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <link.h>
#include <unistd.h>

#include "io/command/command.hpp"
#include "io/system/digest.hpp"
#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

/// The environment variable with the user's own compiler flags, such as those for debugging.
constexpr const char* kMoreFlags = "LITEBED_PLUGIN_FLAGS";

/// A litebed that runs on a conda environment's C++ runtime takes that environment's compiler, even if the
/// environment is not activated. The system's may be too old for C++20.
std::string default_compiler() {
  void* runtime = ::dlopen("libstdc++.so.6", RTLD_LAZY | RTLD_NOLOAD);
  if (link_map* loaded = nullptr; runtime != nullptr && ::dlinfo(runtime, RTLD_DI_LINKMAP, &loaded) == 0) {
    std::error_code none;
    const Path prefix = fs::canonical(loaded->l_name, none).parent_path().parent_path();
    if (!none && fs::exists(prefix / "conda-meta", none) && fs::exists(prefix / "bin/c++", none))
      return prefix / "bin/c++";
  }
  return "c++";
}

/// The file that the word starts as a command; empty if there is none.
Path program_named(const std::string& word) {
  std::istringstream folders(word.find('/') == std::string::npos ? io::environment("PATH") : ".");
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::error_code none;
    Path file = fs::canonical(Path(folder) / word, none);
    if (fs::is_regular_file(file, none) && ::access(file.c_str(), X_OK) == 0) return file;
  }
  return {};
}

std::string answer_of(std::vector<std::string> command, const std::vector<std::string>& question) {
  const io::TemporaryFolder scratch;
  const std::string compiler = command.front();
  command.insert(command.end(), question.begin(), question.end());
  io::CommandResult result;
  try {
    result = io::run_command(command, {.folder = scratch.path()});
  } catch (const std::system_error& error) {
    throw NoCompiler(fmt::format("{} cannot be started: {}", compiler, error.code().message()));
  }
  if (result.exit.succeeded()) return result.output;
  throw NoCompiler(fmt::format("With litebed's flags and those of ${}, {} {}:\n{}", kMoreFlags, compiler,
                               result.exit.describe(), result.errors));
}

/// Whether the compiler's libstdc++ is newer than the one that this program was built with. That one is all
/// that the program can count on at run time, here and on a cluster's hosts.
bool has_newer_runtime(const std::string& macros) {
  constexpr std::string_view kDefinition = "#define _GLIBCXX_RELEASE ";
  const std::size_t at = macros.find(kDefinition);
  return at != std::string::npos && std::stoi(macros.substr(at + kDefinition.size())) > _GLIBCXX_RELEASE;
}

}  // namespace

std::string Toolchain::choice() {
  return io::Digest().add(io::environment("CXX") + "\n" + io::environment(kMoreFlags)).hex();
}

std::string Toolchain::users_flags() { return std::string(io::trimmed(io::environment(kMoreFlags))); }

Toolchain::Toolchain(std::span<const char* const> flags) {
  const auto add_words = [&](const std::string& text) {
    for (const std::string_view word : io::split_at_blanks(text)) command_.emplace_back(word);
  };
  add_words(io::environment("CXX"));
  if (command_.empty()) command_ = {default_compiler()};
  // It runs in another folder.
  if (command_.front().find('/') != std::string::npos) command_.front() = fs::absolute(command_.front());
  io::Digest identity;
  // Any word may be the compiler, as in "ccache g++".
  for (const std::string& word : command_) {
    if (const Path file = program_named(word); !file.empty())
      identity.add(fmt::format("{} {} {}\n", file.string(), fs::file_size(file),
                               fs::last_write_time(file).time_since_epoch().count()));
  }
  command_.insert(command_.end(), flags.begin(), flags.end());
  add_words(io::environment(kMoreFlags));

  const std::string macros =
      answer_of(command_, {"-w", "-dM", "-E", "-include", "version", "-xc++", "/dev/null"});
  if (has_newer_runtime(macros)) {
    // The plugin then brings what it uses of its own runtime, and keeps that to itself. A compiler without
    // the static library prints the bare name.
    const std::string archive = answer_of(command_, {"-w", "-print-file-name=libstdc++.a"});
    if (archive.starts_with('/'))
      command_.insert(command_.end(), {"-static-libstdc++", "-Wl,--exclude-libs,ALL"});
  }
  identity.add(macros).add(fmt::to_string(fmt::join(command_, "\n")));
  for (const char* variable :
       {"CPATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX"})
    identity.add("\n" + io::environment(variable));
  identity_ = identity.hex();
}

}  // namespace litebed::jobs
