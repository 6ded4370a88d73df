#pragma once

#include <litebed/params.hpp>
#include <litebed/plugin.hpp>
#include <litebed/report.hpp>
#include <litebed/router.hpp>

namespace litebed {

/// An end system. The job's entry starts one instance at each router in `at` and `to`. Data packets
/// that an instance sends are delivered to the same entry's instance at their destination.
class Application : public Part {
 public:
  static constexpr const char* kKind = "application";

  /// Called while the run is built, before the clock starts: the place for slow preparations. It must not
  /// send, request, set timers or watch.
  virtual void on_build(Router& /*router*/) {}
  virtual void on_start(Router& /*router*/) {}
  /// A data packet, or the outcome of Router::request.
  virtual void on_receive(Packet& /*packet*/, Router& /*router*/) {}
  virtual void on_timer(std::uint64_t /*tag*/, Router& /*router*/) {}
  /// See Router::watch.
  virtual void on_readable(int /*descriptor*/, Router& /*router*/) {}
  /// Called when the run has ended.
  virtual void report(Report& /*report*/, Router& /*router*/) {}

  /// While this is false, packets wait in the router's cqueue. It is asked again after every call.
  [[nodiscard]] virtual bool ready_to_receive() const { return true; }
  /// Whether it also takes the packets of other entries with the same `use` that have no instance here.
  [[nodiscard]] virtual bool serves_other_entries() const { return false; }
};

}  // namespace litebed

#define LITEBED_APPLICATION(Class, ...) LITEBED_PART(::litebed::Application, Class, __VA_ARGS__)
