#pragma once

#include <memory>

#include "io/system/files.hpp"

struct XXH3_state_s;

namespace litebed::io {

/// A 128-bit xxHash, to tell whether contents are the same. It is no defense against forgery.
class Digest {
 public:
  Digest();

  Digest& add(std::string_view bytes);
  Digest& add_file(const Path& path);
  [[nodiscard]] std::string hex() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

}  // namespace litebed::io
