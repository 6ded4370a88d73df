#pragma once

#include <sys/eventfd.h>

#include "io/system/files.hpp"

namespace litebed::io {

/// Lets any thread wake one that waits in await_input(). Its descriptor is readable from wake() until
/// reset().
class WakeEvent {
 public:
  WakeEvent() {
    if (event_.get() < 0) throw_errno("cannot make an event descriptor");
  }

  [[nodiscard]] int descriptor() const { return event_.get(); }
  void wake() const { ::eventfd_write(event_.get(), 1); }

  void reset() const {
    eventfd_t wakeups = 0;
    ::eventfd_read(event_.get(), &wakeups);
  }

 private:
  Descriptor event_{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
};

}  // namespace litebed::io
