#pragma once

#include <string_view>

#include <litebed/params.hpp>
#include <litebed/plugin.hpp>
#include <litebed/router.hpp>

namespace litebed {

/// The figures of one entry in the job's `apps`, gathered from all its routers.
class Report {
 public:
  virtual ~Report() = default;

  /// A count, summed over the routers.
  virtual void add(Name figure, std::int64_t amount) = 0;
  /// A measurement, averaged over the routers that have one. It is null if none has.
  virtual void set(Name figure, std::optional<double> value) = 0;
  /// A reason to check the result before trusting it. It goes into the run's `warnings`.
  virtual void warn(std::string_view text) = 0;
};

/// An end system. The job's entry starts one instance at each router in `at` and `to`. Data packets
/// that an instance sends are delivered to the same entry's instance at their destination.
class Application : public Part {
 public:
  static constexpr const char* kKind = "application";

  /// Called while the run is built, before the clock starts: the place for slow preparations. It must not
  /// send, set timers or watch.
  virtual void on_build(Router& /*router*/) {}
  virtual void on_start(Router& /*router*/) {}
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

#define LITEBED_APPLICATION(Class, name) LITEBED_PART(::litebed::Application, Class, name)
