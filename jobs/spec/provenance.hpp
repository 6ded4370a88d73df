#pragma once

#include <map>
#include <vector>

#include "io/text/json.hpp"

namespace litebed::jobs {

/// All that decides a run's figures, and that only. Under the virtual clock, runs with the same digest() have
/// the same results, whatever job, sweep, folder or host they came from. It is stored in run.json.
struct Provenance {
  /// Rises with each release that corrects a result; see docs/stability.md. Release 0.1 is edition 1.
  static constexpr std::uint64_t kEdition = 2;
  /// The place among the inputs of the user's compiler flags, if there are any.
  static constexpr const char* kPluginFlags = "$LITEBED_PLUGIN_FLAGS";

  /// The value of each variable, as JSON text.
  using Vars = std::map<std::string, std::string>;
  static Vars vars_of(const Json& variables);

  std::uint64_t edition = kEdition;
  std::uint64_t seed = 0;
  /// The resolved settings as JSON text, by key path, and the plugins in use. A file stands as its name and
  /// the digest of its contents, and a very long list as its digest.
  std::map<std::string, std::string> inputs{};
  /// The run's variables. They are no part of the digest, and serve to find the run that a
  /// changed one replaces.
  Vars vars{};

  /// The digest of the file or folder that a text of the settings names, if it names one.
  using DigestOfFile = std::function<std::optional<std::string>(const std::string& text)>;
  /// Leaves out the keys of a job that decide no figure.
  void add_settings(Json settings, const DigestOfFile& digest_of_file);
  /// `role` says what the file is to the plugins, such as the part that it defines.
  void add_plugin_file(const std::string& role, const Path& file, const std::string& digest);
  void add_plugin_flags(const std::string& flags);

  /// The digest of each file among the inputs. Those of plugins are by their role, and the others by their
  /// key path and name.
  [[nodiscard]] std::map<std::string, std::string> files(bool of_plugins) const;

  [[nodiscard]] std::string digest() const;
  /// How the inputs differ from those of `earlier`, in phrases such as `links.delay was "5ms" and is "8ms"`.
  [[nodiscard]] std::vector<std::string> changes_since(const Provenance& earlier) const;
};

}  // namespace litebed::jobs
