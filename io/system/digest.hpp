#pragma once

#include <memory>

#include "io/system/files.hpp"

struct XXH3_state_s;

namespace litebed::io {

/// An incremental 128-bit xxHash, to detect whether contents have changed. It is not cryptographic.
class Digest {
 public:
  Digest();

  Digest& add(std::string_view bytes);
  Digest& add_file(const Path& path);
  [[nodiscard]] std::string hex() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

inline std::string digest_of_file(const Path& path) { return Digest().add_file(path).hex(); }

}  // namespace litebed::io
