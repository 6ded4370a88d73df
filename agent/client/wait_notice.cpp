#include "agent/client/wait_notice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {

WaitNotice::WaitNotice(Notify notify, std::string activity)
    : notify_(std::move(notify)), activity_(std::move(activity)), began_(srouter::local_time()) {}

void WaitNotice::waiting_for(const std::vector<std::string>& hosts) {
  const Time waited = srouter::local_time() - began_;
  if (!notify_ || hosts.empty() || waited < next_) return;
  next_ = waited + std::min<Time>(waited, std::chrono::minutes(1));
  notify_(
      fmt::format("waiting for {} to {} ({:.0f} s so far)", some_of(hosts), activity_, to_seconds(waited)));
}

std::string some_of(const std::vector<std::string>& hosts) {
  const std::size_t shown = std::min<std::size_t>(8, hosts.size());
  return fmt::format("{}{}", fmt::join(std::span(hosts).first(shown), ", "),
                     shown < hosts.size() ? fmt::format(" and {} more", hosts.size() - shown) : "");
}

}  // namespace litebed::agent
