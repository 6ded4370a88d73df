#pragma once

#include <litebed/application.hpp>
#include <unistd.h>

#include "handlers/apps/exec/end_host.hpp"

namespace litebed::exec {

/// An application that connects a router's EndHost to the emulated network.
///
/// 1. Each packet that the kernel writes to the TUN device is sent to the router that has its destination
///    address.
/// 2. Each packet that arrives is written to the TUN device.
///
/// The instances at one router share one EndHost, and only one of them reads its device.
class HostAdapter : public Application {
 public:
  HostAdapter() { packet_.ipv4 = true; }

  void on_readable(int /*descriptor*/, Router& router) override {
    constexpr int kMaxBatch = 16;
    constexpr ssize_t kHeaderSize = 20;
    for (int count = 0; count < kMaxBatch; ++count) {
      packet_.payload.resize(EndHost::kMtu);
      const ssize_t size = ::read(host_->device(), packet_.payload.data(), packet_.payload.size());
      if (size < kHeaderSize) return;
      packet_.payload.resize(static_cast<std::size_t>(size));
      packet_.size = {packet_.payload.size()};
      std::uint32_t address = 0;
      for (std::size_t index = 16; index < kHeaderSize; ++index)
        address = address << 8 | std::to_integer<std::uint32_t>(packet_.payload[index]);
      packet_.destination = address - address_of(0);
      const bool routable = std::to_integer<int>(packet_.payload[0]) >> 4 == 4 &&
                            packet_.destination < router.network().routers();
      routable ? router.send(packet_) : router.count("exec.unroutable");
    }
  }

  void on_receive(Packet& packet, Router& router) override {
    if (::write(host_->device(), packet.payload.data(), packet.payload.size()) < 0)
      router.count("exec.refused_by_kernel");
  }

  [[nodiscard]] bool serves_other_entries() const override { return true; }

  void report(Report& report, Router& /*router*/) override {
    if (const std::int64_t overruns = lost_earlier_ + (reads_device_ ? host_->overruns() : 0); overruns > 0) {
      report.warn(
          std::to_string(overruns) +
          " packets were lost in the host, not on a link: the programs sent faster than litebed read");
    }
  }

 protected:
  /// Unless another instance does that.
  void start_reading(Router& router) {
    if (!host_->claim_device()) return;
    reads_device_ = true;
    router.watch(host_->device(), false);
  }

  /// Only for the instance that reads.
  void stop_reading(Router& router) {
    lost_earlier_ += host_->overruns();
    reads_device_ = false;
    router.unwatch(host_->device());
  }

  std::shared_ptr<EndHost> host_;

 private:
  Packet packet_;
  bool reads_device_ = false;
  std::int64_t lost_earlier_ = 0;
};

}  // namespace litebed::exec
