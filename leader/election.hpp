#pragma once

#include <map>
#include <string>
#include <vector>

#include <litebed/units.hpp>

namespace litebed::leader {

inline constexpr Time kHeartbeatInterval = std::chrono::milliseconds(200);
/// An agent that has been silent for this long counts as down.
inline constexpr Time kFailureTimeout = std::chrono::milliseconds(1500);

/// The Bully algorithm: the agent with
/// the highest name wins. The winner's announcement is part of its heartbeats, and so repeats. That makes up
/// for lost messages, and ends the lower of two leaders when a partition heals.
class Election {
 public:
  explicit Election(std::string self) : self_(std::move(self)) {}

  void on_heartbeat(const std::string& from, bool leads, Time now);
  /// A higher agent has answered a call, and so takes the election over.
  void on_answer(Time now) { answered_until_ = now + kFailureTimeout; }
  /// Returns which of the `peers` to call. Every agent that is called answers.
  std::vector<std::string> tick(const std::vector<std::string>& peers, Time now);
  /// This agent did not run for `length`, which is no fault of the others.
  void discount_pause(Time length);

  [[nodiscard]] bool leads() const { return leader_ == self_; }
  /// Empty during an election.
  [[nodiscard]] const std::string& leader() const { return leader_; }

 private:
  std::string self_;
  std::string leader_;
  Time leader_heard_{};
  Time answered_until_ = -kNever;
  /// Of the calls that nobody has answered yet.
  int calls_ = 0;
  Time called_at_{};
};

}  // namespace litebed::leader
