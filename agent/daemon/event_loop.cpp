#include "agent/daemon/event_loop.hpp"

// clang-format off
#include <utility>  // Asio 1.74 uses it without including it
// clang-format on
#include <list>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/signal_set.hpp>

namespace litebed::agent {

namespace asio = boost::asio;

struct EventLoop::Parts {
  asio::io_context context{1};
  asio::signal_set signals{context, SIGINT, SIGTERM};
  bool ending = false;
};

EventLoop::EventLoop() : parts_(std::make_unique<Parts>()) {
  parts_->signals.async_wait(
      [this](const boost::system::error_code& error, int /*signal*/) { parts_->ending = !error; });
}

EventLoop::~EventLoop() = default;

// Descriptors are registered anew each time: Asio watches edges, and that makes it see input that is already
// there.
bool EventLoop::wait(const std::vector<int>& descriptors, Time longest) {
  std::list<asio::posix::stream_descriptor> watched;
  for (const int descriptor : descriptors) {
    watched.emplace_back(parts_->context, descriptor)
        .async_wait(asio::posix::descriptor_base::wait_read,
                    [](const boost::system::error_code& /*error*/) {});
  }
  parts_->context.run_one_for(longest);
  for (auto& descriptor : watched) descriptor.release();
  parts_->context.poll();
  return !parts_->ending;
}

}  // namespace litebed::agent
