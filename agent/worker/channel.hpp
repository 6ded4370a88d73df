#pragma once

#include "agent/protocol/codec.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "io/system/line_channel.hpp"

namespace litebed::agent {

/// One end of a socket pair between a worker and its agent or one of its forks. Each line is a message.
class Channel : public io::LineChannel {
 public:
  using LineChannel::LineChannel;

  void send(const WorkerRequest& request) { send_line(encode(request)); }
  void send(const WorkerEvent& event) { send_line(encode(event)); }

  /// `Message` is WorkerRequest in the child, and WorkerEvent in the parent.
  template <class Message>
  std::optional<Message> receive() {
    const auto line = receive_line();
    return line ? std::optional(decode<Message>(*line)) : std::nullopt;
  }
};

}  // namespace litebed::agent
