#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <litebed/units.hpp>

namespace litebed::leader {

inline constexpr Time kHeartbeatInterval = std::chrono::milliseconds(200);
/// An agent that has been silent for this long counts as down.
inline constexpr Time kFailureTimeout = std::chrono::milliseconds(1500);

/// How well an agent could lead. A `faulty` one cannot start workers or write files, and so could not plan.
/// One that `lacks_python` could not plan the next job in Python, since that takes its plugins.
enum class Fitness : std::uint8_t { in_minority, faulty, lacks_python, sound };

/// An agent's place in the election.
struct Candidate {
  Fitness fitness = Fitness::in_minority;
  std::string name;

  friend auto operator<=>(const Candidate&, const Candidate&) = default;
};

/// The Bully algorithm: the fittest agent with the highest name wins. The winner's announcement is part of
/// every heartbeat. That makes up for lost messages, and makes the lower of two leaders step down when a
/// network partition heals.
class Election {
 public:
  explicit Election(std::string self) : self_{Fitness::in_minority, std::move(self)} {}

  void set_fitness(Fitness fitness);
  void on_heartbeat(const Candidate& from, bool leads, Time now);
  /// A higher agent has answered a call, and so takes the election over.
  void on_answer(Time now) { answered_until_ = now + kFailureTimeout; }
  /// `peers` leaves out those that are known to be down. Returns which to call; every agent that is called
  /// answers.
  std::vector<std::string> tick(const std::vector<Candidate>& peers, Time now);
  /// Extends the timeouts by `length`, for which this process was paused.
  void discount_pause(Time length);

  [[nodiscard]] Fitness fitness() const { return self_.fitness; }
  [[nodiscard]] bool leads() const { return leader_.name == self_.name; }
  /// Empty during an election.
  [[nodiscard]] const std::string& leader() const { return leader_.name; }

 private:
  Candidate self_;
  Candidate leader_;
  Time leader_seen_at_{};
  Time answered_until_ = -kNever;
  /// How many calls in a row have gone unanswered.
  int calls_ = 0;
  Time called_at_{};
};

}  // namespace litebed::leader
