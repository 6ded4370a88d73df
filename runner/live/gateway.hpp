#pragma once

#include "handlers/apps/exec/host_adapter.hpp"
#include "results/run/run_files.hpp"
#include "srouter/engine/ipv4.hpp"

namespace litebed::runner {

/// The application at every router of an interactive run that connects the user's programs to the network.
///
/// A router has an EndHost only while it needs one, so it costs no namespace and is free to migrate. Without
/// one, the gateway answers in the kernel's place, and so `ping` and `traceroute` reach every router.
class Gateway final : public exec::HostAdapter {
 public:
  /// Returns the router's host, with `offered` as that if it has none. Null if there is neither.
  std::shared_ptr<exec::EndHost> attach(Router& router, const std::shared_ptr<exec::EndHost>& offered) {
    if (!host_) host_ = exec::EndHost::find(router.id(), offered);
    if (!host_) return nullptr;
    is_only_user_ |= host_ == offered;
    start_reading(router);
    last_used_ = router.wall_clock();
    router.count(Name::of(results::kProgramsCounter));
    return host_;
  }

  /// For a router where none of the user's programs runs any more. It waits for a quiet spell, since the
  /// kernel may still be delivering what they sent. Returns whether it is done. The caller holds the host
  /// too, and so is the one that waits for the kernel to take it down.
  bool detach_if_quiet(Router& router) {
    if (!is_only_user_) return true;
    if (router.wall_clock() - last_used_ < std::chrono::seconds(5)) return false;
    stop_reading(router);
    exec::EndHost::forget(router.id());
    host_.reset();
    is_only_user_ = false;
    return true;
  }

  void on_readable(int descriptor, Router& router) override {
    last_used_ = router.now();
    HostAdapter::on_readable(descriptor, router);
  }

  void on_receive(Packet& packet, Router& router) override {
    if (!host_) host_ = exec::EndHost::find(router.id());
    if (host_) return HostAdapter::on_receive(packet, router);
    if (!srouter::turn_into_idle_hosts_answer(packet, router.id())) return;
    Packet answer;
    answer.ipv4 = true;
    answer.destination = packet.destination;
    answer.size = packet.size;
    answer.payload = packet.payload;
    router.send(answer);
  }

  /// While it reads a device, the engine keeps the router where it is.
  bool transfer(State& /*state*/) override { return true; }

 private:
  /// No program of the job has the same host.
  bool is_only_user_ = false;
  Time last_used_{};
};

}  // namespace litebed::runner
