#include "leader/plan.hpp"

#include <tuple>

namespace litebed::leader {

std::optional<Plan> place(const Plan& portable, std::vector<Host> hosts) {
  const auto least_on = [&](const Host& host) {
    return portable.least_cores * std::min(1.0, host.capacity[kCpu]);
  };
  std::erase_if(hosts, [&](const Host& host) { return host.free[kCpu] < least_on(host) / 2; });
  std::vector<std::string> chosen;
  std::vector<Resources> reserved;
  for (const Resources& demand : portable.reserved) {
    const auto order = [&](const Host& host) {
      const bool fits =
          host.free.holds(demand) &&
          std::all_of(chosen.begin(), chosen.end(), [&](const auto& other) { return host.reaches(other); });
      return std::tuple(!fits, std::count(chosen.begin(), chosen.end(), host.name), host.load);
    };
    const auto best = std::min_element(hosts.begin(), hosts.end(),
                                       [&](const Host& a, const Host& b) { return order(a) < order(b); });
    if (best == hosts.end() || std::get<0>(order(*best))) return std::nullopt;
    chosen.push_back(best->name);
    reserved.emplace_back(demand)[kCpu] = std::max(demand[kCpu], least_on(*best));
    best->reserve(reserved.back());
  }
  Plan placed = portable;
  placed.verdict = Plan::Verdict::placed;
  placed.hosts = std::move(chosen);
  placed.reserved = std::move(reserved);
  return placed;
}

}  // namespace litebed::leader
