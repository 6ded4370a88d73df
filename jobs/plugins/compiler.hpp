#pragma once

#include <optional>
#include <vector>

#include "io/input_error.hpp"
#include "io/system/files.hpp"

namespace litebed::jobs {

/// Turns the sources in a plugin folder into shared libraries, each only once for the same contents.
class PluginCompiler {
 public:
  /// Libraries that came with the job are looked for in `shipped`.
  PluginCompiler(Path folder, Path shipped, Notify notify);

  /// `source` is a file name in the folder. Throws an InputError with the compiler's message.
  Path library_for(const Path& source);

 private:
  [[nodiscard]] std::string key_of(const Path& source) const;
  void compile(const Path& source, const Path& library) const;
  Path writable_cache();

  Path folder_;
  Path shipped_;
  Notify notify_;
  /// What the sources may include.
  std::vector<Path> headers_;
  std::optional<io::TemporaryFolder> fallback_cache_;
};

bool is_plugin_source(const Path& file);

}  // namespace litebed::jobs
