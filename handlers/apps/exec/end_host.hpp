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
  /// The same, but null if there is none. With `offered`, that one becomes the router's if there is none.
  static std::shared_ptr<EndHost> find(RouterId router, const std::shared_ptr<EndHost>& offered = nullptr);
  /// The router has none from now on. The old one lasts for as long as someone holds it.
  static void forget(RouterId router);
  /// Unlike those three, which are for the partition's thread, any thread may call it.
  EndHost(const Network& network, RouterId router);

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
