#pragma once

#include <string>

#include "io/system/files.hpp"

namespace litebed::agent {

/// The CURVE key pair that a cluster's agents, workers and clients share.
class ClusterKey {
 public:
  static ClusterKey generate();
  /// From the secret key in Z85.
  explicit ClusterKey(std::string secret);
  /// Refuses a file that others can read.
  static ClusterKey load(const Path& file);
  void save(const Path& file) const;

  [[nodiscard]] const std::string& secret() const { return secret_; }
  [[nodiscard]] const std::string& public_part() const { return public_; }

 private:
  std::string secret_;
  std::string public_;
};

}  // namespace litebed::agent
