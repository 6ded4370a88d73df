#pragma once

#include <array>

#include "handlers/mobility/messages.hpp"

namespace litebed::handlers::mobility {

/// An end point's Ed25519 key pair. It is derived from a 64-bit seed, which makes runs repeatable but is not
/// secure.
class Identity {
 public:
  explicit Identity(std::uint64_t key_seed);

  [[nodiscard]] EndPointName name() const;
  /// Puts the public key into a kAttach, with a signature of its name, version and router.
  void sign(Packet& attach, RouterId router) const;
  /// Whether the signature is valid for this router, and its key matches the claimed name.
  static bool verify(const Packet& attach, RouterId router);

 private:
  std::array<unsigned char, 32> public_key_{};
  std::array<unsigned char, 64> secret_key_{};
};

}  // namespace litebed::handlers::mobility
