#include "leader/election.hpp"

#include <algorithm>
#include <iterator>

namespace litebed::leader {
namespace {

/// A call is repeated, since it or its answer may be lost.
constexpr int kCalls = 3;
constexpr Time kCallInterval = std::chrono::milliseconds(150);

}  // namespace

void Election::on_heartbeat(const std::string& from, bool leads, Time now) {
  if (from < self_) return;
  on_answer(now);
  if (leads && from >= leader_) {
    leader_ = from;
    leader_seen_at_ = now;
  } else if (from == leader_) {
    leader_.clear();
  }
}

std::vector<std::string> Election::tick(const std::vector<std::string>& peers, Time now) {
  if (!leads() && now - leader_seen_at_ > kFailureTimeout) leader_.clear();
  if (!leader_.empty() || now <= answered_until_) {
    calls_ = 0;
    return {};
  }
  if (calls_ > 0 && now - called_at_ < kCallInterval) return {};
  std::vector<std::string> higher;
  std::copy_if(peers.begin(), peers.end(), std::back_inserter(higher),
               [this](const std::string& peer) { return peer > self_; });
  if (higher.empty() || calls_ == kCalls) {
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
