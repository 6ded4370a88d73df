#pragma once

#include <array>
#include <memory>

#include <litebed/router.hpp>

#include "handlers/apps/exec/system_call.hpp"

namespace litebed::exec {

/// The kernel's side of a router that runs real programs: namespaces whose only way out is a TUN device.
class EndHost {
 public:
  static constexpr std::size_t kMtu = 1500;

  /// All programs at a router share one. Throws if the system forbids it.
  static std::shared_ptr<EndHost> of(const Router& router);
  explicit EndHost(const Router& router);

  [[nodiscard]] int device() const { return device_.get(); }
  /// Moves a process that has just been forked inside. False if that fails.
  [[nodiscard]] bool enter() const;
  /// Packets that the kernel threw away because we did not read them in time.
  [[nodiscard]] std::int64_t overruns() const;
  /// True the first time: that caller reads the device.
  bool claim_device() { return !std::exchange(claimed_, true); }

 private:
  OwnedDescriptor device_;
  OwnedDescriptor statistics_;
  std::array<OwnedDescriptor, 4> namespaces_;
  bool claimed_ = false;
};

}  // namespace litebed::exec
