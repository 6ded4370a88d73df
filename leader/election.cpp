#include "leader/election.hpp"

namespace litebed::leader {
namespace {

/// A call is repeated, since it or its answer may be lost.
constexpr int kCalls = 3;
constexpr Time kCallInterval = std::chrono::milliseconds(150);

}  // namespace

void Election::set_fitness(Fitness fitness) {
  self_.fitness = fitness;
  if (leads()) leader_ = self_;
  if (leader_ < self_) leader_ = {};
}

void Election::on_heartbeat(const Candidate& from, bool leads, Time now) {
  if (from.name == leader_.name) leader_ = {};
  if (from < self_) return;
  on_answer(now);
  if (!leads || from < leader_) return;
  leader_ = from;
  leader_seen_at_ = now;
}

std::vector<std::string> Election::tick(const std::vector<Candidate>& peers, Time now) {
  if (!leads() && now - leader_seen_at_ > kFailureTimeout) leader_ = {};
  std::vector<std::string> higher;
  for (const Candidate& peer : peers) {
    if (peer > self_) higher.push_back(peer.name);
  }
  if (!leader().empty() || (now <= answered_until_ && !higher.empty())) {
    calls_ = 0;
    return {};
  }
  if (higher.empty()) leader_ = self_;
  if (higher.empty() || (calls_ > 0 && now - called_at_ < kCallInterval)) return {};
  if (calls_ == kCalls) {
    leader_ = self_;
    return {};
  }
  ++calls_;
  called_at_ = now;
  return higher;
}

void Election::discount_pause(Time length) {
  leader_seen_at_ += length;
  answered_until_ += length;
  calls_ = 0;
}

}  // namespace litebed::leader
