#pragma once

#include <map>
#include <string>
#include <vector>

#include <litebed/units.hpp>

namespace litebed::leader {

inline constexpr Time kHeartbeatInterval = std::chrono::milliseconds(200);
/// An agent that has been silent for this long counts as down.
inline constexpr Time kFailureTimeout = std::chrono::milliseconds(1500);

/// The Bully algorithm: the agent with the highest name wins. The winner's announcement is part of every
/// heartbeat. That makes up for lost messages, and makes the lower of two leaders step down when a network
/// partition heals.
class Election {
 public:
  explicit Election(std::string self) : self_(std::move(self)) {}

  void on_heartbeat(const std::string& from, bool leads, Time now);
  /// A higher agent has answered a call, and so takes the election over.
  void on_answer(Time now) { answered_until_ = now + kFailureTimeout; }
  /// Returns which of the `peers` to call. Every agent that is called answers.
  std::vector<std::string> tick(const std::vector<std::string>& peers, Time now);
  /// Extends the timeouts by `length`, for which this process was paused.
  void discount_pause(Time length);

  [[nodiscard]] bool leads() const { return leader_ == self_; }
  /// Empty during an election.
  [[nodiscard]] const std::string& leader() const { return leader_; }

 private:
  std::string self_;
  std::string leader_;
  Time leader_seen_at_{};
  Time answered_until_ = -kNever;
  /// How many calls in a row have gone unanswered.
  int calls_ = 0;
  Time called_at_{};
};

}  // namespace litebed::leader
