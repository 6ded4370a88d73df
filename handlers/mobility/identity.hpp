#pragma once

#include <array>

#include "handlers/mobility/messages.hpp"

namespace litebed::handlers::mobility {

/// An Ed25519 key pair, made from a number. That suits an experiment, and keeps no secret.
class Identity {
 public:
  explicit Identity(std::uint64_t key_seed);

  [[nodiscard]] EndPointName name() const;
  /// Puts the public key into a kAttach, with a signature of its name, version and router.
  void sign(Packet& attach, RouterId router) const;
  static bool verify(const Packet& attach, RouterId router);

 private:
  std::array<unsigned char, 32> public_key_{};
  std::array<unsigned char, 64> secret_key_{};
};

}  // namespace litebed::handlers::mobility
