#pragma once

#include <optional>
#include <span>

#include <litebed/state.hpp>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

struct PartitionMessage {
  PartitionId from = 0;
  std::string bytes;
};

/// The message transport between the partitions of a run, whether they are threads or processes on other
/// hosts. Messages from one sender arrive in order, and none is lost: an implementation that cannot guarantee
/// that throws.
class Exchange {
 public:
  virtual ~Exchange() = default;

  [[nodiscard]] virtual PartitionId self() const = 0;
  [[nodiscard]] virtual PartitionId partitions() const = 0;

  virtual void send(PartitionId to, std::string bytes) = 0;
  /// Does not wait.
  virtual std::optional<PartitionMessage> receive() = 0;
  /// Returns once a message may have come, one of `descriptors` is readable, or `longest` has passed.
  /// The result lists the readable ones.
  virtual std::vector<int> wait(Time longest, std::span<const int> descriptors) = 0;

  /// The clock of the first partition polls this. True makes all partitions pause, with no message under way.
  virtual bool pause_wanted() { return false; }

  PartitionMessage await_message() {
    for (;; wait(kNever, {})) {
      if (auto message = receive()) return std::move(*message);
    }
  }
};

template <class... Values>
std::string pack(Values... values) {
  std::string bytes;
  State::saving_to(bytes)(values...);
  return bytes;
}

/// Reads values from the front of a message.
template <class... Values>
void unpack(std::string_view bytes, Values&... values) {
  State::loading_from(bytes)(values...);
}

}  // namespace litebed::srouter
