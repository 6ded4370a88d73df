#pragma once

#include "io/system/files.hpp"

namespace litebed::agent {

/// The host's network cards. Software devices, such as a VPN's TUN device or a bridge, do not count: their
/// speed is made up, and their traffic passes a real card as well.
class NetworkCards {
 public:
  /// /proc and /sys are looked for below `root`.
  explicit NetworkCards(Path root = "/") : root_(std::move(root)) {}

  /// Of the fastest card or bond, in bits a second. It is 10 Gbit/s if none tells, as in a virtual machine.
  [[nodiscard]] double speed() const;
  /// Sent and received so far. Where there is no real card, as in a container, all but loopback count.
  [[nodiscard]] double bytes() const;

 private:
  [[nodiscard]] bool has(const std::string& card, const char* entry) const;

  Path root_;
};

}  // namespace litebed::agent
