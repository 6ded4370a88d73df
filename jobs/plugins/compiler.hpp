#pragma once

#include <optional>
#include <vector>

#include "io/input_error.hpp"
#include "jobs/plugins/toolchain.hpp"

namespace litebed::jobs {

/// Compiles the sources in a plugin folder into shared libraries, and caches them on disk. A library is named
/// by a hash of its source, the folder's headers, the SDK and the flags, and each toolchain has its own,
/// so a change to any of them recompiles it.
class PluginCompiler {
 public:
  /// `shipped` is the folder of libraries that came with the job. They take precedence over the cache.
  PluginCompiler(Path folder, Path shipped, Notify notify);

  /// `source` is relative to the plugin folder. Throws an InputError with the compiler's output if it fails.
  Path library_for(const Path& source);

 private:
  /// The hash that names the library.
  [[nodiscard]] std::string key_of(const Path& source) const;
  void compile(const Path& source, const Path& library) const;
  Path writable_cache();

  Path folder_;
  Path shipped_;
  Notify notify_;
  /// The headers in the plugin folder, which any source may include.
  std::vector<Path> headers_;
  /// Empty until a library is needed that was not shipped.
  std::optional<Toolchain> toolchain_;
  /// Used where the user's cache folder cannot be written, or is mounted noexec.
  std::optional<io::TemporaryFolder> fallback_cache_;
};

bool is_plugin_source(const Path& file);

}  // namespace litebed::jobs
