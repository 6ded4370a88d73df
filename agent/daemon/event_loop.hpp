#pragma once

#include <memory>
#include <vector>

#include <litebed/units.hpp>

namespace litebed::agent {

/// What an agent waits for between its steps: input, a signal, or the next tick.
class EventLoop {
 public:
  EventLoop();
  ~EventLoop();

  /// Returns false once the process has been asked to end. The descriptors stay their owners'.
  bool wait(const std::vector<int>& descriptors, Time longest);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace litebed::agent
