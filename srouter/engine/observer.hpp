#pragma once

#include <string_view>

#include <litebed/packet.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::srouter {

/// Takes what a run writes while it goes on. Several partitions may call it at once.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void log(Time time, std::string_view router, std::string_view part, std::string_view text) = 0;
  /// `link` is one of the scenario's captures, whichever way the packet went.
  virtual void capture(LinkId link, Time time, const Packet& packet) = 0;
};

}  // namespace litebed::srouter
