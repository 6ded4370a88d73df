#include "leader/mapping/mapping.hpp"

#include <cmath>
#include <numeric>
#include <span>

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "leader/mapping/placement_problem.hpp"
#include "runner/partitioning/grouping.hpp"
#include "runner/partitioning/thread_plan.hpp"

namespace litebed::leader {
namespace {

using Groups = std::vector<std::uint32_t>;

/// A cautious estimate of the forwarding rate under the real clock.
constexpr double kHopsPerCoreSecond = 2e6;
/// The largest share of a core that one partition is planned to use.
constexpr double kBusiestThread = 0.7;
/// Only the header of a packet crosses between hosts, whatever size the packet declares. One hop in ten is
/// taken to cross.
constexpr double kBitsBetweenHostsPerHop = 8 * 130 * 0.1;
/// METIS misses its targets by up to 3%.
constexpr double kSlack = 1.04;
constexpr std::size_t kLargestProgram = 300'000;

/// Takes `set_aside` bytes off each host's memory, and drops the hosts that have less. Free memory may then
/// be negative.
std::vector<Host> less_memory(std::vector<Host> hosts, double set_aside) {
  double largest = 0;
  for (Host& host : hosts) {
    largest = std::max(largest, host.capacity[kMemory]);
    host.capacity[kMemory] -= set_aside;
    host.free[kMemory] -= set_aside;
  }
  std::erase_if(hosts, [](const Host& host) { return host.capacity[kMemory] < 0; });
  if (!hosts.empty()) return hosts;
  throw DoesNotFit(
      fmt::format("there is too little memory: each host needs {} for the network and the catalog, and the "
                  "largest has {}",
                  to_text(kMemory, set_aside), to_text(kMemory, largest)));
}

/// Maps one run onto hosts, as map_routers() describes. It tries the full demand first, and halves the
/// estimated part until the run fits. An atom is a set of routers that must stay on one host.
class Mapper {
 public:
  Mapper(const jobs::Experiment& experiment, std::vector<Host> hosts, std::size_t spread)
      : experiment_(experiment),
        routers_(experiment.scenario.graph->routers()),
        traffic_(runner::forecast_traffic(experiment)),
        grouping_(experiment, traffic_),
        atoms_(grouping_.finest_groups()),
        memory_per_host_(
            experiment.resources.memory ? 0 : static_cast<double>(experiment.forecast.memory_per_host.count)),
        offered_(hosts.size()),
        hosts_(less_memory(std::move(hosts), memory_per_host_)),
        asked_(std::max({spread, experiment.hosts.value_or(1)})),
        wanted_(std::min({asked_, hosts_.size(), runner::count_groups(atoms_)})) {
    std::stable_sort(hosts_.begin(), hosts_.end(),
                     [](const Host& a, const Host& b) { return a.load < b.load; });
    estimate_demand();
  }

  std::optional<Mapping> map() {
    std::vector<Host> idle = hosts_;
    for (Host& host : idle) host.free = host.capacity;
    const bool busy = std::any_of(hosts_.begin(), hosts_.end(),
                                  [](const Host& host) { return host.free != host.capacity; });
    for (double share = 1;; share = share < 1e-3 ? 0 : share / 2) {
      demand_ = required_;
      demand_ += share * estimated_;
      if (auto mapping = attempt(hosts_)) {
        add_notices(*mapping, share);
        return mapping;
      }
      if (busy && attempt(idle)) return std::nullopt;
      if (demand_ == required_) refuse();
    }
  }

 private:
  void estimate_demand() {
    const jobs::StatedResources& stated = experiment_.resources;
    const double hops =
        experiment_.clock == jobs::Clock::real ? traffic_.packet_hops / experiment_.time_scale : 0;
    busy_cores_ = hops / kHopsPerCoreSecond;
    required_[kMemory] = stated.memory
                             ? routers_ * static_cast<double>(stated.memory->count)
                             : static_cast<double>(experiment_.forecast.memory.count) - memory_per_host_;
    (stated.cores ? required_ : estimated_)[kCpu] = stated.cores ? routers_ * *stated.cores : busy_cores_;
    for (const auto& [resource, rate] :
         {std::pair(kEgress, stated.egress), std::pair(kIngress, stated.ingress)}) {
      (rate ? required_ : estimated_)[resource] =
          rate ? routers_ * rate->bits_per_second : hops * kBitsBetweenHostsPerHop;
    }
  }

  [[nodiscard]] double least_cores_on(const Host& host) const {
    return std::min(least_cores(experiment_.clock), host.capacity[kCpu]);
  }
  [[nodiscard]] double room_on(const Host& host) const { return std::min(host.free.room_for(demand_), 1e6); }

  /// Algorithm 1: the lightest hosts that have room for the whole, and twice that room each time they fail.
  std::optional<Mapping> attempt(std::vector<Host> hosts) const {
    const bool estimated = !experiment_.resources.any();
    // No cut is better than any, so an estimate alone never divides a run that one host could take.
    const bool whole = estimated && wanted_ == 1 &&
                       std::any_of(hosts.begin(), hosts.end(),
                                   [&](const Host& host) { return host.capacity.holds(demand_); });
    std::erase_if(hosts, [&](const Host& host) {
      const bool no_core = !experiment_.resources.cores && host.free[kCpu] < least_cores_on(host) / 2;
      return no_core || host.free[kMemory] < 0 || room_on(host) * (whole ? 1 : routers_) < 1;
    });
    const bool exactly = estimated && asked_ > 1 && demand_ != required_;
    double room = 0;
    double needed = experiment_.map_router_by_router ? 1 : kSlack;
    for (std::size_t count = 1; count <= hosts.size(); ++count) {
      room += room_on(hosts[count - 1]);
      const bool last = count == hosts.size() || (exactly && count == wanted_);
      if (count >= wanted_ && room >= (last || count == 1 ? 1 : needed)) {
        if (auto mapping = place({hosts.begin(), hosts.begin() + static_cast<std::ptrdiff_t>(count)}))
          return mapping;
        needed *= 2;
      }
      if (last) break;
    }
    return std::nullopt;
  }

  /// If the user asked for a spread, shares follow the hosts' cores, as far as they have room. Otherwise the
  /// lighter hosts are filled.
  [[nodiscard]] std::vector<double> shares_of(const std::vector<Host>& hosts) const {
    std::vector<double> shares;
    shares.reserve(hosts.size());
    for (const Host& host : hosts) shares.push_back(std::min(1.0, room_on(host) / kSlack));
    if (wanted_ > 1) {
      std::vector<std::size_t> tightest_first(hosts.size());
      std::iota(tightest_first.begin(), tightest_first.end(), 0);
      const auto cores = [&](std::size_t host) { return hosts[host].capacity[kCpu]; };
      std::sort(tightest_first.begin(), tightest_first.end(),
                [&](std::size_t a, std::size_t b) { return shares[a] * cores(b) < shares[b] * cores(a); });
      double left = 1;
      double cores_left = 0;
      for (const std::size_t host : tightest_first) cores_left += cores(host);
      for (const std::size_t host : tightest_first) {
        shares[host] = std::min(shares[host], left * cores(host) / cores_left);
        left -= shares[host];
        cores_left -= cores(host);
      }
      return shares;
    }
    double left = 1;
    for (double& share : shares) {
      // A very small group would have to be cut out along short links.
      share = std::min(share, std::max(left, 0.25 / static_cast<double>(shares.size())));
      left -= share;
    }
    return shares;
  }

  [[nodiscard]] std::vector<PlacementProblem::Item> items_of(const Groups& group_of) const {
    std::vector<PlacementProblem::Item> items(runner::count_groups(group_of));
    for (std::size_t router = 0; router < group_of.size(); ++router) {
      items[group_of[router]].demand += grouping_.weights()[router] / routers_ * demand_;
      ++items[group_of[router]].routers;
    }
    return items;
  }

  /// For hosts that are nearly full: atoms stay with their group while its host has room, and the
  /// others go to the first that has. Empty if some find none.
  [[nodiscard]] Groups trim(const Groups& group_of, const std::vector<Host>& hosts) const {
    const auto atoms = items_of(atoms_);
    Groups host_of(atoms.size());
    for (std::size_t router = 0; router < atoms_.size(); ++router) host_of[atoms_[router]] = group_of[router];
    std::vector<Resources> used(hosts.size());
    const auto put = [&](std::size_t atom, std::uint32_t host) {
      Resources sum = used[host];
      if (!hosts[host].free.holds(sum += atoms[atom].demand)) return false;
      used[host] = sum;
      host_of[atom] = host;
      return true;
    };
    std::vector<std::size_t> evicted;
    for (std::size_t atom = 0; atom < atoms.size(); ++atom) {
      if (!put(atom, host_of[atom])) evicted.push_back(atom);
    }
    for (const std::size_t atom : evicted) {
      std::uint32_t host = 0;
      while (host < hosts.size() && !put(atom, host)) ++host;
      if (host == hosts.size()) return {};
    }
    return host_of;
  }

  [[nodiscard]] std::optional<Mapping> place(const std::vector<Host>& hosts) const {
    PlacementProblem problem{{}, hosts, wanted_ > 1 && hosts.size() == wanted_};
    const auto place_groups = [&](Groups group_of, Groups guess) -> std::optional<Mapping> {
      problem.items = items_of(group_of);
      if (guess.empty() && problem.items.size() <= hosts.size()) {
        guess.resize(problem.items.size());
        std::iota(guess.begin(), guess.end(), 0);
      }
      const bool solvable = problem.items.size() * hosts.size() <= kLargestProgram;
      const auto solution = solvable ? solve(problem, guess) : evaluate(problem, guess);
      if (!solution) return std::nullopt;
      for (std::uint32_t& group : group_of) group = solution->host_of[group];
      Mapping mapping = lay_out(group_of, hosts);
      mapping.items = problem.items.size();
      mapping.optimal = solution->optimal;
      return mapping;
    };
    const Groups group_of = grouping_.split(shares_of(hosts));
    if (experiment_.map_router_by_router) {
      if (runner::count_groups(atoms_) * hosts.size() <= kLargestProgram)
        return place_groups(atoms_, trim(group_of, hosts));
      throw DoesNotFit(fmt::format(
          R"(placement.method "routers" takes at most {} pairs of router and host, and this run has {} x {})",
          kLargestProgram, routers_, hosts.size()));
    }
    if (auto mapping = place_groups(group_of, {})) return mapping;
    if (const Groups host_of = trim(group_of, hosts); !host_of.empty()) {
      Groups trimmed = atoms_;
      for (std::uint32_t& atom : trimmed) atom = host_of[atom];
      if (auto mapping = place_groups(trimmed, {})) return mapping;
    }
    return place_groups(atoms_, {});
  }

  /// Under the virtual clock, all wait for the busiest thread. So a host with several times the cores of the
  /// smallest gets as many threads, if the traffic keeps them busy.
  [[nodiscard]] double virtual_threads(const std::vector<Host>& hosts, std::size_t host, double share,
                                       Time window) const {
    double fewest_cores = hosts[host].capacity[kCpu];
    for (const Host& other : hosts) fewest_cores = std::min(fewest_cores, other.capacity[kCpu]);
    return std::min(hosts[host].capacity[kCpu] / std::max(1.0, fewest_cores),
                    share * static_cast<double>(runner::threads_that_pay(traffic_, window)));
  }

  /// A partition is one thread, so a host that gets more than one thread's work gets several.
  [[nodiscard]] Mapping lay_out(const Groups& host_of, const std::vector<Host>& hosts) const {
    Mapping mapping{.layout = {},
                    .reserved = {},
                    .demand = demand_,
                    .least_cut_delay = grouping_.least_cut_delay(host_of),
                    .candidate_hosts = hosts.size()};
    mapping.demand[kMemory] += memory_per_host_;
    const srouter::Graph& graph = *experiment_.scenario.graph;
    for (srouter::LinkId link = 0; link < graph.links(); link += 2) {
      mapping.cut_links += host_of[graph.from(link)] != host_of[graph.to(link)] ? 1U : 0U;
    }
    Groups group_of = host_of;
    std::vector<bool> has_partition(hosts.size());
    const auto shares = items_of(host_of);
    for (std::uint32_t host = 0; host < shares.size(); ++host) {
      const double share = shares[host].routers / routers_;
      const double threads = experiment_.clock == jobs::Clock::real
                                 ? std::ceil(busy_cores_ * share / kBusiestThread)
                                 : virtual_threads(hosts, host, share, mapping.least_cut_delay);
      grouping_.divide(group_of, host, static_cast<std::size_t>(std::min(threads, hosts[host].free[kCpu])));
    }
    const auto groups = items_of(group_of);
    std::vector<std::optional<srouter::PartitionId>> partition_of(groups.size());
    for (std::size_t router = 0; router < group_of.size(); ++router) {
      auto& partition = partition_of[group_of[router]];
      if (!partition) {
        const Host& host = hosts[host_of[router]];
        partition = static_cast<srouter::PartitionId>(mapping.reserved.size());
        mapping.layout.hosts.push_back(host.name);
        Resources& reserved = mapping.reserved.emplace_back(groups[group_of[router]].demand);
        if (!experiment_.resources.cores) reserved[kCpu] = std::max(reserved[kCpu], least_cores_on(host));
        if (!has_partition[host_of[router]]) reserved[kMemory] += memory_per_host_;
        has_partition[host_of[router]] = true;
      }
      mapping.layout.placement.push_back(*partition);
    }
    const auto largest = std::max_element(groups.begin(), groups.end(),
                                          [](auto& a, auto& b) { return a.routers < b.routers; });
    mapping.seconds_alone = estimate_seconds(experiment_, traffic_);
    mapping.spreading = estimate_spreading(experiment_, traffic_, runner::count_groups(host_of),
                                           largest->routers / routers_, mapping.least_cut_delay);
    return mapping;
  }

  void add_notices(Mapping& mapping, double share) const {
    std::vector<std::string>& notices = mapping.layout.notices;
    if (hosts_.size() < asked_) {
      notices.push_back(fmt::format("the run asks for {} hosts, but there are only {}{}", asked_,
                                    hosts_.size(), hosts_.size() < offered_ ? " with enough memory" : ""));
    }
    if (wanted_ < std::min(asked_, hosts_.size()))
      notices.push_back(results::too_few_partitions_notice(wanted_, asked_, "hosts"));
    if (share < 1) {
      notices.push_back(
          fmt::format("the run may need about {} and {} between hosts, which is more than its hosts have; "
                      "see whether it kept up",
                      to_text(kCpu, busy_cores_), to_text(kEgress, estimated_[kEgress])));
    }
  }

  [[noreturn]] void refuse() const {
    Resources total{};
    for (const Host& host : hosts_) total += host.capacity;
    const auto atoms = items_of(atoms_);
    const auto& heaviest = *std::max_element(atoms.begin(), atoms.end(), [](const auto& a, const auto& b) {
      return a.demand[kMemory] != b.demand[kMemory] ? a.demand[kMemory] < b.demand[kMemory]
                                                    : a.routers < b.routers;
    });
    Resource scarcest = kMemory;
    for (const Resource resource : kResources) {
      double largest = 0;
      for (const Host& host : hosts_) largest = std::max(largest, host.capacity[resource]);
      const auto shortage = [&](const std::string& who, double needed, const char* hosts, double offered) {
        if (needed <= offered * (1 + 1e-9)) return;
        const std::string beside =
            resource == kMemory && memory_per_host_ > 0
                ? fmt::format(", beside the {} that each needs for the network and the catalog",
                              to_text(kMemory, memory_per_host_))
                : "";
        throw DoesNotFit(fmt::format("there is too little {}: {} {}, and {} {}{}", kResourceNames[resource],
                                     who, to_text(resource, needed), hosts, to_text(resource, offered),
                                     beside));
      };
      shortage(heaviest.routers > 1
                   ? fmt::format("{} routers that links without delay keep together need", heaviest.routers)
                   : "one router needs",
               heaviest.demand[resource], "the largest host has", largest);
      shortage("the run needs", demand_[resource], "all hosts together have", total[resource]);
      if (demand_[resource] * total[scarcest] > demand_[scarcest] * total[resource]) scarcest = resource;
    }
    throw DoesNotFit(fmt::format(
        "no way was found to divide the routers among the hosts; {} is scarcest, with {} needed of {}",
        kResourceNames[scarcest], to_text(scarcest, demand_[scarcest]), to_text(scarcest, total[scarcest])));
  }

  const jobs::Experiment& experiment_;
  double routers_;
  runner::TrafficForecast traffic_;
  runner::Grouping grouping_;
  Groups atoms_;
  /// Taken off the hosts' memory, and not part of the demand.
  double memory_per_host_;
  /// How many hosts there are, and those that have that much.
  std::size_t offered_;
  std::vector<Host> hosts_;
  /// How many hosts the user asked for, and how many of them can be had.
  std::size_t asked_;
  std::size_t wanted_;
  double busy_cores_ = 0;
  /// What has to fit, what is only estimated, and what the current attempt asks for.
  Resources required_{};
  Resources estimated_{};
  Resources demand_{};
};

}  // namespace

std::optional<Mapping> map_routers(const jobs::Experiment& experiment, std::vector<Host> hosts,
                                   std::size_t spread) {
  const auto began = std::chrono::steady_clock::now();
  if (hosts.empty()) throw DoesNotFit("there is no host");
  auto mapping = Mapper(experiment, std::move(hosts), spread).map();
  if (mapping) mapping->layout.planning = std::chrono::steady_clock::now() - began;
  return mapping;
}

std::string to_text(Resource resource, double amount) {
  if (resource == kCpu) return fmt::format("{:.4g} cores", amount);
  if (resource == kMemory) return jobs::to_text(Bytes{static_cast<std::uint64_t>(std::min(amount, 1e19))});
  return jobs::to_text(Bitrate{amount});
}

}  // namespace litebed::leader
