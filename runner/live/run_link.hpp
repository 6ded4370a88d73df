#pragma once

#include <functional>
#include <map>

#include "io/system/line_channel.hpp"

namespace litebed::runner {

/// A parent's connection to the LiveService of a run's process. It passes on lines that it does not read,
/// each after a ticket number. No call waits, and every question is answered once: with an empty line if the
/// process takes over 5 s or ends.
class RunLink {
 public:
  using OnReply = std::function<void(std::string line)>;

  explicit RunLink(io::Descriptor socket) : channel_(std::move(socket)) {}

  void ask(std::string_view line, OnReply on_reply);
  /// Orders the run to end with its results, and ignores the reply.
  void ask_to_stop();
  /// Passes on the replies that have come. Call it when descriptor() is readable, and some times a second.
  void poll();
  /// For when the run has ended.
  void give_up();

  /// Negative while there is nothing to wait for.
  [[nodiscard]] int descriptor() const {
    return open_.empty() || channel_.closed() ? -1 : channel_.descriptor();
  }
  [[nodiscard]] bool was_asked() const { return tickets_ > 0; }

  /// Splits a line into its ticket and the rest.
  static std::pair<std::uint64_t, std::string_view> split(std::string_view line);

 private:
  struct Question {
    OnReply on_reply;
    std::chrono::steady_clock::time_point deadline;
  };

  io::LineChannel channel_;
  /// By ticket.
  std::map<std::uint64_t, Question> open_;
  std::uint64_t tickets_ = 0;
};

}  // namespace litebed::runner
