#pragma once

#include <array>
#include <memory>

#include <litebed/router.hpp>

#include "handlers/apps/exec/system_call.hpp"

namespace litebed::exec {

/// The Linux host on which a router's real programs run: a set of namespaces whose only connection to the
/// outside is a TUN device. The device has the router's IPv4 address.
class EndHost {
 public:
  static constexpr std::size_t kMtu = 1500;

  /// The router's one EndHost, which is created on first use. Throws if the system forbids that.
  static std::shared_ptr<EndHost> of(const Router& router);
  explicit EndHost(const Router& router);

  [[nodiscard]] int device() const { return device_.get(); }
  /// Moves the calling process, just forked, into the namespaces. Returns false if that fails.
  [[nodiscard]] bool enter() const;
  /// The number of packets that the kernel dropped because the device was not read in time.
  [[nodiscard]] std::int64_t overruns() const;
  /// Returns true to the first caller only, which becomes the device's reader.
  bool claim_device() { return !std::exchange(claimed_, true); }

 private:
  OwnedDescriptor device_;
  OwnedDescriptor statistics_;
  std::array<OwnedDescriptor, 4> namespaces_;
  bool claimed_ = false;
};

}  // namespace litebed::exec
