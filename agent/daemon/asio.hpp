// The parts of Boost.Asio that the agent uses. They are slow to compile, so only source files include this.
#pragma once

// clang-format off
#include <utility>  // Asio 1.74 uses it without including it
// clang-format on

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/read_until.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/asio/write.hpp>

namespace litebed::agent {

namespace asio = boost::asio;
using AsioError = boost::system::error_code;

}  // namespace litebed::agent
