#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::jobs {

/// The compiler cannot be started, or does not take the flags.
class NoCompiler : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// The user's C++ compiler, as it answers when it is asked about itself. Two toolchains with the same
/// identity make the same library from the same files.
class Toolchain {
 public:
  /// `flags` are litebed's own. Throws NoCompiler.
  explicit Toolchain(std::span<const char* const> flags);

  /// A hash of what the user has asked for in $CXX and $LITEBED_PLUGIN_FLAGS. It needs no compiler.
  static std::string choice();

  /// Those in $LITEBED_PLUGIN_FLAGS.
  static std::string users_flags();

  /// The compiler and all flags but for the files.
  [[nodiscard]] const std::vector<std::string>& command() const { return command_; }
  /// A hash of the compiler's file, its version, its standard library and its search paths.
  [[nodiscard]] const std::string& identity() const { return identity_; }

 private:
  std::vector<std::string> command_;
  std::string identity_;
};

}  // namespace litebed::jobs
