#pragma once

#include <litebed/params.hpp>
#include <litebed/plugin.hpp>
#include <litebed/prefetch.hpp>
#include <litebed/report.hpp>
#include <litebed/router.hpp>

namespace litebed {

/// One element of a router's handler chain (an ihandler, in LiteLab's terms). It sees every packet that
/// visits the router, unless an earlier handler has dropped, held or answered it. Routers in one process
/// share a plugin's globals, so keep state in members.
class Handler : public Part {
 public:
  static constexpr const char* kKind = "handler";

  /// Called when every handler of the router exists: at time 0, or for the new handlers of a restart.
  virtual void on_start(Router& /*router*/) {}
  virtual Verdict on_packet(Packet& packet, Router& router) = 0;
  virtual void on_timer(std::uint64_t /*tag*/, Router& /*router*/) {}
  /// The link from this router to a neighbor has gone down, or has come up. Other changes of the same instant
  /// may be still to come.
  virtual void on_link_change(RouterId /*neighbor*/, bool /*up*/, Router& /*router*/) {}
  /// Called when the run has ended, or before a restart: the place for last counts and log lines.
  virtual void on_finish(Router& /*router*/) {}
  /// Called after on_finish.
  virtual void report(Report& /*report*/, Router& /*router*/) {}

  /// Roughly what one instance needs once `responses` have passed it. Jobs that cannot fit are refused.
  [[nodiscard]] virtual Bytes memory(const Catalog& /*catalog*/, double /*responses*/) const { return {}; }
  /// A hint that a packet about this object may come soon, so that the handler can start loading what it will
  /// read, with prefetch_bytes(). True asks for a call with the next `step`, once that memory has arrived.
  /// Hints depend on the placement, so they must not affect anything else.
  [[nodiscard]] virtual bool prefetch_memory(ObjectId /*object*/, unsigned /*step*/) const { return false; }
};

/// A handler that holds objects also derives from this, so that other handlers and the metrics can read its
/// contents.
class ObjectStore {
 public:
  virtual ~ObjectStore() = default;

  [[nodiscard]] virtual bool holds(ObjectId object) const = 0;
  [[nodiscard]] virtual std::vector<ObjectId> contents() const = 0;
  /// Whether it holds a copy that is still fresh at that time; see Catalog::freshness.
  [[nodiscard]] virtual bool can_serve(ObjectId object, Time /*now*/) const { return holds(object); }
};

}  // namespace litebed

#define LITEBED_HANDLER(Class, ...) LITEBED_PART(::litebed::Handler, Class, __VA_ARGS__)
